package decisions

import (
	"time"

	"decider/internal/model"
)

type timerKind uint8

const (
	timerFree timerKind = iota
	timerStrategy
	timerWarmup
	timerLeaving
	timerDown
	timerUp
	timerProduce
	timerSubscribe
)

type timer struct {
	kind timerKind
	node int32
	// token is the strategy's own, or the index of an outage or a stream.
	token int
}

// timers keeps what each of the engine's wake-ups is for.
type timers struct {
	slots []timer
	free  []int
}

func (c *core) schedule(at time.Duration, t timer) {
	ts := &c.timers
	id := len(ts.slots)
	if last := len(ts.free) - 1; last >= 0 {
		id, ts.free = ts.free[last], ts.free[:last]
		ts.slots[id] = t
	} else {
		ts.slots = append(ts.slots, t)
	}
	c.order(model.Action{Kind: model.Wake, Tag: model.Tag(id), At: at})
}

// maxTimers stops timers that each set several more.
const maxTimers = 1 << 24

func (c *core) scheduleStrategy(n *Node, after time.Duration, token int) {
	switch {
	case c.hooks.timer == nil:
		violate("set a timer, but has no OnTimer method")
	// Only Start may ask for no delay: a timer that did could keep time from passing.
	case after < 0 || (after == 0 && c.doing.event != eventStart) || c.now+after < c.now:
		violate("set a timer for %v from now; it must be in the future", after)
	case len(c.timers.slots)-len(c.timers.free) >= maxTimers:
		violate("has more than %d timers running", maxTimers)
	}
	c.schedule(c.now+after, timer{timerStrategy, n.id, token})
}

func (c *core) scheduleWorld() {
	if c.world.Warmup > 0 {
		c.schedule(c.world.Warmup, timer{kind: timerWarmup, node: -1})
	}
	for i, o := range c.world.Outages {
		if o.Node >= 0 && c.hooks.leave != nil {
			c.schedule(max(0, o.Start-o.Notice), timer{timerLeaving, o.Node, i})
		}
		c.schedule(o.Start, timer{timerDown, o.Node, i})
		if o.End > 0 {
			c.schedule(o.End, timer{timerUp, o.Node, i})
		}
	}
}

// Timer reports that the time of a Wake action has come.
func (c *core) Timer(now time.Duration, tag model.Tag) {
	ts := &c.timers
	if uint64(tag) >= uint64(len(ts.slots)) || ts.slots[tag].kind == timerFree {
		violate("the engine reported timer %d, which is not running", tag)
	}
	t := ts.slots[tag]
	ts.slots[tag].kind, ts.free = timerFree, append(ts.free, int(tag))

	c.enter(now, t.node, eventTimer, model.AppFace)
	switch n := c.node(t.node); t.kind {
	case timerStrategy:
		if now <= c.end || c.transfers.underWay() {
			c.hooks.timer.OnTimer(n, t.token, c.actionsAt(n))
		}
	case timerWarmup:
		c.endWarmup()
	case timerLeaving:
		c.hooks.leave.BeforeLeave(n, c.actionsAt(n))
	case timerDown:
		c.changeOutage(c.world.Outages[t.token], 1)
	case timerUp:
		c.changeOutage(c.world.Outages[t.token], -1)
	case timerProduce:
		c.produce(&c.streams.all[t.token])
	case timerSubscribe:
		c.renew(n, &c.streams.all[t.token])
	default:
		c.worldTimer(t)
	}
	c.leave()
}

func (c *core) endWarmup() {
	c.record.EndWarmup()
	c.order(model.Action{Kind: model.ResetCounts})
}

// changeOutage counts, because outages may overlap.
func (c *core) changeOutage(o model.Outage, by int) {
	faces := []int32{2 * o.Link}
	if o.Node >= 0 {
		c.net.nodes[o.Node].outages += by
		faces = c.routes.Faces[o.Node]
	}
	for _, face := range faces {
		wasUp := c.linkOutages[face>>1] == 0
		c.linkOutages[face>>1] += by
		if up := c.linkOutages[face>>1] == 0; up != wasUp {
			kind := model.LinkDown
			if up {
				kind = model.LinkUp
			}
			c.order(model.Action{Kind: kind, Face: face})
			c.announceLink(face, up)
		}
	}
}

// Link reports that a user's own scenario has failed or restored the face's link.
func (c *core) Link(now time.Duration, face int32, up bool) {
	c.enter(now, -1, eventLink, model.AppFace)
	if c.linkOutages[face>>1] = 1; up {
		c.linkOutages[face>>1] = 0
	}
	c.announceLink(face, up)
	c.leave()
}

func (c *core) announceLink(face int32, up bool) {
	if c.setup.OnLink != nil {
		c.setup.OnLink(c.now, c.peer(face^1).id, c.peer(face).id, up)
	}
	if c.hooks.link == nil {
		return
	}
	for _, end := range [2]int32{face, face ^ 1} {
		n := c.peer(end ^ 1)
		c.doing.node, c.doing.event = n.id, eventLink
		c.hooks.link.OnLink(n, c.peer(end), up, c.actionsAt(n))
	}
}
