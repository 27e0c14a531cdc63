package decisions

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Interest reports that an Interest has passed loop detection, and what became of
// it. It returns the tag for what the node sends on: the Interest, or on a hit the
// Data.
func (c *core) Interest(now time.Duration, node, face, object int32, tag model.Tag, lookup model.Lookup) model.Tag {
	c.run.Enter(now, node, state.Interest, face)
	n := c.net.nodes[node]
	p := c.run.Packets.Follow(now, tag.ID())
	if p == nil {
		p = c.run.Derive(c.run.Known(tag))
	}
	onward := p.Tag(model.Plain)
	if p.Consumer < 0 {
		p.Consumer, p.Issued = node, now
	}
	if face >= 0 {
		p.Behind.Hops++
		c.run.Crossed(p)
		c.meters.interest(face)
	} else {
		c.expressed(n, object, p)
	}
	steered := tag.Kind() == model.Steered
	if steered {
		c.run.CountOnce(tag.ID())
	}
	chosen := p.Has(packet.Chosen)
	p.Flags &^= packet.Chosen
	switch {
	case n.follows != 0:
		lookup = c.forwarding.onInterest(n, face, object, p, lookup, steered)
	case lookup == model.Hit:
		if c.hooks.interest != nil || c.hooks.hit != nil {
			c.showInterest(n, face, object, p, lookup)
		}
		c.hit(n, object, p, steered)
	case steered && p.Steer.To == node:
		c.turnBack(n, face, object, p)
	default:
		if c.hooks.interest != nil || n.steers || n.routes {
			c.showInterest(n, face, object, p, lookup)
		}
		c.missed(n, object, p, lookup)
		if steered || n.steers || n.routes {
			c.lead(n, face, object, p, lookup, steered)
		}
	}
	if c.scenario != nil {
		c.followScenario(face, object, steered || chosen, lookup)
	}
	c.run.Leave()
	return onward
}

// prefetch is an Interest that a node has sent on its own.
type prefetch struct {
	until   time.Duration
	counted bool // it came after the warm-up
}

// expressed notes an Interest that comes from the node itself.
func (c *core) expressed(n *Node, object int32, p *packet.Packet) {
	if !p.Has(packet.Prefetch) {
		c.run.Record.Expressed(p.Request, object)
		return
	}
	c.run.Record.Prefetched()
	c.prefetches[model.Copy{Node: n.id, Object: object}] = prefetch{c.run.Now + c.run.World.Lifetime, !c.run.Record.Warming()}
	c.run.Decide(n.id, model.DecidedFetch, object, -1)
}

// showInterest fills the view that hooks get, and calls the first of them.
func (c *core) showInterest(n *Node, face, object int32, p *packet.Packet, lookup model.Lookup) {
	i := c.viewInterest(face, object, p, lookup)
	if c.hooks.interest != nil {
		c.hooks.interest.OnInterest(n, i)
	}
}

func (c *core) viewInterest(face, object int32, p *packet.Packet, lookup model.Lookup) *Interest {
	i := &c.interest
	i.id, i.Object, i.Consumer, i.From = p.ID, Object(object), c.net.nodes[p.Consumer], c.peer(face)
	i.Hops, i.CachesMissed = int(p.Behind.Hops), int(p.Behind.Caches)
	i.Lifetime = max(0, c.lifetimeOf(p)-(c.run.Now-p.Issued))
	i.Hit, i.Pending, i.Prefetch = lookup == model.Hit, lookup == model.Joined, p.Has(packet.Prefetch)
	return i
}

func (c *core) lifetimeOf(p *packet.Packet) time.Duration {
	if c.scenario != nil {
		return c.scenario.LifetimeOf(p)
	}
	return c.run.World.Lifetime
}

// lead lets the strategy choose the way of an Interest that has missed.
func (c *core) lead(n *Node, face, object int32, p *packet.Packet, lookup model.Lookup, steered bool) {
	if steered {
		c.steerOn(n, p)
		return
	}
	if lookup != model.Miss {
		return
	}
	if n.routes && face < 0 && c.offerDetour(n, object, p) {
		return
	}
	if n.steers && !p.Has(packet.Retransmitted) && c.maySteer(n, object) {
		c.offerSteering(n, face, object, p)
	}
}

func (c *core) missed(n *Node, object int32, p *packet.Packet, lookup model.Lookup) {
	if n.Caches() {
		p.Behind.Caches++
	}
	if n.store.Capacity > 0 {
		c.run.Record.Missed(n.id)
	}
	c.run.Decide(n.id, model.DecidedMiss+model.DecisionKind(lookup), object, -1)
}

func (c *core) hit(n *Node, object int32, p *packet.Packet, steered bool) {
	// OnInterest may have dropped the entry, but the engine has answered already.
	if slot := n.store.Find(object); slot != store.Absent {
		if !p.Has(packet.Prefetch) {
			n.confirm(slot)
		}
		n.policy.Use(n.entry(slot))
		c.run.Packets.Date(p, n.store.DatesOf(slot))
	} else {
		c.run.Packets.Date(p, n.store.Dropped)
	}
	c.run.Record.Hit(n.id)
	if steered && p.Has(packet.Counted) {
		c.run.Record.SteeredHit()
	}
	c.run.Decide(n.id, model.DecidedHit, object, -1)
	p.Flags |= packet.FromCache
	c.answer(n, object, p)
	if c.hooks.hit != nil && !n.off {
		c.hooks.hit.AfterHit(n, &c.interest, c.actionsAt(n))
	}
}

// produced turns an Interest's record into that of a producer's Data.
func (c *core) produced(n *Node, object int32, p *packet.Packet) {
	c.run.Record.Produced(n.id, p.Request)
	c.run.Packets.Date(p, c.run.DatesOfNew(object))
	c.answer(n, object, p)
}

// answer turns an Interest's record into that of the Data which answers it.
func (c *core) answer(n *Node, object int32, p *packet.Packet) {
	p.Source, p.Path = n.id, p.Behind
	p.Behind, p.Cost = packet.Way{}, 0
	if c.hooks.answer != nil {
		c.hooks.answer.OnAnswer(n, c.viewData(model.AppFace, object, c.run.World.Catalog.SizeOf(object), p))
	}
}
