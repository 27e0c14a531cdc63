package stream

import (
	"slices"
	"time"
)

// entry is what one node knows of one stream.
type entry struct {
	downstream []subscription
	// These describe what the node last sent upstream.
	sent     bool
	sentAt   time.Duration
	sentLast int32
	// asked counts the packets that the node's own consumer has asked for in batches.
	asked int32
	// Bit i of seen says that packet newest-i has been here. Older ones count as seen.
	newest int32
	seen   uint64
}

type subscription struct {
	face   int32
	last   int32 // object
	expiry time.Duration
}

// add replaces any earlier subscription by the same face.
func (e *entry) add(s subscription) {
	if i := slices.IndexFunc(e.downstream, func(d subscription) bool { return d.face == s.face }); i >= 0 {
		e.downstream[i] = s
	} else {
		e.downstream = append(e.downstream, s)
	}
}

// remove ends a face's subscription, and those that have expired.
func (e *entry) remove(face int32, now time.Duration) {
	e.downstream = slices.DeleteFunc(e.downstream, func(d subscription) bool { return d.face == face || d.expiry <= now })
}

// firstSight notes a packet. After a route repair, old subscriptions can bring one
// twice or lead it in a circle.
func (e *entry) firstSight(object int32) bool {
	if object > e.newest {
		e.newest, e.seen = object, e.seen<<(object-e.newest)
	}
	bit := uint64(1) << (e.newest - object)
	first := bit&^e.seen != 0
	e.seen |= bit
	return first
}
