package session

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"decider/bridge"
	"decider/decisions"
	"decider/internal/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
)

// maxGuests bounds the connections that a server holds, and so its memory. Others
// wait in the listener's backlog.
const maxGuests = 128

// Host runs one strategy for users' own ndnSIM scenarios.
type Host struct {
	Run     experiment.Run
	Options Options
}

// Launch starts a scenario, whose output goes to echo, and serves it to its end.
func (h Host) Launch(ctx context.Context, argv []string, echo io.Writer, taps Taps) (*metrics.Result, error) {
	job := launch{argv: argv, options: h.Options, connect: h.Options.Deadline, echo: echo}
	return job.run(ctx, func(conn *bridge.Conn) (*metrics.Result, error) { return h.talk(ctx, conn, taps) })
}

// Serve takes scenarios until the context ends, several at once. For each one that
// says hello it calls guest, on that scenario's goroutine, with a function that
// carries out the run. Connections that fail before that go to refused.
func (h Host) Serve(ctx context.Context, listener net.Listener, guest func(run func(Taps) (*metrics.Result, error)), refused func(error)) {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	var guests sync.WaitGroup
	defer guests.Wait()
	places := make(chan struct{}, maxGuests)
	for {
		places <- struct{}{}
		raw, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		guests.Go(func() {
			defer func() { <-places }()
			if err != nil {
				// Out of descriptors, most likely. Keeping the place a while slows the loop.
				time.Sleep(time.Second)
			} else {
				err = h.receive(ctx, raw, guest)
			}
			if err != nil && ctx.Err() == nil {
				refused(err)
			}
		})
	}
}

// receive returns only the errors that guest has not seen.
func (h Host) receive(ctx context.Context, raw net.Conn, guest func(run func(Taps) (*metrics.Result, error))) error {
	greeted := false
	_, err := converse(ctx, raw, h.Options.Deadline, func(conn *bridge.Conn) (result *metrics.Result, err error) {
		greeted, err = true, errors.New("the server could not take the run")
		guest(func(taps Taps) (*metrics.Result, error) {
			result, err = h.talk(ctx, conn, taps)
			return result, err
		})
		return result, err
	})
	if greeted {
		return nil
	}
	return err
}

func (h Host) talk(ctx context.Context, conn *bridge.Conn, taps Taps) (*metrics.Result, error) {
	sc, err := conn.Hello.Scenario(h.Run.Seed)
	if err != nil {
		return nil, err
	}
	setup := model.Setup{Scenario: sc, Foreign: true}
	return decide(ctx, setup, h.Run, taps, h.Options.Deadline, func(core *decisions.Core) (*metrics.Result, error) {
		return serve(ctx, conn, core, h.Options)
	})
}
