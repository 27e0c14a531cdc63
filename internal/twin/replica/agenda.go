package replica

import (
	"time"

	"decider/internal/model"
	"decider/internal/pool"
)

// kind is what an event does. The first five are also the kinds of packet.
type kind uint8

const (
	interest kind = iota
	data
	congestionNack // the least severe of the three
	duplicateNack
	noRouteNack
	sent // a face has finished sending
	produce
	produceLast // at time 0, unless the recording has said when
	deliver
	fetch
	supply
	wake // this and the rest are timers
	recall
	poll
	check // a consumer looks for overdue Interests
	turn  // a consumer's turn that the recording does not have
)

// packet is a packet or a fragment on a link, or the argument of any other event.
type packet struct {
	tag  model.Tag
	name int32
	kind kind
	tags linkTags

	// These are an Interest's.
	hopLimit int16 // -1 for none
	nonce    uint32
	form     int32

	// These are a frame's.
	bytes           int32
	from, to        int32 // faces; to is anyFace unless it has an addressee
	message         uint32
	fragment, among uint16
}

const anyFace = -1

// linkTags are the fields of NDN's link protocol that stay on a packet inside a node,
// and on a stored copy. They lengthen its frames.
type linkTags int32

const (
	congested linkTags = 1
	oneHop    linkTags = 2
)

// place is an event's among those of its instant. ns-3 runs them in the order in
// which they were scheduled.
type place struct {
	scheduled time.Duration
	// order rises by 2 with each event that we schedule. A recorded event has an odd one.
	order uint64
}

// unknownOrder is that of a recorded event of which we know only when it was scheduled.
const unknownOrder = 1

func (p place) before(q place) bool {
	return p.scheduled < q.scheduled || (p.scheduled == q.scheduled && p.order < q.order)
}

type event struct {
	packet
	// where is a face, but a node for a fetch or a supply.
	where int32
}

type slot struct {
	at time.Duration
	place
	event int32
}

func (s *slot) before(t *slot) bool {
	return s.at < t.at || (s.at == t.at && s.place.before(t.place))
}

// agenda holds the events to come. Packets are few at a time and soon due, so they wait in
// a short list, and need not pass all the timers in the heap.
type agenda struct {
	soon   []slot // the next is last
	heap   []slot
	events pool.Pool[event]
}

const mostSoon = 16

func (a *agenda) add(at time.Duration, p place, where int32, what *packet) {
	s := slot{at, p, a.events.Take()}
	e := &a.events.Items[s.event]
	e.packet, e.where = *what, where
	if what.kind >= wake || len(a.soon) == mostSoon {
		a.addToHeap(s)
		return
	}
	a.soon = append(a.soon, s)
	i := len(a.soon) - 1
	for ; i > 0 && a.soon[i-1].before(&s); i-- {
		a.soon[i] = a.soon[i-1]
	}
	a.soon[i] = s
}

func (a *agenda) addToHeap(s slot) {
	a.heap = append(a.heap, s)
	i := len(a.heap) - 1
	for parent := (i - 1) / 2; i > 0 && s.before(&a.heap[parent]); parent = (i - 1) / 2 {
		a.heap[i], i = a.heap[parent], parent
	}
	a.heap[i] = s
}

// first returns the next event's slot. There must be one.
func (a *agenda) first() *slot {
	last := len(a.soon) - 1
	if last >= 0 && (len(a.heap) == 0 || a.soon[last].before(&a.heap[0])) {
		return &a.soon[last]
	}
	return &a.heap[0]
}

// take moves the event of the slot that first has returned to e.
func (a *agenda) take(first *slot, e *event) {
	*e = a.events.Items[first.event]
	a.events.Release(first.event)
	if len(a.heap) == 0 || first != &a.heap[0] {
		a.soon = a.soon[:len(a.soon)-1]
		return
	}
	n := len(a.heap) - 1
	last, i := a.heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && a.heap[child+1].before(&a.heap[child]) {
			child++
		}
		if !a.heap[child].before(&last) {
			break
		}
		a.heap[i], i = a.heap[child], child
	}
	a.heap[i] = last
	a.heap = a.heap[:n]
}

// any reports whether some event has both these times and passes the test. No event may be due before at.
func (a *agenda) any(at, scheduled time.Duration, test func(*event) bool) bool {
	for _, s := range a.soon {
		if s.at == at && s.scheduled == scheduled && test(&a.events.Items[s.event]) {
			return true
		}
	}
	return a.anyInHeap(0, at, scheduled, test)
}

// anyInHeap looks at the heap from i on.
func (a *agenda) anyInHeap(i int, at, scheduled time.Duration, test func(*event) bool) bool {
	if i >= len(a.heap) || a.heap[i].at != at || a.heap[i].scheduled > scheduled {
		return false
	}
	if a.heap[i].scheduled == scheduled && test(&a.events.Items[a.heap[i].event]) {
		return true
	}
	return a.anyInHeap(2*i+1, at, scheduled, test) || a.anyInHeap(2*i+2, at, scheduled, test)
}
