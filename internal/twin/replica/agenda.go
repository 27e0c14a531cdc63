package replica

import (
	"time"

	"decider/internal/model"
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
	wake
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

// agenda is a heap of the events to come.
type agenda struct {
	heap   []slot
	events []event
	free   []int32
}

func (a *agenda) add(at time.Duration, p place, where int32, what *packet) {
	s := slot{at, p, int32(len(a.events))}
	if last := len(a.free) - 1; last >= 0 {
		s.event, a.free = a.free[last], a.free[:last]
		a.events[s.event] = event{*what, where}
	} else {
		a.events = append(a.events, event{*what, where})
	}
	a.heap = append(a.heap, s)
	i := len(a.heap) - 1
	for parent := (i - 1) / 2; i > 0 && s.before(&a.heap[parent]); parent = (i - 1) / 2 {
		a.heap[i], i = a.heap[parent], parent
	}
	a.heap[i] = s
}

// first returns the next event's slot. There must be one.
func (a *agenda) first() *slot { return &a.heap[0] }

// take moves the next event to e.
func (a *agenda) take(e *event) {
	*e = a.events[a.heap[0].event]
	a.free = append(a.free, a.heap[0].event)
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

// any reports whether some event from the heap's i on has both these times and passes the
// test. No event may be due before at.
func (a *agenda) any(i int, at, scheduled time.Duration, test func(*event) bool) bool {
	if i >= len(a.heap) || a.heap[i].at != at || a.heap[i].scheduled > scheduled {
		return false
	}
	if a.heap[i].scheduled == scheduled && test(&a.events[a.heap[i].event]) {
		return true
	}
	return a.any(2*i+1, at, scheduled, test) || a.any(2*i+2, at, scheduled, test)
}
