// Package nfd copies NFD's replacement policies, so that a scenario's stores evict
// what they would without us.
package nfd

import (
	"container/heap"
	"time"

	"decider/internal/core/state"
	"decider/internal/core/store"
)

// Policy is lru or priority_fifo, for one store. The latter evicts unsolicited Data
// first, then what went stale first, and then what came first.
//
// NFD also stores the answers to its management commands, such as a producer's
// registration. They are ghosts here: they take room, and no strategy sees them.
type Policy struct {
	run   *state.Run
	store *store.Store
	room  int64 // what each packet takes
	fifo  bool

	order, unsolicited queue
	aging              agingHeap // under priority_fifo, all of order
	bySlot             []*queued
	ghosts             int64
	serial             uint64
	// unasked says that the Data in hand is unsolicited.
	unasked bool
}

// ghost is the slot of an entry that only NFD has.
const ghost = -1

type queued struct {
	slot        int
	unsolicited bool
	freshUntil  time.Duration
	serial      uint64
	index       int // in aging
	// These are its neighbours in its queue.
	earlier, later *queued
}

// queue lists entries, the next to go first. container/list would allocate for each.
type queue struct{ first, last *queued }

func (l *queue) push(q *queued) {
	q.earlier, q.later = l.last, nil
	if l.last == nil {
		l.first = q
	} else {
		l.last.later = q
	}
	l.last = q
}

func (l *queue) remove(q *queued) {
	if q.earlier == nil {
		l.first = q.later
	} else {
		q.earlier.later = q.later
	}
	if q.later == nil {
		l.last = q.earlier
	} else {
		q.later.earlier = q.earlier
	}
}

// New returns the policy for a node's empty store.
func New(run *state.Run, node int32, room int64, fifo bool) *Policy {
	return &Policy{run: run, store: run.Stores.At(node), room: room, fifo: fifo}
}

// Become starts afresh as one policy or the other, with the store's entries in order of slot.
func (p *Policy) Become(fifo bool) {
	*p = Policy{run: p.run, store: p.store, room: p.room, fifo: fifo}
	for i, slot := range p.store.Slots() {
		if slot.Filled {
			p.Insert(i)
		}
	}
}

// Expect says whether the Data that comes next is unsolicited.
func (p *Policy) Expect(unsolicited bool) { p.unasked = unsolicited }

// Refuses reports whether the expected Data, which is not stored, would itself be the victim.
func (p *Policy) Refuses() bool {
	return p.fifo && p.unasked && p.unsolicited.first == nil && p.lacks(p.room)
}

// Insert hears of a new entry.
func (p *Policy) Insert(slot int) {
	for slot >= len(p.bySlot) {
		p.bySlot = append(p.bySlot, &queued{slot: len(p.bySlot)})
	}
	p.enqueue(p.bySlot[slot], p.unasked, p.store.DatesOf(int32(slot)).Until)
}

// Use hears of a hit, or of Data that is stored already.
func (p *Policy) Use(slot int) {
	q := p.bySlot[slot]
	switch {
	case !p.fifo:
		p.order.remove(q)
		p.order.push(q)
	case p.run.Doing.Event != state.Interest:
		p.dequeue(q)
		p.enqueue(q, q.unsolicited && p.unasked, p.store.DatesOf(int32(slot)).Until)
	}
}

// Remove hears that an entry has gone.
func (p *Policy) Remove(slot int) { p.dequeue(p.bySlot[slot]) }

// Victim follows a call of Crowded, which has cleared the ghosts from the front.
func (p *Policy) Victim() int { return p.next().slot }

// AddGhost stores the answer to a command.
func (p *Policy) AddGhost(freshUntil time.Duration) {
	p.ghosts++
	p.enqueue(&queued{slot: ghost}, false, freshUntil)
}

// Crowded evicts ghosts as their turn comes, and reports whether an entry has to go
// to make that much room.
func (p *Policy) Crowded(room int64) bool {
	for p.lacks(room) {
		q := p.next()
		if q.slot != ghost {
			return true
		}
		p.dequeue(q)
		p.ghosts--
	}
	return false
}

func (p *Policy) lacks(room int64) bool { return p.store.Used+p.ghosts*p.room+room > p.store.Capacity }

func (p *Policy) next() *queued {
	switch {
	case p.unsolicited.first != nil:
		return p.unsolicited.first
	case len(p.aging) > 0 && p.aging[0].freshUntil < p.run.Now:
		return p.aging[0]
	}
	return p.order.first
}

func (p *Policy) enqueue(q *queued, unsolicited bool, freshUntil time.Duration) {
	p.serial++
	q.unsolicited, q.freshUntil, q.serial = unsolicited && p.fifo, freshUntil, p.serial
	if q.unsolicited {
		p.unsolicited.push(q)
		return
	}
	p.order.push(q)
	if p.fifo {
		heap.Push(&p.aging, q)
	}
}

func (p *Policy) dequeue(q *queued) {
	if q.unsolicited {
		p.unsolicited.remove(q)
		return
	}
	p.order.remove(q)
	if p.fifo {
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
