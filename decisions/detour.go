package decisions

import (
	"slices"
	"time"

	"decider/internal/model"
	"decider/internal/model/route"
)

// Router sends requests by way of a chosen node, as hash routing does. It needs a
// world that Decider builds, and cannot run in a user's own scenario.
type Router interface {
	// Route is asked at the consumer's node, after a miss there, unless that node
	// produces the object or the object is a stream's packet. The zero Detour leaves
	// the Interest to Steer and to ordinary forwarding.
	Route(n *Node, i *Interest) Detour
}

// Detour is the way that a request takes. Only the store of Via is asked. After a
// miss there the Interest goes on to the producer, even back the way it came. Admit
// is asked at every store that the Data passes.
type Detour struct {
	Via    *Node
	Return Return
}

// Return is the way that a producer's Data takes after a miss at a [Detour]'s node.
type Return uint8

// The ways back. Each leg is a shortest path.
const (
	// ReturnVia goes back through that node, where requests for one object are aggregated.
	ReturnVia Return = iota
	// ReturnDirect goes straight to the consumer.
	ReturnDirect
	// ReturnBoth goes straight to the consumer, and a copy branches off to that node.
	ReturnBoth
)

// NFD takes an Interest that returns the way it came for a loop, and sends Data only
// where Interests came from. So a detour's packets cross the links as notices and
// relayed Data, which the core forwards. The consumer's Interest waits in its own
// node's PIT, and the Data is supplied to that. A packet's steerer is the node
// that it is for, and its target the chosen node.

// aggregate is the Interests that wait at a chosen node for one object.
type aggregate struct {
	until     time.Duration
	consumers []int32
}

func (c *core) offerDetour(n *Node, object int32, p *packet) bool {
	if c.world.Catalog.OriginOf(object) == n.id || c.world.Catalog.StreamOf(object) != nil {
		return false
	}
	d := c.hooks.router.Route(n, &c.interest)
	switch {
	case d.Via == nil:
		return false
	case d.Return > ReturnBoth:
		violate("chose way back %d, which does not exist", d.Return)
	case c.net.Distance(n, d.Via) < 0:
		violate("routed by way of %q, which no route leads to", d.Via.Name())
	}
	c.order(model.Action{Kind: model.Steer, Node: n.id, Face: model.NoFace})
	c.record.Counts.Steered++
	c.decide(n, model.DecidedSteer, object, d.Via.id)
	p.steerer, p.target, p.back, p.message = n.id, d.Via.id, d.Return, interestToVia
	if d.Via == n {
		if p.message = interestToProducer; c.joinAt(n, object, p) {
			return true
		}
	}
	c.carryInterest(n, object, p)
	return true
}

// joinAt notes an Interest that has missed at the chosen node, and reports whether
// an earlier one will bring its Data.
func (c *core) joinAt(n *Node, object int32, p *packet) bool {
	if p.back != ReturnVia {
		return false
	}
	key := model.Copy{Node: n.id, Object: object}
	a := c.aggregates[key]
	joined := a.until > c.now
	if !joined {
		a = aggregate{until: p.issued + c.world.Lifetime}
	}
	if !slices.Contains(a.consumers, p.steerer) {
		a.consumers = append(a.consumers, p.steerer)
	}
	c.aggregates[key] = a
	return joined
}

func (c *core) detourInterestArrived(n *Node, face, object int32, parent uint64) {
	c.doing.event = eventInterest
	p := c.packets.derive(c.now, parent)
	id, chosen, lookup := p.id, p.message == interestToVia && p.target == n.id, model.Miss
	p.hops++
	c.record.Crossed(p.request)
	if chosen && n.Fresh(Object(object)) {
		lookup = model.Hit
	} else if chosen && c.joinAt(n, object, p) {
		lookup = model.Joined
	}
	if c.viewInterest(face, object, p, lookup); c.hooks.interest != nil {
		c.hooks.interest.OnInterest(n, &c.interest)
	}
	if lookup == model.Hit {
		p.message = dataToConsumer
		c.hit(n, object, p, true)
		c.carryData(n, object, id)
		return
	}
	if chosen {
		c.countMiss(n, object, p, lookup)
		p.message = interestToProducer
	}
	if lookup == model.Miss {
		c.carryInterest(n, object, p)
	}
}

func (c *core) carryInterest(n *Node, object int32, p *packet) {
	switch producer := c.world.Catalog.OriginOf(object); {
	case p.message == interestToVia:
		c.carry(n, p.target, object, model.NewTag(p.id, model.Notice))
	case n.id != producer:
		c.carry(n, producer, object, model.NewTag(p.id, model.Notice))
	default:
		c.doing.event = eventData
		p.message = [...]message{ReturnVia: dataToVia, ReturnDirect: dataToConsumer, ReturnBoth: dataToBoth}[p.back]
		c.produced(n, object, p)
		c.offerData(n, model.AppFace, object, p)
	}
}

// carry sends a packet one link toward a node.
func (c *core) carry(n *Node, to, object int32, tag model.Tag) {
	if face := c.routes.Toward(to).Face[n.id]; face != route.None {
		c.send(n, face, object, tag)
	}
}

// offerData lets the node keep a detour's Data, and sends it on.
func (c *core) offerData(n *Node, face, object int32, p *packet) {
	id, d := p.id, c.viewData(face, object, c.world.Catalog.SizeOf(object), p)
	if n.Caches() {
		p.caches++
	}
	if c.receive(n, d) {
		c.orderStore(n, Object(object))
	}
	c.carryData(n, object, id)
}

func (c *core) carryData(n *Node, object int32, id uint64) {
	p := c.packets.slot(id)
	consumer, via, tag := p.steerer, p.target, model.NewTag(id, model.Relayed)
	switch m := p.message; {
	case m == dataToConsumer && n.id == consumer:
		c.order(model.Action{
			Kind: model.Supply, Node: n.id, Object: object, Origin: c.world.Catalog.OriginOf(object), Tag: model.NewTag(id, model.Plain),
		})
	case m == dataToConsumer:
		c.carry(n, consumer, object, tag)
	case m == dataToBoth && (n.id == via || c.routes.Toward(via).Face[n.id] != c.routes.Toward(consumer).Face[n.id]):
		c.branch(n, object, id, dataToConsumer, consumer)
		c.branch(n, object, id, dataToStore, via)
	case n.id != via:
		c.carry(n, via, object, tag)
	case m == dataToVia:
		key := model.Copy{Node: via, Object: object}
		waiting := c.aggregates[key].consumers
		delete(c.aggregates, key)
		for _, consumer := range waiting {
			c.branch(n, object, id, dataToConsumer, consumer)
		}
	}
}

func (c *core) branch(n *Node, object int32, parent uint64, m message, to int32) {
	p := c.packets.derive(c.now, parent)
	p.message, p.steerer = m, to
	c.carryData(n, object, p.id)
}
