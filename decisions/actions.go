package decisions

import (
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// Actions sends packets from the node that a hook was called for. They are real:
// they queue, take time and can be lost. An illegal action ends the run with an
// error that names the strategy, the node and the time.
type Actions struct {
	node         *Node
	evicted      Object // can be pushed though it is no longer stored
	evictedDates dates
	inHand       *Data
}

func (c *core) actionsAt(n *Node) *Actions {
	c.actions = Actions{node: n, evicted: -1}
	return &c.actions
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
	if !cached && (o < 0 || c.net.Producer(o) != n) {
		violate("pushed object %s, which the node does not hold", c.net.Name(o))
	}
	p := c.packets.derive(c.now, 0)
	if p.source = n.id; cached {
		p.flags = fromCache
	}
	switch slot := n.slotOf(o); {
	case slot != idmap.Absent:
		c.datePacket(p, n.store.datesOf(slot))
	case cached:
		c.datePacket(p, a.evictedDates)
	default:
		c.datePacket(p, c.datesAtProducer(int32(o)))
	}
	return a.push(to, o, p)
}

// PassOn pushes the Data in hand to a neighbour, stored or not, with its fields,
// source and hop count. It is for AfterData and AfterPush.
func (a *Actions) PassOn(to *Node) Packet {
	if a.inHand == nil {
		violate("called PassOn with no Data in hand")
	}
	c := a.node.core
	return a.push(to, a.inHand.Object, c.packets.derive(c.now, a.inHand.id))
}

func (a *Actions) push(to *Node, o Object, p *packet) Packet {
	n, c := a.node, a.node.core
	p.message = strategyNotice
	c.send(n, n.mustFaceTo(to, "pushed to"), int32(o), model.NewTag(p.id, model.Pushed))
	if c.freshness != nil {
		e := c.freshness.packets.at(p.id)
		e.carried, c.out.Orders[len(c.out.Orders)-1].At = true, e.until
	}
	c.record.Counts.Pushes++
	c.decide(n, model.DecidedPush, int32(o), to.id)
	return Packet{p.id}
}

// Notify sends a neighbour a notice about an object. Its fields start at zero.
func (a *Actions) Notify(to *Node, o Object) Packet {
	n, c := a.node, a.node.core
	c.mustExist(o, "sent a notice about")
	p := c.packets.derive(c.now, 0)
	c.send(n, n.mustFaceTo(to, "sent a notice to"), int32(o), model.NewTag(p.id, model.Notice))
	c.record.Counts.Notices++
	c.decide(n, model.DecidedNotify, int32(o), to.id)
	return Packet{p.id}
}

// Fetch expresses an Interest of the node's own, unless the object is fresh or
// pending here. It counts as traffic, never as a request, and is not retransmitted.
func (a *Actions) Fetch(o Object) Packet {
	n, c := a.node, a.node.core
	c.mustExist(o, "fetched")
	p := c.packets.derive(c.now, 0)
	p.consumer, p.issued, p.flags = n.id, c.now, prefetch
	if !n.Has(o) || (c.world.Catalog.Freshness != nil && !n.Fresh(o)) {
		c.order(model.Action{
			Kind: model.Fetch, Node: n.id, Object: int32(o), Origin: c.world.Catalog.OriginOf(int32(o)),
			Tag: model.NewTag(p.id, model.Plain),
		})
	}
	return Packet{p.id}
}

// Schedule sets a timer at this node. The strategy must be a [TimerHandler].
func (a *Actions) Schedule(after time.Duration, token int) {
	a.node.core.scheduleStrategy(a.node, after, token)
}

func (c *core) mustExist(o Object, doing string) {
	if o < 0 || int(o) >= c.objects {
		violate("%s object %d, which does not exist", doing, o)
	}
}

func (c *core) send(n *Node, face, object int32, tag model.Tag) {
	c.order(model.Action{
		Kind: model.Send, Node: n.id, Face: face, Object: object, Origin: c.world.Catalog.OriginOf(object), Tag: tag,
	})
}

// maxOrders stops a hook that sends in an endless loop before it fills the memory.
const maxOrders = 1 << 21

func (c *core) order(a model.Action) {
	if len(c.out.Orders) >= maxOrders {
		violate("took more than %d actions at once", maxOrders)
	}
	c.out.Orders = append(c.out.Orders, a)
}
