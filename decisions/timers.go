package decisions

import (
	"time"

	"decider/internal/core/outage"
	"decider/internal/core/state"
	"decider/internal/model"
)

// maxTimers stops timers that each set several more.
const maxTimers = 1 << 24

func (c *core) scheduleStrategy(n *Node, after time.Duration, token int) {
	now := c.run.Now
	switch {
	case c.hooks.timer == nil:
		violate("set a timer, but has no OnTimer method")
	// Only Start may ask for no delay: a timer that did could keep time from passing.
	case after < 0 || (after == 0 && c.run.Doing.Event != state.Start) || now+after < now:
		violate("set a timer for %v from now; it must be in the future", after)
	case c.run.TimersRunning() >= maxTimers:
		violate("has more than %d timers running", maxTimers)
	}
	c.run.Schedule(now+after, c.onTimer, n.id, token)
}

// Timer reports that the time of a Wake action has come.
func (c *core) Timer(now time.Duration, tag model.Tag) { c.run.Fire(now, tag) }

func (c *core) strategyTimer(node int32, token int) {
	if c.run.Now <= c.end || (c.transfers != nil && c.transfers.UnderWay()) {
		n := c.net.nodes[node]
		c.hooks.timer.OnTimer(n, token, c.actionsAt(n))
	}
}

func (c *core) outageHooks() outage.Hooks {
	hooks := outage.Hooks{LinkChanged: c.announceLink, NeighboursChanged: c.findNeighbours}
	if c.hooks.leave != nil {
		hooks.Leaving = func(node int32, _ int) {
			n := c.net.nodes[node]
			c.hooks.leave.BeforeLeave(n, c.actionsAt(n))
		}
	}
	return hooks
}

// announceLink tells both ends that the face's link has gone down or come up.
func (c *core) announceLink(face int32, up bool) {
	near, far := c.run.Links.Owner(face), c.run.Links.Peer(face)
	if c.run.Setup.OnLink != nil {
		c.run.Setup.OnLink(c.run.Now, near, far, up)
	}
	c.onLink(near, far, up)
	c.onLink(far, near, up)
}

func (c *core) onLink(node, other int32, up bool) {
	if c.hooks.link != nil {
		n := c.net.nodes[node]
		c.run.Doing.Node, c.run.Doing.Event = node, state.LinkChange
		c.hooks.link.OnLink(n, c.net.nodes[other], up, c.actionsAt(n))
	}
}
