package session

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"

	"decider/bridge"
	"decider/internal/engine"
	"decider/internal/engine/toolchain"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
)

// maxScenarios bounds the connections that a server holds, and so its memory. Others
// wait in the listener's backlog.
const maxScenarios = 128

// Client is a user's own ndnSIM scenario that has said hello.
type Client struct {
	conn    *bridge.Conn
	options Options
	// pid is the process, if we started it and the system tells.
	pid int32
}

// Talk deals with one client, usually by calling its Decide. The client is told of any error.
type Talk func(Client) (*metrics.Result, error)

// RunNumber returns ns-3's run number, which scenarios compiled against release 0.1 do not tell.
func (c Client) RunNumber() (number uint64, told bool) {
	if n := c.conn.Hello.Network; n != nil && n.Run != nil {
		return *n.Run, true
	}
	return 0, false
}

// Simulator names the scenario's ndnSIM, with its release where the system tells which it has loaded.
func (c Client) Simulator() string { return toolchain.ReleaseAmong(c.Code()) }

// Asks returns DECIDER_STRATEGY and DECIDER_SET in the scenario's environment.
func (c Client) Asks() (strategy, set string) { return c.conn.Hello.Strategy, c.conn.Hello.Set }

// Decide serves the scenario to its end.
func (c Client) Decide(ctx context.Context, run experiment.Run, taps Taps) (*metrics.Result, error) {
	setup, err := setupOf(c.conn.Hello, run)
	if err != nil {
		return nil, err
	}
	return decide(ctx, setup, run, taps, c.options.Deadline, func(core engine.Core) (*metrics.Result, error) {
		return serve(ctx, c.conn, core, c.options)
	})
}

// setupOf describes a run of a scenario, or of its twin, to the core.
func setupOf(hello bridge.Hello, run experiment.Run) (model.Setup, error) {
	s, err := run.Scenario()
	if err != nil {
		return model.Setup{}, err
	}
	declared := bridge.Declared{Tiers: s.Tiers, Video: s.Video, Silence: s.NeighbourTimeout, SmallestCache: int64(s.SmallestCache)}
	if run.Strategy.Eviction != experiment.OwnEviction {
		declared.Eviction = run.Strategy.Eviction
	}
	return hello.Setup(run.Seed, declared)
}

// Serve takes scenarios until the context ends, several at once, and calls talk on
// each one's goroutine. Connections that fail before their hello go to refused.
func Serve(ctx context.Context, listener net.Listener, o Options, talk Talk, refused func(error)) {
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
			greeted := false
			if err != nil {
				// Out of descriptors, most likely. Keeping the place a while slows the loop.
				time.Sleep(time.Second)
			} else {
				_, err = converse(ctx, raw, o, func(c Client) (*metrics.Result, error) {
					greeted = true
					return talk(c)
				})
			}
			if err != nil && !greeted && ctx.Err() == nil {
				refused(err)
			}
		})
	}
}
