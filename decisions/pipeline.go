package decisions

import (
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// Interest reports that an Interest has passed loop detection, and what became of
// it. It returns the tag for what the node sends on: the Interest, or on a hit the
// Data.
func (c *core) Interest(now time.Duration, node, face, object int32, tag model.Tag, lookup model.Lookup) model.Tag {
	c.enter(now, node, eventInterest, face)
	n := c.net.nodes[node]
	p := c.packets.derive(now, c.known(tag))
	id := p.id
	if p.consumer < 0 {
		p.consumer, p.issued = node, now
	}
	if face >= 0 {
		p.hops++
		c.record.Crossed(p.request)
		c.meterInterest(face)
	} else {
		c.countExpressed(n, object, p)
	}
	steered := tag.Kind() == model.Steered
	if steered && lookup != model.Hit && p.target == node {
		c.turnBack(n, face, object, p)
	} else {
		if c.hooks.interest != nil || c.hooks.hit != nil || n.steers || n.routes {
			c.viewInterest(face, object, p, lookup)
		}
		if c.hooks.interest != nil {
			c.hooks.interest.OnInterest(n, &c.interest)
		}
		if lookup == model.Hit {
			c.hit(n, object, p, steered)
		} else {
			c.miss(n, face, object, p, lookup, steered)
		}
	}
	c.leave()
	return model.NewTag(id, model.Plain)
}

func (c *core) countExpressed(n *Node, object int32, p *packet) {
	if p.flags&prefetch == 0 {
		c.record.InterestsSent[c.world.Catalog.TrafficOf(object)]++
		return
	}
	c.record.Counts.Prefetches++
	c.fetching[model.Copy{Node: n.id, Object: object}] = c.now + c.world.Lifetime
	c.decide(n, model.DecidedFetch, object, -1)
}

func (c *core) viewInterest(face, object int32, p *packet, lookup model.Lookup) {
	i := &c.interest
	i.id, i.Object, i.Consumer, i.From = p.id, Object(object), c.net.nodes[p.consumer], c.peer(face)
	i.Hops, i.CachesMissed, i.Lifetime = int(p.hops), int(p.caches), max(0, c.lifetimeOf(p)-(c.now-p.issued))
	i.Hit, i.Pending, i.Prefetch = lookup == model.Hit, lookup == model.Joined, p.flags&prefetch != 0
}

func (c *core) miss(n *Node, face, object int32, p *packet, lookup model.Lookup, steered bool) {
	c.countMiss(n, object, p, lookup)
	switch {
	case steered:
		c.steerOn(n, p)
	case lookup != model.Miss:
	case n.routes && face < 0 && c.offerDetour(n, object, p):
	case n.steers && p.flags&retransmitted == 0 && c.Watches(model.Copy{Node: n.id, Object: object}):
		c.offerSteering(n, face, object, p)
	}
}

func (c *core) countMiss(n *Node, object int32, p *packet, lookup model.Lookup) {
	if n.Caches() {
		p.caches++
		c.record.Nodes[n.id].Misses++
	}
	c.decide(n, model.DecidedMiss+model.DecisionKind(lookup), object, -1)
}

func (c *core) hit(n *Node, object int32, p *packet, steered bool) {
	// OnInterest may have dropped the entry, but the engine has answered already.
	if slot := n.slotOf(Object(object)); slot != idmap.Absent {
		if p.flags&prefetch == 0 {
			n.confirm(slot)
		}
		n.store.policy.Use(n.store.entry(slot))
		c.datePacket(p, n.store.datesOf(slot))
	} else {
		c.datePacket(p, n.store.dropped)
	}
	c.record.Nodes[n.id].Hits++
	if steered {
		c.record.Counts.SteeredHits++
	}
	c.decide(n, model.DecidedHit, object, -1)
	p.flags |= fromCache
	c.answer(n, object, p)
	if c.hooks.hit != nil {
		c.hooks.hit.AfterHit(n, &c.interest, c.actionsAt(n))
	}
}

// produced turns an Interest's record into that of a producer's Data.
func (c *core) produced(n *Node, object int32, p *packet) {
	c.record.Produced(n.id, p.request)
	c.datePacket(p, c.datesOfNew(object))
	c.answer(n, object, p)
}

// answer turns an Interest's record into that of the Data which answers it.
func (c *core) answer(n *Node, object int32, p *packet) {
	p.source, p.pathHops, p.pathCaches, p.hops, p.caches, p.cost = n.id, p.hops, p.caches, 0, 0, 0
	if c.hooks.answer != nil {
		c.hooks.answer.OnAnswer(n, c.viewData(model.AppFace, object, c.world.Catalog.SizeOf(object), p))
	}
}

// Data reports that Data has arrived, from a link or from a producer, whose Data
// has the Interest's tag. requested says whether it found a pending entry. Data
// returns the tag for what the node sends on, and whether the node is to store it.
func (c *core) Data(now time.Duration, node, face, object int32, tag model.Tag, requested bool) (model.Tag, bool) {
	pushed, e := tag.Kind() == model.Pushed, eventData
	if pushed {
		e = eventPush
	}
	c.enter(now, node, e, face)
	n, size := c.net.nodes[node], c.world.Catalog.SizeOf(object)
	p := c.packets.derive(now, c.known(tag))
	id := p.id
	supplied := p.message == dataToConsumer
	if face >= 0 {
		c.crossed(face, size, p)
	} else if !supplied {
		c.produced(n, object, p)
	}
	keep := false
	if supplied {
		// The node has had its say. Where others wait on the entry, this is ordinary Data.
		slot := n.slotOf(Object(object))
		if p.message, keep = strategyNotice, requested && slot != idmap.Absent; keep {
			n.date(slot, c.datesOfPacket(id))
		}
	} else if requested || pushed {
		d := c.viewData(face, object, size, p)
		d.Pushed, d.Requested = pushed, requested
		if n.Caches() {
			p.caches++
		}
		keep = c.receive(n, d)
	}
	c.leave()
	return model.NewTag(id, model.Plain), keep
}

// crossed notes that Data has come over a link.
func (c *core) crossed(face int32, size int64, p *packet) {
	p.hops++
	p.cost += c.faces[face].cost
	c.record.DataBytes += size
	c.meterData(face, size)
	if c.freshness != nil {
		c.freshness.arrive(c.now, p.id)
	}
}

func (c *core) viewData(face, object int32, size int64, p *packet) *Data {
	d := &c.data
	d.id, d.Object, d.Size, d.Traffic = p.id, Object(object), size, Traffic(c.world.Catalog.TrafficOf(object))
	if d.Room = size; c.seen != nil {
		d.Room = c.seen.room
	}
	d.Source, d.From, d.Consumer = c.net.nodes[p.source], c.peer(face), c.node(p.consumer)
	d.Hops, d.CachesPassed, d.PathHops, d.PathCaches = int(p.hops), int(p.caches), int(p.pathHops), int(p.pathCaches)
	d.FromCache, d.Prefetch = p.flags&fromCache != 0, p.flags&prefetch != 0
	d.Pushed, d.Requested, d.Fetched, d.Overheard, d.barred, d.hold = false, true, false, false, false, 0
	return d
}

func (c *core) receive(n *Node, d *Data) bool {
	o, room, pushed := d.Object, d.Room, d.Pushed
	if len(c.fetching) > 0 {
		key := model.Copy{Node: n.id, Object: int32(o)}
		d.Fetched = c.fetching[key] > c.now
		delete(c.fetching, key)
	}
	if pushed && d.Requested {
		c.record.Counts.PushesUsed++
	}
	if c.hooks.data != nil {
		c.hooks.data.OnData(n, d)
	}
	keep := false
	if n.Caches() && !d.barred {
		switch slot := n.slotOf(o); {
		case slot != idmap.Absent:
			n.date(slot, c.datesOfPacket(d.id))
			n.store.policy.Use(n.store.entry(slot))
			keep = true
		case room <= n.store.capacity && c.strategy.Admit(n, d):
			n.admit(d, room, o)
			keep = true
		default:
			c.decide(n, model.DecidedRefuse, int32(o), -1)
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

func (c *core) actionsWith(n *Node, d *Data) *Actions {
	act := c.actionsAt(n)
	act.inHand = d
	return act
}

// Message reports that a notice or relayed Data has arrived on a link.
func (c *core) Message(now time.Duration, node, face, object int32, tag model.Tag) {
	c.enter(now, node, eventNotice, face)
	defer c.leave()
	n, id := c.net.nodes[node], c.known(tag)
	if id == 0 {
		return
	}
	if tag.Kind() == model.Relayed {
		c.relayed(n, face, object, id)
		return
	}
	c.meterInterest(face)
	switch p := c.packets.slot(id); {
	case p.message == interestToVia || p.message == interestToProducer:
		c.detourInterestArrived(n, face, object, id)
	case p.message == bounce:
		c.bounced(n, face, object, id)
	case p.message == subscribe:
		c.subscribe(n, face, c.streamOf(object), p.target, p.issued)
	case p.message == unsubscribe:
		c.unsubscribe(n, face, c.streamOf(object))
	case c.hooks.notice != nil:
		c.notice = Notice{Packet{c.packets.derive(now, id).id}, Object(object), c.peer(face)}
		c.hooks.notice.OnNotice(n, &c.notice, c.actionsAt(n))
	}
}

func (c *core) relayed(n *Node, face, object int32, parent uint64) {
	p := c.packets.derive(c.now, parent)
	c.crossed(face, c.world.Catalog.SizeOf(object), p)
	switch {
	case p.message == dataToPlace:
		c.carryPlacement(n, object, p)
	case p.message >= dataToVia:
		c.doing.event = eventData
		c.offerData(n, face, object, p)
	default:
		c.doing.event = eventStream
		c.fanOut(n, face, c.streamOf(object), object, p)
	}
}
