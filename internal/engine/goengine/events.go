package goengine

import (
	"time"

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
)

// packet is a packet on a link, or the argument of any other event. Go keeps a struct
// of at most four fields in registers; a flat one is copied through memory, and stalls.
type packet struct {
	tag    model.Tag
	object int32
	origin int32
	header
}

type header struct {
	nonce uint32
	kind  kind
	// visited counts the nodes that have taken 1 off an Interest's hop limit.
	visited uint8
}

// signal is the argument of an event that needs none but its kind.
func signal(k kind) packet { return packet{header: header{kind: k}} }

type event struct {
	at time.Duration
	// order breaks ties first in, first out, as ns-3's event ids do.
	order uint64
	packet
	// where is the face that a packet arrives at or that has sent; else the node.
	where int32
}

func (a *event) before(b *event) bool {
	return a.at < b.at || (a.at == b.at && a.order < b.order)
}

// agenda holds the events to come. Most runs have only a few at a time, and new
// ones mostly belong at the end, so the nearest are kept in a short sorted ring
// and only the others go through a heap.
type agenda struct {
	near       [nearSize]event
	head, tail uint
	far        []event
}

const (
	nearSize = 256
	// maxShift is how many events an insertion into the ring may move.
	maxShift = 12
)

// add takes a new event, whose order must be the highest so far.
func (a *agenda) add(at time.Duration, order uint64, where int32, p packet) {
	n := a.tail - a.head
	if n == 0 || (n < nearSize && a.near[(a.tail-1)%nearSize].at <= at) {
		e := &a.near[a.tail%nearSize]
		e.at, e.order, e.packet, e.where = at, order, p, where
		a.tail++
		return
	}
	a.insert(at, order, where, p)
}

// insert is add for an event that does not belong at the ring's end.
func (a *agenda) insert(at time.Duration, order uint64, where int32, p packet) {
	n := a.tail - a.head
	if n == nearSize || (n > maxShift && a.near[(a.tail-maxShift-1)%nearSize].at > at) {
		a.addFar(event{at, order, p, where})
		return
	}
	i := a.tail
	for ; i != a.head && a.near[(i-1)%nearSize].at > at; i-- {
		a.near[i%nearSize] = a.near[(i-1)%nearSize]
	}
	e := &a.near[i%nearSize]
	e.at, e.order, e.packet, e.where = at, order, p, where
	a.tail++
}

// addFar takes an event of any order.
func (a *agenda) addFar(e event) {
	a.far = append(a.far, e)
	i := len(a.far) - 1
	for parent := (i - 1) / 2; i > 0 && e.before(&a.far[parent]); parent = (i - 1) / 2 {
		a.far[i], i = a.far[parent], parent
	}
	a.far[i] = e
}

// take moves the first event to e. There must be one.
func (a *agenda) take(e *event) {
	first := &a.near[a.head%nearSize]
	if a.head != a.tail && (len(a.far) == 0 || first.before(&a.far[0])) {
		*e = *first
		a.head++
		return
	}
	a.takeFar(e)
}

func (a *agenda) takeFar(e *event) {
	*e = a.far[0]
	n := len(a.far) - 1
	last, i := &a.far[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && a.far[child+1].before(&a.far[child]) {
			child++
		}
		if !a.far[child].before(last) {
			break
		}
		a.far[i], i = a.far[child], child
	}
	a.far[i] = *last
	a.far = a.far[:n]
}
