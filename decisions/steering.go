package decisions

import (
	"decider/internal/core/packet"
	"decider/internal/model"
	"decider/internal/model/route"
)

// A steered Interest follows the route to its target. If the target misses too, a
// notice retraces that route and clears the Interest's records at each node, and
// the node that steered forwards it as if for the first time. Forwarding on from
// the target would not do: its route often leads back the way the Interest came,
// which NFD takes for a loop.

func (c *core) offerSteering(n *Node, ingress, object int32, p *packet.Packet) {
	target := c.hooks.steer.Steer(n, &c.interest)
	if target == nil || target == n {
		return
	}
	face := c.faceToward(n, target)
	if face == route.None {
		if c.scenario != nil || c.net.Changing() {
			return // nodes move out of reach
		}
		violate("steered to %q, which no route leads to", target.Name())
	}
	if c.peer(face) == c.peer(ingress) || c.cutOff(n, target) {
		return
	}
	p.Steer = packet.Steer{By: n.id, To: target.id, Before: p.Behind}
	c.run.Steered(p)
	c.run.Decide(n.id, model.DecidedSteer, object, target.id)
	c.steerOn(n, p)
}

// cutOff reports whether repaired routes know of no way between the nodes.
func (c *core) cutOff(n, target *Node) bool {
	return c.run.World.Repairs && !c.net.Reachable(n, target)
}

// faceToward takes a direct link where there is one, whatever its weight.
func (c *core) faceToward(n, target *Node) int32 {
	if face := n.faceTo(target); face >= 0 && !c.run.Routes.Avoids(face>>1) && !c.run.Links.Silent(face) {
		return face
	}
	return c.run.Routes.Toward(target.id).Face[n.id]
}

func (c *core) steerOn(n *Node, p *packet.Packet) {
	face := c.faceToward(n, c.net.nodes[p.Steer.To])
	if face == route.None {
		face = model.NoFace
	}
	c.run.Order(model.Action{Kind: model.Steer, Node: n.id, Face: face, Tag: p.Tag(model.Steered)})
}

func (c *core) turnBack(n *Node, ingress, object int32, p *packet.Packet) {
	c.run.Record.Missed(n.id)
	c.run.Decide(n.id, model.DecidedFallBack, object, p.Steer.By)
	c.run.Order(model.Action{Kind: model.Steer, Node: n.id, Face: model.NoFace})
	p.Owner, p.Behind = packet.Steering, p.Steer.Before
	c.retrace(n, model.NoFace, ingress, object, p)
}

func (c *core) bounced(n *Node, upstream, object int32, p *packet.Packet) {
	c.run.Crossed(p)
	if n.id != p.Steer.By {
		c.retrace(n, upstream, c.faceBack(n, p), object, p)
		return
	}
	if p.Has(packet.Counted) {
		c.run.Record.FellBack()
	}
	c.run.Decide(n.id, model.DecidedFallBack, object, -1)
	c.retrace(n, upstream, model.NoFace, object, p)
	if c.hooks.fallback != nil {
		c.hooks.fallback.OnFallback(n, Object(object))
	}
}

// retrace releases the Interest at n, and sends the notice on if there is a way back.
func (c *core) retrace(n *Node, upstream, back, object int32, p *packet.Packet) {
	if n.follows != 0 {
		c.forwarding.released(n.id, upstream, object)
	}
	c.run.OrderFor(object, model.Action{Kind: model.Release, Node: n.id, Face: upstream, Back: back, Tag: p.Tag(model.Plain)})
	if back != model.NoFace {
		c.run.Record.Notified(0)
		c.run.Send(n.id, back, object, p.Tag(model.Notice))
	}
}

// faceBack returns the face by which the steered Interest reached n.
func (c *core) faceBack(n *Node, p *packet.Packet) int32 {
	target := c.net.nodes[p.Steer.To]
	for at := c.net.nodes[p.Steer.By]; at != target && at != nil; {
		face := c.faceToward(at, target)
		at = c.peer(face)
		if at == n {
			return face ^ 1
		}
	}
	return model.NoFace
}
