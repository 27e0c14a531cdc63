package decisions

import (
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// Charge says what it costs to place a copy.
type Charge uint8

// The ways to place a copy.
const (
	// Free stores the copy at once, with no traffic.
	Free Charge = iota
	// Charged sends the copy from its producer, as Data that takes time, loads the
	// links and can be lost. It counts as a push. Copies leave one after another, at
	// the rate of the slowest link on each one's way.
	Charged
)

// placements holds the charged copies that have yet to leave their producers.
type placements struct {
	queue   []model.Copy
	sending bool
}

// Place puts a copy of an object into any node's store, which evicts as needed and
// does not ask Admit. A copy that is there already is refreshed. Place is for
// controllers, and needs a world that Decider builds. It may not be called from
// MakeRoom or AfterEvict.
func (a *Actions) Place(n *Node, o Object, charge Charge) {
	c := a.node.core
	switch {
	case c.setup.Scenario:
		violate("called Place, which cannot make the Data of a scenario's producers; use Fetch or Push")
	case n == nil:
		violate("placed a copy at a nil node")
	case o < 0 || int(o) >= len(c.world.Catalog.Origins):
		violate("placed object %d, which does not exist or is a stream's packet", o)
	case c.net.Size(o) > n.Capacity():
		violate("placed object %s, of %d bytes, at %q, whose store has %d", c.net.Name(o), c.net.Size(o), n.Name(), n.Capacity())
	case c.makingRoom:
		violate("placed a copy while a store was making room")
	case charge == Free:
		// Evictions call hooks of their own, and the caller's Actions must outlast those.
		actions, doing := c.actions, c.doing.node
		c.doing.node = n.id
		c.place(n, o, c.datesOfNew(int32(o)), false)
		c.actions, c.doing.node = actions, doing
	case charge != Charged:
		violate("placed a copy with charge %d, which does not exist", charge)
	case c.net.Distance(c.net.Producer(o), n) < 0:
		violate("placed object %s at %q, which no route leads to", c.net.Name(o), n.Name())
	default:
		c.placements.queue = append(c.placements.queue, model.Copy{Node: n.id, Object: int32(o)})
		if !c.placements.sending {
			c.placements.sending = true
			c.schedule(c.now, timer{kind: timerPlace, node: -1})
		}
	}
}

func (c *core) place(n *Node, o Object, when dates, pushed bool) {
	if i := n.slotOf(o); i != idmap.Absent {
		n.date(i, when)
	} else {
		n.insert(slot{size: c.net.Size(o), object: o, slotMarks: slotMarks{pushed: pushed}}, when, 0)
	}
	c.orderStore(n, o)
}

// orderStore tells the engine of a copy that did not come through its forwarder.
func (c *core) orderStore(n *Node, o Object) {
	c.order(model.Action{
		Kind: model.Store, Node: n.id, Object: int32(o), Origin: c.world.Catalog.OriginOf(int32(o)),
		At: n.store.datesOf(n.slotOf(o)).until,
	})
}

func (c *core) sendPlacement() {
	ps := &c.placements
	if ps.sending = len(ps.queue) > 0; !ps.sending {
		return
	}
	next := ps.queue[0]
	ps.queue = ps.queue[1:]
	producer, frame := c.net.Producer(Object(next.Object)), model.FramesIn(c.world).Data
	var gap time.Duration
	for at, tree := producer, c.routes.Toward(next.Node); at.id != next.Node; at = c.peer(tree.Face[at.id]) {
		gap = max(gap, model.SendingTime(frame, c.world.Graph.Links[tree.Face[at.id]>>1].Rate))
	}
	c.schedule(c.now+gap+1, timer{kind: timerPlace, node: -1})

	p := c.packets.derive(c.now, 0)
	p.source, p.target, p.message = producer.id, next.Node, dataToPlace
	when := c.datesOfNew(next.Object)
	when.carried = true
	c.datePacket(p, when)
	c.record.Counts.Pushes++
	c.decide(producer, model.DecidedPush, next.Object, next.Node)
	c.carryPlacement(producer, next.Object, p)
}

func (c *core) carryPlacement(n *Node, object int32, p *packet) {
	if c.doing.node, c.doing.event = n.id, eventPush; n.id == p.target {
		c.place(n, Object(object), c.datesOfPacket(p.id), true)
	} else {
		c.carry(n, p.target, object, model.NewTag(p.id, model.Relayed))
	}
}
