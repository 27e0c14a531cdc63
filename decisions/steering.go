package decisions

import (
	"decider/internal/model"
	"decider/internal/model/route"
)

// A steered Interest follows the route to its target. If the target misses too, a
// notice retraces that route and clears the Interest's records at each node, and
// the node that steered forwards it as if for the first time. Forwarding on from
// the target would not do: its route often leads back the way the Interest came,
// which NFD takes for a loop.

func (c *core) offerSteering(n *Node, ingress, object int32, p *packet) {
	target := c.hooks.steer.Steer(n, &c.interest)
	if target == nil || target == n {
		return
	}
	face := c.faceToward(n, target)
	if face == route.None {
		if c.seen != nil {
			return // in a scenario, nodes move out of reach
		}
		violate("steered to %q, which no route leads to", target.Name())
	}
	if c.peer(face) == c.peer(ingress) {
		return
	}
	p.steerer, p.target, p.pathHops, p.pathCaches = n.id, target.id, p.hops, p.caches
	c.record.Counts.Steered++
	c.decide(n, model.DecidedSteer, object, target.id)
	c.steerOn(n, p)
}

// faceToward takes a direct link where there is one, whatever its weight.
func (c *core) faceToward(n, target *Node) int32 {
	if face := n.faceTo(target); face >= 0 && !c.routes.Avoids(face>>1) && !c.silent(face) {
		return face
	}
	return c.routes.Toward(target.id).Face[n.id]
}

func (c *core) steerOn(n *Node, p *packet) {
	face := c.faceToward(n, c.net.nodes[p.target])
	if face == route.None {
		face = model.NoFace
	}
	c.order(model.Action{Kind: model.Steer, Node: n.id, Face: face, Tag: model.NewTag(p.id, model.Steered)})
}

func (c *core) turnBack(n *Node, ingress, object int32, p *packet) {
	c.record.Nodes[n.id].Misses++
	c.decide(n, model.DecidedFallBack, object, p.steerer)
	c.order(model.Action{Kind: model.Steer, Node: n.id, Face: model.NoFace})
	p.message, p.hops, p.caches = bounce, p.pathHops, p.pathCaches
	c.retrace(n, model.NoFace, ingress, object, p)
}

func (c *core) bounced(n *Node, upstream, object int32, parent uint64) {
	p := c.packets.derive(c.now, parent)
	c.record.Crossed(p.request)
	if n.id != p.steerer {
		c.retrace(n, upstream, c.faceBack(n, p), object, p)
		return
	}
	c.record.Counts.Fallbacks++
	c.decide(n, model.DecidedFallBack, object, -1)
	c.retrace(n, upstream, model.NoFace, object, p)
	if c.hooks.fallback != nil {
		c.hooks.fallback.OnFallback(n, Object(object))
	}
}

// retrace releases the Interest at n, and sends the notice on if there is a way back.
func (c *core) retrace(n *Node, upstream, back, object int32, p *packet) {
	c.order(model.Action{
		Kind: model.Release, Node: n.id, Face: upstream, Back: back, Object: object,
		Origin: c.world.Catalog.OriginOf(object), Tag: model.NewTag(p.id, model.Plain),
	})
	if back != model.NoFace {
		c.record.Counts.Notices++
		c.send(n, back, object, model.NewTag(p.id, model.Notice))
	}
}

// faceBack returns the face by which the steered Interest reached n.
func (c *core) faceBack(n *Node, p *packet) int32 {
	target := c.net.nodes[p.target]
	for at := c.net.nodes[p.steerer]; at != target && at != nil; {
		face := c.faceToward(at, target)
		if at = c.peer(face); at == n {
			return face ^ 1
		}
	}
	return model.NoFace
}
