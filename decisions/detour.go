package decisions

import (
	"decider/internal/core/detour"
	"decider/internal/core/packet"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Router sends requests by way of a chosen node, as hash routing does. It needs a
// world that Decider builds, and cannot run in a user's own scenario.
type Router interface {
	// Route is asked at the consumer's node, after a miss there, unless that node
	// produces the object or the object is a stream's packet. The zero Detour leaves
	// the Interest to Steer and to ordinary forwarding, and so does one that an
	// outage has cut off.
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

// offerDetour reports whether the strategy has taken the Interest on a detour.
func (c *core) offerDetour(n *Node, object int32, p *packet.Packet) bool {
	catalog := &c.run.World.Catalog
	if catalog.Produces(n.id, object) || catalog.StreamOf(object) != nil {
		return false
	}
	d := c.hooks.router.Route(n, &c.interest)
	switch {
	case d.Via == nil:
		return false
	case d.Return > ReturnBoth:
		violate("chose way back %d, which does not exist", d.Return)
	case c.net.Changing() && !c.net.Reachable(n, d.Via):
		return false
	case c.net.Distance(n, d.Via) < 0:
		violate("routed by way of %q, which no route leads to", d.Via.Name())
	case c.cutOff(n, d.Via):
		return false
	}
	c.run.Steered(p)
	c.run.Decide(n.id, model.DecidedSteer, object, d.Via.id)
	c.detours.Begin(n.id, object, p, d.Via.id, detour.Return(d.Return))
	return true
}

// supplied takes a detour's Data at its consumer's node, which has had its say
// already. For others that wait on the entry, it is ordinary Data from here on.
func (c *core) supplied(n *Node, object int32, p *packet.Packet, requested bool) (keep bool) {
	p.Owner = packet.Strategy
	slot := n.slotOf(Object(object))
	if !requested || slot == store.Absent {
		return false
	}
	n.store.Refresh(slot, c.run.Packets.DatesOf(p.ID))
	return true
}

// detourPipeline is the [detour.Pipeline].
type detourPipeline struct{ *core }

func (d detourPipeline) ShowInterest(node, face, object int32, p *packet.Packet, lookup model.Lookup) {
	d.showInterest(d.node(node), face, object, p, lookup)
}

func (d detourPipeline) Missed(node, object int32, p *packet.Packet, lookup model.Lookup) {
	d.missed(d.node(node), object, p, lookup)
}

func (d detourPipeline) Hit(node, object int32, p *packet.Packet) {
	d.hit(d.node(node), object, p, true)
}

func (d detourPipeline) Produced(node, object int32, p *packet.Packet) {
	d.produced(d.node(node), object, p)
}

func (d detourPipeline) Offer(node, face, object int32, p *packet.Packet) bool {
	return d.receive(d.node(node), d.viewData(face, object, d.run.World.Catalog.SizeOf(object), p), p)
}
