package decisions

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/core/store"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Request reports that a consumer asks for an object. It returns the tag for the
// Interest, which the engine sends unless the consumer is waiting for that object.
func (c *core) Request(now time.Duration, node, object int32) model.Tag {
	c.run.Enter(now, node, state.Request, model.AppFace)
	start := now
	if s := c.run.World.Catalog.StreamOf(object); s != nil {
		start = s.MadeAt(object)
	}
	serial := c.run.Record.Open(start, node, object)
	if c.future != nil {
		c.future.pass(now, node, object)
	}
	c.requested(node, object)
	c.run.Leave()
	return c.run.Express(now, node, serial, 0)
}

func (c *core) requested(node, object int32) {
	c.net.countRequest(object)
	if c.hooks.request != nil {
		c.hooks.request.OnRequest(c.net.nodes[node], Object(object))
	}
}

// Transfer stands in for Request in a world with transfers. A request of the workload
// has its number of chunks and no tag, and one that the core ordered has the order's tag.
func (c *core) Transfer(now time.Duration, node, object, chunks int32, tag model.Tag) model.Tag {
	interest := c.Request(now, node, object)
	if int(object) < len(c.run.World.Catalog.Origins) {
		c.transfers.Asked(node, object, chunks, tag)
	}
	return interest
}

// Retransmit reports that a consumer asks again, and returns the Interest's tag.
func (c *core) Retransmit(now time.Duration, node, object int32) model.Tag {
	serial := c.run.Record.Oldest(node, object)
	c.run.Record.Retransmitted(now, serial)
	return c.run.Express(now, node, serial, packet.Retransmitted)
}

// Delivered reports that Data has reached a consumer that was waiting for it.
func (c *core) Delivered(now time.Duration, node, object int32, tag model.Tag) {
	c.run.Now = now
	var answer metrics.Answer
	c.deliver(&answer, node, object, tag)
	c.run.Record.Close(now, node, object, &answer)
	if c.transfers != nil {
		c.transfers.Ended(now, node, object, true)
	}
}

// deliver fills in a blank answer.
func (c *core) deliver(answer *metrics.Answer, node, object int32, tag model.Tag) {
	id := c.run.Known(tag)
	if id == 0 {
		answer.Source = -1
		return
	}
	p := c.run.Packets.At(id)
	if p.Has(packet.Prefetch) {
		fetcher := c.net.nodes[p.Consumer]
		if slot := fetcher.slotOf(Object(object)); slot != store.Absent {
			fetcher.confirm(slot)
		}
	}
	c.run.Describe(answer, p, node)
	answer.AtOrigin = answer.FromCache && c.produces(answer.Source, object)
}

func (c *core) produces(node, object int32) bool {
	if c.scenario != nil {
		return c.scenario.Produces(node, object)
	}
	return c.run.World.Catalog.Produces(node, object)
}

// GaveUp reports that a consumer's last retransmission went unanswered.
func (c *core) GaveUp(now time.Duration, node, object int32) {
	c.run.Record.Close(now, node, object, nil)
	if c.transfers != nil {
		c.transfers.Ended(now, node, object, false)
	} else if c.future != nil {
		c.future.loseChunk(node, object)
	}
}

// abandoned hears of a transfer that will ask for no more.
func (c *core) abandoned(node, segment int32) {
	if c.future != nil {
		c.future.abandon(node, segment)
	}
}
