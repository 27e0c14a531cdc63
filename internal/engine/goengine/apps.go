package goengine

import (
	"time"

	"decider/internal/engine"
	"decider/internal/fifo"
	"decider/internal/idmap"
	"decider/internal/model"
	"decider/internal/pool"
)

// ask is an object that a consumer is waiting for. Later requests for it at the
// same node share its Interests and its fate.
type ask struct {
	node, object int32
	retries      int
	deadline     time.Duration
	// viewers has, for each request that goes on to further chunks, their number.
	viewers []int32
}

// deadline names its ask, because a slot may pass to another ask in the same instant.
type deadline struct {
	node, object int32
	at           time.Duration
}

type consumers struct {
	feed     *engine.Feed
	upcoming []model.Request
	err      error

	index     idmap.Sparse
	asks      pool.Pool[ask]
	deadlines fifo.Queue[deadline]
	armed     bool // a retry event is on the agenda
	nonce     uint32
	viewers   []int32
	ordered   int // requests that the core has ordered for later
}

// makeRequests makes the requests that are due, and waits for the next.
func (e *simulation) makeRequests() {
	c := &e.apps
	for {
		if len(c.upcoming) == 0 {
			c.upcoming, c.err = c.feed.Next()
			if c.err != nil {
				e.stopped = true
				return
			}
			if len(c.upcoming) == 0 {
				e.scheduleFar(c.feed.End()+e.world.RetryAfter(), signal(drain))
				return
			}
		}
		r := &c.upcoming[0]
		// The first request waits for an event too, so timers set for time 0 go first.
		if r.At > e.now || e.current == 0 {
			e.scheduleFar(r.At, signal(nextRequest))
			return
		}
		c.upcoming = c.upcoming[1:]
		e.request(r.Node, r.Object, r.Chunks, 0)
	}
}

func (e *simulation) request(node, object, chunks int32, transfer model.Tag) {
	c := &e.apps
	var tag model.Tag
	var further int32
	if e.world.Transfers() {
		tag = e.core.Transfer(e.now, node, object, chunks, transfer)
	} else {
		tag, further = e.core.Request(e.now, node, object), chunks-1
	}
	e.obey()
	slot := c.index.Get(node, object)
	fresh := slot == idmap.Absent
	if fresh {
		slot = c.asks.Take()
		c.index.Set(node, object, slot)
		a := &c.asks.Items[slot]
		a.node, a.object, a.retries, a.viewers = node, object, 0, a.viewers[:0]
	}
	if further > 0 {
		c.asks.Items[slot].viewers = append(c.asks.Items[slot].viewers, further)
	}
	if fresh {
		e.attempt(slot, tag)
	}
}

func (e *simulation) attempt(slot int32, tag model.Tag) {
	c := &e.apps
	a := &c.asks.Items[slot]
	a.deadline = e.now + e.world.RetryAfter()
	c.deadlines.Push(deadline{a.node, a.object, a.deadline})
	if !c.armed {
		c.armed = true
		e.scheduleFar(a.deadline, signal(retry))
	}
	e.express(a.node, a.object, tag)
}

func (e *simulation) express(node, object int32, tag model.Tag) {
	e.apps.nonce++
	p := packet{tag: tag, object: object, origin: e.world.Catalog.OriginOf(object), header: header{nonce: e.apps.nonce}}
	e.onInterest(node, e.consumerFace, &p)
}

func (e *simulation) onDelivery(node int32, p *packet) {
	c := &e.apps
	slot := c.index.Take(node, p.object)
	if slot == idmap.Absent {
		return
	}
	e.core.Delivered(e.now, node, p.object, p.tag)
	e.obey()
	c.asks.Release(slot)
	if len(c.asks.Items[slot].viewers) == 0 {
		return
	}
	c.viewers = append(c.viewers[:0], c.asks.Items[slot].viewers...)
	for _, further := range c.viewers {
		e.request(node, p.object+1, further, 0)
	}
}

func (e *simulation) retryDue() {
	c := &e.apps
	for ; c.deadlines.Len() > 0; c.deadlines.Pop() {
		due := *c.deadlines.Front()
		slot := c.index.Get(due.node, due.object)
		switch {
		case slot == idmap.Absent || c.asks.Items[slot].deadline != due.at:
		case due.at > e.now:
			e.scheduleFar(due.at, signal(retry))
			return
		case c.asks.Items[slot].retries == e.world.Retries:
			e.core.GaveUp(e.now, due.node, due.object)
			c.asks.Release(c.index.Take(due.node, due.object))
		default:
			c.asks.Items[slot].retries++
			e.attempt(slot, e.core.Retransmit(e.now, due.node, due.object))
		}
	}
	c.armed = false
}

func (e *simulation) stopIfDrained() {
	e.stopped = e.apps.asks.InUse() == 0 && e.apps.ordered == 0
	if !e.stopped {
		e.scheduleFar(e.now+e.world.RetryAfter(), signal(drain))
	}
}

func (e *simulation) fetch(node int32, p *packet) {
	if entry := e.pit.find(node, p.object); entry == nil || len(entry.in) == 0 {
		e.express(node, p.object, p.tag)
	}
}

// askProducer answers at once, or when a stream's packet has been made, or never.
func (e *simulation) askProducer(node int32, p *packet) {
	if e.world.Catalog.IsMissing(p.object) {
		return
	}
	at := e.now
	if s := e.world.Catalog.StreamOf(p.object); s != nil {
		at = max(at, s.MadeAt(p.object))
	}
	p.kind = produce
	e.schedule(at, node, p)
}
