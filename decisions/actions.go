package decisions

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Actions sends packets from the node that a hook was called for. They are real:
// they queue, take time and can be lost. An illegal action ends the run with an
// error that names the strategy, the node and the time.
type Actions struct {
	node         *Node
	evicted      Object // can be pushed though it is no longer stored
	evictedDates packet.Dates
	inHand       *Data
}

func (c *core) actionsAt(n *Node) *Actions {
	c.actions = Actions{node: n, evicted: -1}
	return &c.actions
}

func (c *core) actionsWith(n *Node, d *Data) *Actions {
	act := c.actionsAt(n)
	act.inHand = d
	return act
}

// At returns the Actions of another node, for a controller that acts everywhere.
// [Network.Signal] charges for the message that this stands for.
func (a *Actions) At(n *Node) *Actions {
	if n == nil {
		violate("asked for the actions of a nil node")
	}
	return &Actions{node: n, evicted: -1}
}

// Push sends a neighbour a copy of an object that this node stores, has just
// evicted or produces. The neighbour's Admit decides on it, and it answers any
// Interest that is waiting there. Its fields start at zero, and it goes stale when
// the copy that it came from does.
func (a *Actions) Push(to *Node, o Object) Packet {
	n, c := a.node, a.node.core
	cached := n.Has(o) || (o >= 0 && o == a.evicted)
	if !cached && (!c.net.Exists(o) || !c.run.World.Catalog.Produces(n.id, int32(o))) {
		violate("pushed object %s, which the node does not hold", c.net.Name(o))
	}
	p := c.run.Derive(0)
	p.Source = n.id
	if cached {
		p.Flags = packet.FromCache
	}
	c.run.Packets.Date(p, a.datesOf(o, cached))
	return a.push(to, o, p)
}

// datesOf returns the dates of the copy that the node pushes.
func (a *Actions) datesOf(o Object, cached bool) packet.Dates {
	n, c := a.node, a.node.core
	slot := n.slotOf(o)
	switch {
	case slot != store.Absent:
		return n.store.DatesOf(slot)
	case cached:
		return a.evictedDates
	case c.scenario != nil:
		return c.scenario.DatesAtProducer(int32(o))
	}
	return c.run.DatesOfNew(int32(o))
}

// PassOn pushes the Data in hand to a neighbour, stored or not, with its fields,
// source and hop count. It is for AfterData and AfterPush.
func (a *Actions) PassOn(to *Node) Packet {
	if a.inHand == nil {
		violate("called PassOn with no Data in hand")
	}
	c := a.node.core
	return a.push(to, a.inHand.Object, c.run.Derive(a.inHand.id))
}

func (a *Actions) push(to *Node, o Object, p *packet.Packet) Packet {
	n, run := a.node, &a.node.core.run
	p.Owner = packet.Strategy
	run.OrderFor(int32(o), model.Action{
		Kind: model.Send, Node: n.id, Face: n.mustFaceTo(to, "pushed to"), Tag: p.Tag(model.Pushed), At: run.Packets.Carry(p.ID),
	})
	run.Pushed(p)
	run.Decide(n.id, model.DecidedPush, int32(o), to.id)
	return Packet{p.ID}
}

// Notify sends a neighbour a notice about an object. Its fields start at zero.
func (a *Actions) Notify(to *Node, o Object) Packet { return a.NotifySized(to, o, 0) }

// maxNotice is far more than a notice could hold, and keeps sums from overflowing.
const maxNotice = 1 << 30

// NotifySized is Notify for a notice with so many bytes of content, such as a summary of
// a store. They count toward the signalling and the transfer cost, and add no sending time.
func (a *Actions) NotifySized(to *Node, o Object, bytes int) Packet {
	n, c := a.node, a.node.core
	if bytes < 0 || bytes > maxNotice {
		violate("sent a notice of %d bytes", bytes)
	}
	c.mustExist(o, "sent a notice about")
	p := c.run.Derive(0)
	send := model.Action{Kind: model.Send, Node: n.id, Face: n.mustFaceTo(to, "sent a notice to"), Tag: p.Tag(model.Notice)}
	if c.watches.notices && c.watches.followed {
		send.Back = model.ForWatchers
	}
	c.run.OrderFor(int32(o), send)
	c.run.Record.Notified(int64(bytes))
	c.run.Decide(n.id, model.DecidedNotify, int32(o), to.id)
	return Packet{p.ID}
}

// Fetch expresses an Interest of the node's own, unless the object is fresh or
// pending here. It counts as traffic, never as a request, and is not retransmitted.
func (a *Actions) Fetch(o Object) Packet {
	n, c := a.node, a.node.core
	c.mustExist(o, "fetched")
	tag := c.run.Express(c.run.Now, n.id, 0, packet.Prefetch)
	if !n.Has(o) || (c.run.World.Catalog.Freshness != nil && !n.Fresh(o)) {
		c.run.OrderFor(int32(o), model.Action{Kind: model.Fetch, Node: n.id, Tag: tag})
	}
	return Packet{tag.ID()}
}

// Schedule sets a timer at this node. The strategy must be a [TimerHandler].
func (a *Actions) Schedule(after time.Duration, token int) {
	a.node.core.scheduleStrategy(a.node, after, token)
}

func (c *core) mustExist(o Object, doing string) {
	if o < 0 || int(o) >= c.run.Objects {
		violate("%s object %d, which does not exist", doing, o)
	}
}
