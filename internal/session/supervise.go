package session

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"decider/internal/engine"
	"decider/internal/metrics"
)

// supervise runs work, which calls the core, and turns a strategy's panic or
// endless loop into an error. Go cannot stop a goroutine, so one that loops is left
// to spin until the process ends.
func supervise(ctx context.Context, core engine.Core, deadline time.Duration,
	work func(context.Context) (*metrics.Result, error),
) (*metrics.Result, error) {
	type outcome struct {
		result *metrics.Result
		err    error
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		defer func() {
			if recovered := recover(); recovered != nil {
				o.err = core.Explain(recovered, debug.Stack())
			}
			done <- o
		}()
		o.result, o.err = work(ctx)
	}()

	// Counting ticks, not the clock, forgives a machine that was suspended.
	const tick = 100 * time.Millisecond
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	var last uint64
	for stuck := time.Duration(0); ; {
		select {
		case o := <-done:
			return o.result, o.err
		case <-ticker.C:
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		steps, busy := core.Progress()
		stuck += tick
		if !busy || steps != last {
			last, stuck = steps, 0
		}
		if deadline > 0 && stuck >= deadline {
			return nil, fmt.Errorf("%s: it has not returned for %v; --deadline 0 lifts this limit", core.Where(), deadline)
		}
	}
}
