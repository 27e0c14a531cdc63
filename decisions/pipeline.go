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
	p := c.run.Derive(c.run.Known(tag))
	onward := p.Tag(model.Plain)
	if p.Consumer < 0 {
		p.Consumer, p.Issued = node, now
	}
	if face >= 0 {
		p.Behind.Hops++
		c.run.Record.Crossed(p.Request)
		c.meters.interest(face)
	} else {
		c.expressed(n, object, p)
	}
	steered := tag.Kind() == model.Steered
	if steered && lookup != model.Hit && p.Steer.To == node {
		c.turnBack(n, face, object, p)
		c.run.Leave()
		return onward
	}
	if c.hooks.interest != nil || c.hooks.hit != nil || n.steers || n.routes {
		c.showInterest(n, face, object, p, lookup)
	}
	if lookup == model.Hit {
		c.hit(n, object, p, steered)
	} else {
		c.miss(n, face, object, p, lookup, steered)
	}
	c.run.Leave()
	return onward
}

// expressed notes an Interest that comes from the node itself.
func (c *core) expressed(n *Node, object int32, p *packet.Packet) {
	if !p.Has(packet.Prefetch) {
		c.run.Record.Expressed(object)
		return
	}
	c.run.Record.Prefetched()
	c.prefetches[model.Copy{Node: n.id, Object: object}] = c.run.Now + c.run.World.Lifetime
	c.run.Decide(n.id, model.DecidedFetch, object, -1)
}

// showInterest fills the view that hooks get, and calls the first of them.
func (c *core) showInterest(n *Node, face, object int32, p *packet.Packet, lookup model.Lookup) {
	lifetime := c.run.World.Lifetime
	if c.scenario != nil {
		lifetime = c.scenario.LifetimeOf(p)
	}
	i := &c.interest
	i.id, i.Object, i.Consumer, i.From = p.ID, Object(object), c.net.nodes[p.Consumer], c.peer(face)
	i.Hops, i.CachesMissed = int(p.Behind.Hops), int(p.Behind.Caches)
	i.Lifetime = max(0, lifetime-(c.run.Now-p.Issued))
	i.Hit, i.Pending, i.Prefetch = lookup == model.Hit, lookup == model.Joined, p.Has(packet.Prefetch)
	if c.hooks.interest != nil {
		c.hooks.interest.OnInterest(n, i)
	}
}

func (c *core) miss(n *Node, face, object int32, p *packet.Packet, lookup model.Lookup, steered bool) {
	c.missed(n, object, p, lookup)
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
	if n.steers && !p.Has(packet.Retransmitted) && c.Watches(model.Copy{Node: n.id, Object: object}) {
		c.offerSteering(n, face, object, p)
	}
}

func (c *core) missed(n *Node, object int32, p *packet.Packet, lookup model.Lookup) {
	if n.Caches() {
		p.Behind.Caches++
		c.run.Record.Missed(n.id)
	}
	c.run.Decide(n.id, model.DecidedMiss+model.DecisionKind(lookup), object, -1)
}

