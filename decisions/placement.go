package decisions

import (
	"decider/internal/core/packet"
	"decider/internal/core/placement"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Charge says what it costs to place a copy.
type Charge uint8

// The ways to place a copy.
const (
	// Free stores the copy at once, with no traffic.
	Free Charge = iota
	// Charged sends the copy from its nearest producer, as Data that takes time, loads
	// the links and can be lost. It counts as a push. Copies leave one after another, at
	// the rate of the slowest link on each one's way. Where links come and go, one that
	// has no route when its turn comes is not sent.
	Charged
)

// Place puts a copy of an object into any node's store, which evicts as needed and
// does not ask Admit. A copy that is there already is refreshed. Place is for
// controllers, and needs a world that Decider builds. It may not be called from
// MakeRoom or AfterEvict.
func (a *Actions) Place(n *Node, o Object, charge Charge) {
	c := a.node.core
	switch {
	case !c.net.CatalogKnown():
		violate("called Place, which cannot make the Data of a scenario's producers; use Fetch or Push")
	case n == nil:
		violate("placed a copy at a nil node")
	case o < 0 || int(o) >= len(c.run.World.Catalog.Origins):
		violate("placed object %d, which does not exist or is a stream's packet", o)
	case c.net.Size(o) > n.Capacity():
		violate("placed object %s, of %d bytes, at %q, whose store has %d", c.net.Name(o), c.net.Size(o), n.Name(), n.Capacity())
	case c.replacement.makingRoom:
		violate("placed a copy while a store was making room")
	case charge == Free:
		// Evictions call hooks of their own, and the caller's Actions must outlast those.
		actions, doing := c.actions, c.run.Doing.Node
		c.run.Doing.Node = n.id
		c.place(n, o, c.run.DatesOfNew(int32(o)), store.Marks{})
		c.actions, c.run.Doing.Node = actions, doing
	case charge != Charged:
		violate("placed a copy with charge %d, which does not exist", charge)
	case !c.net.Changing() && c.net.Distance(c.net.NearestProducer(n, o), n) < 0:
		violate("placed object %s at %q, which no route leads to", c.net.Name(o), n.Name())
	default:
		if c.courier == nil {
			c.courier = placement.New(&c.run, c.placeCarried)
		}
		c.courier.Add(model.Copy{Node: n.id, Object: int32(o)})
	}
}

func (c *core) placeCarried(node, object int32, p *packet.Packet) {
	c.place(c.net.nodes[node], Object(object), c.run.Packets.DatesOf(p.ID), store.Marks{Pushed: p.Has(packet.Counted)})
}

func (c *core) place(n *Node, o Object, when packet.Dates, marks store.Marks) {
	if slot := n.slotOf(o); slot != store.Absent {
		n.store.Refresh(slot, when)
	} else {
		n.insert(o, &store.Incoming{Size: c.net.Size(o), Marks: marks, Dates: when})
	}
	c.run.OrderStore(n.id, int32(o))
}
