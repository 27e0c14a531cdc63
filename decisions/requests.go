package decisions

import (
	"time"

	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Request reports that a consumer asks for an object. It returns the tag for the
// Interest, which the engine sends unless the consumer is waiting for that object.
func (c *core) Request(now time.Duration, node, object int32) model.Tag {
	c.enter(now, node, eventRequest, model.AppFace)
	start := now
	if s := c.world.Catalog.StreamOf(object); s != nil {
		start = s.MadeAt(object)
	}
	serial := c.record.Open(start, node, object)
	c.net.countRequest(object)
	if c.future != nil {
		c.future.pass(now, node, object)
	}
	if c.hooks.request != nil {
		c.hooks.request.OnRequest(c.net.nodes[node], Object(object))
	}
	c.leave()
	return c.express(now, node, serial, 0)
}

// Retransmit reports that a consumer asks again, and returns the Interest's tag.
func (c *core) Retransmit(now time.Duration, node, object int32) model.Tag {
	c.record.Counts.Retransmissions++
	return c.express(now, node, c.record.Oldest(node, object), retransmitted)
}

func (c *core) express(now time.Duration, node int32, serial uint32, flags packetFlags) model.Tag {
	p := c.packets.derive(now, 0)
	p.consumer, p.issued, p.request, p.flags = node, now, serial, flags
	return model.NewTag(p.id, model.Plain)
}

// Delivered reports that Data has reached a consumer that was waiting for it.
func (c *core) Delivered(now time.Duration, node, object int32, tag model.Tag) {
	c.now = now
	answer := c.deliver(node, object, tag)
	c.record.Close(now, node, object, &answer)
	if c.transfers.all != nil {
		c.endSegment(now, node, object, true)
	}
}

func (c *core) deliver(node, object int32, tag model.Tag) metrics.Answer {
	id := c.known(tag)
	if id == 0 {
		return metrics.Answer{Source: -1}
	}
	p := c.packets.slot(id)
	if p.flags&prefetch != 0 {
		fetcher := c.net.nodes[p.consumer]
		if slot := fetcher.slotOf(Object(object)); slot != idmap.Absent {
			fetcher.confirm(slot)
		}
	}
	return c.answerOf(c.now, p, node)
}

func (c *core) answerOf(now time.Duration, p *packet, consumer int32) metrics.Answer {
	a := metrics.Answer{Request: p.request, Source: p.source, FromCache: p.flags&fromCache != 0, Hops: p.hops, Cost: p.cost}
	a.Age, a.HasAge = now-p.issued, c.freshness != nil
	g := c.world.Graph
	if p.hops == 2 && g.Nodes[p.source].Tier == model.TierDevice && g.Nodes[consumer].Tier == model.TierDevice {
		a.Cost = g.PeerCost
	}
	return a
}

// GaveUp reports that a consumer's last retransmission went unanswered.
func (c *core) GaveUp(now time.Duration, node, object int32) {
	c.record.Close(now, node, object, nil)
	c.endSegment(now, node, object, false)
}

// known returns the tag's id, or 0 for a packet that the core has no record of. A
// user's forwarding strategy or application may send such packets.
func (c *core) known(tag model.Tag) uint64 {
	if c.packets.has(tag.ID()) {
		return tag.ID()
	}
	if !c.setup.Scenario || (tag != 0 && len(c.packets.slots) == maxRing) {
		violate("packet %d is unknown, or more than %d packets were in flight", tag.ID(), maxRing)
	}
	return 0
}
