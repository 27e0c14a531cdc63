package session

import (
	"context"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"decider/bridge"
	"decider/internal/engine"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
)

// maxScenarios bounds the connections that a server holds, and so its memory. Others
// wait in the listener's backlog.
const maxScenarios = 128

// Server runs one strategy for users' own ndnSIM scenarios.
type Server struct {
	Run      experiment.Run
	Declared bridge.Declared
	Options  Options
}

// Launch starts a scenario, whose output goes to echo, and serves it to its end.
func (s Server) Launch(ctx context.Context, argv []string, echo io.Writer, taps Taps) (*metrics.Result, error) {
	job := launch{argv: argv, options: s.Options, connect: s.Options.Deadline, echo: echo}
	return job.run(ctx, func(conn *bridge.Conn) (*metrics.Result, error) { return s.talk(ctx, conn, taps) })
}

// Serve takes scenarios until the context ends, several at once. For each one that
// says hello it calls take, on that scenario's goroutine, with a function that
// carries out the run. Connections that fail before that go to refused.
func (s Server) Serve(ctx context.Context, listener net.Listener, take func(run func(Taps) (*metrics.Result, error)), refused func(error)) {
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	var scenarios sync.WaitGroup
	defer scenarios.Wait()
	places := make(chan struct{}, maxScenarios)
	for {
		places <- struct{}{}
		raw, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		scenarios.Go(func() {
			defer func() { <-places }()
			if err != nil {
				// Out of descriptors, most likely. Keeping the place a while slows the loop.
				time.Sleep(time.Second)
			} else {
				err = s.receive(ctx, raw, take)
			}
			if err != nil && ctx.Err() == nil {
				refused(err)
			}
		})
	}
}

// receive returns only the errors that take has not seen.
func (s Server) receive(ctx context.Context, raw net.Conn, take func(run func(Taps) (*metrics.Result, error))) error {
	greeted := false
	_, err := converse(ctx, raw, s.Options.Deadline, func(conn *bridge.Conn) (result *metrics.Result, err error) {
		greeted, err = true, errors.New("the server could not take the run")
		take(func(taps Taps) (*metrics.Result, error) {
			result, err = s.talk(ctx, conn, taps)
			return result, err
		})
		return result, err
	})
	if greeted {
		return nil
	}
	return err
}

func (s Server) talk(ctx context.Context, conn *bridge.Conn, taps Taps) (*metrics.Result, error) {
	setup, err := conn.Hello.Setup(s.Run.Seed, s.Declared)
	if err != nil {
		return nil, err
	}
	return decide(ctx, setup, s.Run, taps, s.Options.Deadline, func(core engine.Core) (*metrics.Result, error) {
		return serve(ctx, conn, core, s.Options)
	})
}
