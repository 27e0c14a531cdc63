package goengine

import (
	"time"

	"decider/internal/fifo"
	"decider/internal/model"
)

// kind is what an event does. The first five are also the kinds of packet.
type kind uint8

const (
	interest kind = iota
	data
	congestionNack
	duplicateNack
	noRouteNack
	sent // a face has finished sending
	nextRequest
	produce
	deliver
	retry
	fetch
	segment
	wake
	drain
	recall

	packetKinds = noRouteNack + 1
)

// packet is a packet on a link, or the argument of any other event. Go copies a struct of
// at most four fields field by field. It copies a flat one in wide moves, which stall the
// processor if a part of one has just been written.
type packet struct {
	tag    model.Tag
	object int32
	origin int32
	header
}

type header struct {
	nonce uint32
	kind  kind
	// visited counts the nodes that have taken 1 off an Interest's hop limit. As a second
	// byte it would be copied in one move with the kind.
	visited uint16
}

// signal is the argument of an event that needs none but its kind.
func signal(k kind) *packet { return &packet{header: header{kind: k}} }

type event struct {
	at time.Duration
	// order breaks ties first in, first out, as ns-3's event ids do.
	order uint64
	packet
	// where is the face that a packet arrives at or that has sent; else the node.
	where int32
}

func (e *event) set(at time.Duration, order uint64, where int32, p *packet) {
	e.at, e.order, e.where, e.packet = at, order, where, *p
}

func (e *event) before(at time.Duration, order uint64) bool {
	return e.at < at || (e.at == at && e.order < order)
}

// agenda holds the events to come. Most runs have only a few at a time, and new
// ones mostly belong at the end, so the nearest are kept in a short sorted ring
// and only the others go through a heap.
type agenda struct {
	head, tail uint
	far        []event
	taken      event // the last that came from the heap
	// timers holds those that were set in order of time, as periodic ones are. Only the
	// first is in the heap too.
	timers    fifo.Queue[timer]
	lastTimer time.Duration
	near      [nearSize]event
}

type timer struct {
	at    time.Duration
	order uint64
	tag   model.Tag
}

const (
	nearSize = 256
	// nearRoom leaves the event that was taken last in its place.
	nearRoom = nearSize - 1
	// maxShift is how many events an insertion into the ring may move.
	maxShift = 12
)

// add takes a new event, whose order must be the highest so far.
func (a *agenda) add(at time.Duration, order uint64, where int32, p *packet) {
	if a.endsBy(at) {
		a.append(at, order, where, p)
	} else {
		a.insert(at, order, where, p)
	}
}

// endsBy reports whether a new event at that time can go at the ring's end.
func (a *agenda) endsBy(at time.Duration) bool {
	n := a.tail - a.head
	return n == 0 || (n < nearRoom && a.near[(a.tail-1)%nearSize].at <= at)
}

func (a *agenda) append(at time.Duration, order uint64, where int32, p *packet) {
	a.near[a.tail%nearSize].set(at, order, where, p)
	a.tail++
}

// insert is add for an event that does not belong at the ring's end.
func (a *agenda) insert(at time.Duration, order uint64, where int32, p *packet) {
	n := a.tail - a.head
	if n == nearRoom || (n > maxShift && a.near[(a.tail-maxShift-1)%nearSize].at > at) {
		a.addFar(at, order, where, p)
		return
	}
	i := a.tail
	for ; i != a.head && a.near[(i-1)%nearSize].at > at; i-- {
		a.near[i%nearSize] = a.near[(i-1)%nearSize]
	}
	a.near[i%nearSize].set(at, order, where, p)
	a.tail++
}

// addFar takes an event of any order.
func (a *agenda) addFar(at time.Duration, order uint64, where int32, p *packet) {
	a.far = append(a.far, event{})
	i := uint(len(a.far) - 1)
	for ; i > 0 && !a.far[(i-1)/2].before(at, order); i = (i - 1) / 2 {
		a.far[i] = a.far[(i-1)/2]
	}
	a.far[i].set(at, order, where, p)
}

// addTimer takes a new wake event. Call timerTaken when any such is taken.
func (a *agenda) addTimer(t timer) {
	waits := a.timers.Len() > 0 && t.at >= a.lastTimer
	if waits || a.timers.Len() == 0 {
		a.timers.Push(t)
		a.lastTimer = t.at
	}
	if !waits {
		a.addWake(t)
	}
}

func (a *agenda) timerTaken(order uint64) {
	if a.timers.Len() == 0 || a.timers.Front().order != order {
		return
	}
	a.timers.Pop()
	if a.timers.Len() > 0 {
		a.addWake(*a.timers.Front())
	}
}

func (a *agenda) addWake(t timer) {
	a.addFar(t.at, t.order, 0, &packet{tag: t.tag, header: header{kind: wake}})
}

// takeNear removes and returns the first event, or nil if that is for takeFar. An event
// that has been taken is valid until the next one is.
func (a *agenda) takeNear() *event {
	first := &a.near[a.head%nearSize]
	if a.head == a.tail || (len(a.far) > 0 && a.far[0].before(first.at, first.order)) {
		return nil
	}
	a.head++
	return first
}

// takeFar removes and returns the heap's first event. There must be one.
func (a *agenda) takeFar() *event {
	if a.head == a.tail {
		a.head, a.tail = 0, 0 // so a quiet run keeps to a few cache lines
	}
	a.taken = a.far[0]
	n := len(a.far) - 1
	last, i := &a.far[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if other := child + 1; other < n && a.far[other].before(a.far[child].at, a.far[child].order) {
			child = other
		}
		if !a.far[child].before(last.at, last.order) {
			break
		}
		a.far[i], i = a.far[child], child
	}
	a.far[i] = *last
	a.far = a.far[:n]
	return &a.taken
}