func (c *core) hit(n *Node, object int32, p *packet.Packet, steered bool) {
	// OnInterest may have dropped the entry, but the engine has answered already.
	if slot := n.slotOf(Object(object)); slot != store.Absent {
		if !p.Has(packet.Prefetch) {
			n.confirm(slot)
		}
		n.policy.Use(n.entry(slot))
		c.run.Packets.Date(p, n.store.DatesOf(slot))
	} else {
		c.run.Packets.Date(p, n.store.Dropped)
	}
	c.run.Record.Hit(n.id)
	if steered {
		c.run.Record.SteeredHit()
	}
	c.run.Decide(n.id, model.DecidedHit, object, -1)
	p.Flags |= packet.FromCache
	c.answer(n, object, p)
	if c.hooks.hit != nil {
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

// Data reports that Data has arrived, from a link or from a producer, whose Data
// has the Interest's tag. requested says whether it found a pending entry. Data
// returns the tag for what the node sends on, and whether the node is to store it.
func (c *core) Data(now time.Duration, node, face, object int32, tag model.Tag, requested bool) (model.Tag, bool) {
	pushed, event := tag.Kind() == model.Pushed, state.Data
	if pushed {
		event = state.Push
	}
	c.run.Enter(now, node, event, face)
	n, size := c.net.nodes[node], c.run.World.Catalog.SizeOf(object)
	p := c.run.Derive(c.run.Known(tag))
	onward, supplied := p.Tag(model.Plain), p.Owner == packet.Detour
	if face >= 0 {
		c.crossed(face, size, p)
	} else if !supplied {
		c.produced(n, object, p)
	}
	keep := false
	if supplied {
		keep = c.supplied(n, object, p, requested)
	} else if requested || pushed {
		d := c.viewData(face, object, size, p)
		d.Pushed, d.Requested = pushed, requested
		keep = c.receive(n, d, p)
	}
	c.run.Leave()
	return onward, keep
}

// crossed notes that Data has come over a link.
func (c *core) crossed(face int32, size int64, p *packet.Packet) {
	p.Behind.Hops++
	p.Cost += c.run.Links.Cost(face)
	c.run.Record.DataCrossed(size)
	c.meters.data(face, size)
	c.run.Packets.Arrive(c.run.Now, p.ID)
}

func (c *core) viewData(face, object int32, size int64, p *packet.Packet) *Data {
	d := &c.data
	d.id, d.Object, d.Traffic = p.ID, Object(object), Traffic(c.run.World.Catalog.TrafficOf(object))
	d.Size, d.Room = size, size
	if c.scenario != nil {
		d.Room = c.scenario.Room()
	}
	d.Source, d.From, d.Consumer = c.net.nodes[p.Source], c.peer(face), c.node(p.Consumer)
	d.Hops, d.CachesPassed = int(p.Behind.Hops), int(p.Behind.Caches)
	d.PathHops, d.PathCaches = int(p.Path.Hops), int(p.Path.Caches)
	d.FromCache, d.Prefetch = p.Has(packet.FromCache), p.Has(packet.Prefetch)
	d.Pushed, d.Requested, d.Fetched, d.Overheard = false, true, false, false
	d.barred, d.hold = false, 0
	return d
}

// receive shows Data to the strategy, and reports whether the node then holds it.
func (c *core) receive(n *Node, d *Data, p *packet.Packet) bool {
	// Hooks could write to the view.
	o, room, pushed := d.Object, d.Room, d.Pushed
	if n.Caches() {
		p.Behind.Caches++
	}
	if len(c.prefetches) > 0 {
		key := model.Copy{Node: n.id, Object: int32(o)}
		d.Fetched = c.prefetches[key] > c.run.Now
		delete(c.prefetches, key)
	}
	if pushed && d.Requested {
		c.run.Record.PushUsed()
	}
	if c.hooks.data != nil {
		c.hooks.data.OnData(n, d)
	}
	keep := false
	if n.Caches() && !d.barred {
		slot := n.slotOf(o)
		switch {
		case slot != store.Absent:
			n.store.Refresh(slot, c.run.Packets.DatesOf(d.id))
			n.policy.Use(n.entry(slot))
			keep = true
		case room <= n.store.Capacity && c.strategy.Admit(n, d):
			n.admit(d, room, o)
			keep = true
		default:
			c.run.Decide(n.id, model.DecidedRefuse, int32(o), -1)
		}
	}
	switch {
	case pushed && c.hooks.push != nil:
		c.hooks.push.AfterPush(n, d, c.actionsWith(n, d))
	case !pushed && d.Requested && n.actsOnData:
		c.hooks.after.AfterData(n, d, c.actionsWith(n, d))
	default:
		return keep
	}
	return n.Has(o)
}

// Message reports that a notice or relayed Data has arrived on a link.
func (c *core) Message(now time.Duration, node, face, object int32, tag model.Tag) {
	c.run.Enter(now, node, state.Notice, face)
	defer c.run.Leave()
	n, id := c.net.nodes[node], c.run.Known(tag)
	switch {
	case id == 0:
	case tag.Kind() == model.Relayed:
		c.relayed(n, face, object, id)
	default:
		c.notified(n, face, object, id)
	}
}

func (c *core) notified(n *Node, face, object int32, id uint64) {
	c.meters.interest(face)
	switch c.run.Packets.At(id).Owner {
	case packet.Detour:
		p := c.run.Derive(id)
		p.Behind.Hops++
		c.run.Record.Crossed(p.Request)
		c.detours.OnInterest(n.id, face, object, p)
	case packet.Steering:
		c.bounced(n, face, object, c.run.Derive(id))
	case packet.Stream:
		c.streams.OnInterest(n.id, face, object, id)
	default:
		if c.hooks.notice != nil {
			c.notice = Notice{Packet{c.run.Derive(id).ID}, Object(object), c.peer(face)}
			c.hooks.notice.OnNotice(n, &c.notice, c.actionsAt(n))
		}
	}
}

func (c *core) relayed(n *Node, face, object int32, parent uint64) {
	p := c.run.Derive(parent)
	c.crossed(face, c.run.World.Catalog.SizeOf(object), p)
	switch p.Owner {
	case packet.Placement:
		c.courier.OnData(n.id, object, p)
	case packet.Detour:
		c.detours.OnData(n.id, face, object, p)
	case packet.Stream:
		c.streams.OnData(n.id, face, object, p)
	default:
		violate("the engine relayed packet %d, which is not to be relayed", parent)
	}
}
