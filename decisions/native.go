package decisions

import (
	"container/heap"
	"container/list"
	"time"
)

// native is the replacement policy that a scenario has chosen in NFD: lru or
// priority_fifo. The latter evicts unsolicited Data first, then what went stale
// first, and then what came first.
//
// NFD also stores the answers to its management commands, such as a producer's
// registration. They are ghosts here: they take room, and no strategy sees them.
type native struct {
	node               *Node
	fifo               bool
	order, unsolicited list.List // of *queued, next to go first
	aging              agingHeap // under priority_fifo, all of order
	bySlot             []*queued
	ghosts             int64
	serial             uint64
}

type queued struct {
	slot        int // -1 for a ghost
	unsolicited bool
	freshUntil  time.Duration
	serial      uint64
	element     *list.Element
	index       int // in aging
}

func (p *native) Insert(e Entry) {
	for e.Slot >= len(p.bySlot) {
		p.bySlot = append(p.bySlot, &queued{slot: len(p.bySlot)})
	}
	p.enqueue(p.bySlot[e.Slot], p.node.core.seen.unsolicited, p.node.store.datesOf(int32(e.Slot)).until)
}

func (p *native) Use(e Entry) {
	q, c := p.bySlot[e.Slot], p.node.core
	switch {
	case !p.fifo:
		p.order.MoveToBack(q.element)
	case c.doing.event != eventInterest:
		p.dequeue(q)
		p.enqueue(q, q.unsolicited && c.seen.unsolicited, p.node.store.datesOf(int32(e.Slot)).until)
	}
}

func (p *native) Remove(e Entry) { p.dequeue(p.bySlot[e.Slot]) }

// Victim follows a call of crowded, which has cleared the ghosts from the front.
func (p *native) Victim() int { return p.next().slot }

func (p *native) addGhost(freshUntil time.Duration) {
	p.ghosts++
	p.enqueue(&queued{slot: -1}, false, freshUntil)
}

func (p *native) lacks(room int64) bool {
	s := &p.node.store
	return s.used+p.ghosts*p.node.core.seen.room+room > s.capacity
}

// crowded evicts ghosts as their turn comes, and reports whether an entry has to go.
func (p *native) crowded(room int64) bool {
	for p.lacks(room) {
		q := p.next()
		if q.slot >= 0 {
			return true
		}
		p.dequeue(q)
		p.ghosts--
	}
	return false
}

// refuses reports whether the Data in hand would itself be the victim.
func (p *native) refuses(o Object) bool {
	if p == nil || !p.fifo {
		return false
	}
	seen := p.node.core.seen
	return seen.unsolicited && p.unsolicited.Len() == 0 && !p.node.Has(o) && p.lacks(seen.room)
}

func (p *native) next() *queued {
	switch {
	case p.unsolicited.Len() > 0:
		return p.unsolicited.Front().Value.(*queued)
	case len(p.aging) > 0 && p.aging[0].freshUntil < p.node.core.now:
		return p.aging[0]
	}
	return p.order.Front().Value.(*queued)
}

func (p *native) enqueue(q *queued, unsolicited bool, freshUntil time.Duration) {
	p.serial++
	q.unsolicited, q.freshUntil, q.serial = unsolicited && p.fifo, freshUntil, p.serial
	if q.unsolicited {
		q.element = p.unsolicited.PushBack(q)
		return
	}
	if q.element = p.order.PushBack(q); p.fifo {
		heap.Push(&p.aging, q)
	}
}

func (p *native) dequeue(q *queued) {
	if q.unsolicited {
		p.unsolicited.Remove(q.element)
		return
	}
	if p.order.Remove(q.element); p.fifo {
		heap.Remove(&p.aging, q.index)
	}
}

type agingHeap []*queued

func (h agingHeap) Len() int { return len(h) }

func (h agingHeap) Less(i, j int) bool {
	if h[i].freshUntil != h[j].freshUntil {
		return h[i].freshUntil < h[j].freshUntil
	}
	return h[i].serial < h[j].serial
}

func (h agingHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].index, h[j].index = i, j
}

func (h *agingHeap) Push(x any) {
	q := x.(*queued)
	q.index, *h = len(*h), append(*h, q)
}

func (h *agingHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
