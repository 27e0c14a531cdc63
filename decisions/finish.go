package decisions

import (
	"fmt"
	"time"

	"decider/internal/core/state"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Finish checks the engine's stores against the core's, and returns the results.
func (c *core) Finish(now time.Duration, stores []model.Copy, links []model.LinkCount) (*metrics.Result, error) {
	run := &c.run
	if err := run.Stores.Compare(stores, run.World.Graph.Nodes); err != nil {
		return nil, err
	}
	if run.Record.Warming() {
		return nil, c.endedWarming(now)
	}
	if err := c.endRequests(now); err != nil {
		return nil, err
	}
	var name func(int32) string
	if run.Setup.Contents {
		name = c.Name
	}
	run.Record.Stored(stores, name)
	digest := run.Digest()
	if err := c.endStrategy(now); err != nil {
		return nil, err
	}
	end := metrics.Ending{Now: now, Links: links}
	if c.scenario != nil {
		var err error
		if end.Links, end.Shared, err = c.scenario.Finish(links); err != nil {
			return nil, err
		}
	}
	result, err := run.Record.Result(end)
	if err != nil {
		return nil, err
	}
	result.Summary.Digest = digest
	c.warnOfEmptyParts(&result.Summary)
	return result, nil
}

// endRequests times out those that are still open.
func (c *core) endRequests(now time.Duration) error {
	// A user's own scenario stops without draining. What it asked for in its last
	// moments has neither been answered nor timed out, and is not counted.
	since := now
	if c.scenario != nil {
		since -= c.run.World.Lifetime
	}
	for _, open := range c.run.Record.Unfinished(since) {
		if c.scenario == nil && !c.subscribed(open.Object) {
			return fmt.Errorf("the engine stopped before the request for object %d at %q had ended", open.Object, c.run.NodeName(open.Node))
		}
		c.run.Record.Close(now, open.Node, open.Object, nil)
	}
	return nil
}

func (c *core) endStrategy(now time.Duration) error {
	if c.hooks.end == nil {
		return nil
	}
	c.run.Enter(now, -1, state.End, model.AppFace)
	defer c.run.Leave()
	if err := c.hooks.end.OnEnd(&c.net); err != nil {
		return fmt.Errorf("%s: %w", c.Where(), err)
	}
	return nil
}
