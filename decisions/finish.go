package decisions

import (
	"fmt"
	"time"

	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Finish checks the engine's stores against the core's, and returns the results.
func (c *core) Finish(now time.Duration, stores []model.Copy, links []model.LinkCount) (*metrics.Result, error) {
	if err := c.compareStores(stores); err != nil {
		return nil, err
	}
	// A user's own scenario stops without draining. What it asked for in its last
	// moments has neither been answered nor timed out, and is not counted.
	since := now
	if c.setup.Scenario {
		since -= c.world.Lifetime
	}
	for _, open := range c.record.Unfinished(since) {
		if !c.setup.Scenario && !c.streams.relays(c.world, open.Object) {
			return nil, fmt.Errorf("the engine stopped before the request for object %d at %q had ended",
				open.Object, c.node(open.Node).Name())
		}
		c.record.Close(now, open.Node, open.Object, nil)
	}
	var name func(int32) string
	if c.setup.Contents {
		name = c.Name
	}
	c.record.Stored(stores, name)
	digest := c.digest()
	if err := c.endStrategy(now); err != nil {
		return nil, err
	}
	if c.seen != nil {
		var err error
		if links, err = c.seen.finish(links); err != nil {
			return nil, err
		}
	}
	result := c.record.Result(links, c.overhead)
	result.Summary.Digest = digest
	return result, nil
}

func (c *core) endStrategy(now time.Duration) error {
	if c.hooks.end == nil {
		return nil
	}
	c.enter(now, -1, eventEnd, model.AppFace)
	defer c.leave()
	if err := c.hooks.end.OnEnd(&c.net); err != nil {
		return fmt.Errorf("%s: %w", c.Where(), err)
	}
	return nil
}

func (c *core) compareStores(stores []model.Copy) error {
	seen := make([][]bool, len(c.net.nodes)) // by slot
	for i, n := range c.net.nodes {
		seen[i] = make([]bool, len(n.store.slots))
	}
	for _, held := range stores {
		slot := c.node(held.Node).slotOf(Object(held.Object))
		if slot == idmap.Absent {
			return fmt.Errorf("the engine's store at %q holds object %d, and the core's does not", c.node(held.Node).Name(), held.Object)
		}
		seen[held.Node][slot] = true
	}
	for _, n := range c.net.nodes {
		for i, slot := range n.store.slots {
			if slot.filled && !seen[n.id][i] {
				return fmt.Errorf("the core's store at %q holds object %d, and the engine's does not", n.Name(), slot.object)
			}
		}
	}
	return nil
}
