// Package upstream follows the Interests that a node has sent on, where a strategy takes
// part in forwarding. The engines' pending tables stay in charge of aggregation and loops.
package upstream

import (
	"slices"
	"time"

	"decider/internal/core/state"
	"decider/internal/idmap"
	"decider/internal/model"
	"decider/internal/pool"
)

// NFD takes an Interest that joins an entry for a retransmission only if the last one
// left this long before, and doubles the interval each time.
const (
	firstSuppression = 10 * time.Millisecond
	maxSuppression   = 250 * time.Millisecond
)

// Entry is an object that is pending at a node.
type Entry struct {
	// Packet is the id of the Interest that the node would send on, and Back the face that it came by.
	Packet uint64
	Back   int32
	// Since is when the first Interest came, and Until when the last one lapses.
	Since, Until time.Duration
	// Led says that the strategy has had a say in where the Interest went.
	Led bool
	// Hold is the tag of the recall that is to come, or 0.
	Hold model.Tag

	key         model.Copy
	inUse       bool
	outs        []out
	tried       []int32
	suppression time.Duration
}

// out is an Interest that has left, and may still be answered.
type out struct {
	face           int32
	sent, deadline time.Duration
}

// Awaits reports whether a neighbour may still answer.
func (e *Entry) Awaits() bool {
	return slices.ContainsFunc(e.outs, func(o out) bool { return o.sent >= e.Since })
}

// Tried reports whether the Interest has left by the face.
func (e *Entry) Tried(face int32) bool { return slices.Contains(e.tried, face) }

// Repeats reports whether an Interest that joins now is to be sent on again.
func (e *Entry) Repeats(now time.Duration) bool {
	if !e.Awaits() {
		return e.Hold == 0
	}
	interval := max(e.suppression, firstSuppression)
	if slices.ContainsFunc(e.outs, func(o out) bool { return now-o.sent < interval }) {
		return false
	}
	e.suppression = min(2*interval, maxSuppression)
	return true
}

// Table holds all nodes' entries. A pointer to one is stale after the next call of Arrived.
type Table struct {
	run     *state.Run
	index   *idmap.Map
	entries pool.Pool[Entry]
	sweepAt int
	pending []int // by face

	deadlines deadlines
	// onTimeout is nil if nobody listens, and time-outs then need no timers.
	onTimeout func(node, face, object int32)
	// armed is the time of the timer that is set, or 0.
	armed time.Duration
}

// New returns an empty table. onTimeout may be nil.
func New(run *state.Run, onTimeout func(node, face, object int32)) *Table {
	return &Table{run: run, index: idmap.New(), onTimeout: onTimeout}
}

// Find returns nil if the object is not pending at the node.
func (t *Table) Find(node, object int32) *Entry {
	if t.onTimeout == nil {
		t.expire()
	}
	return t.find(model.Copy{Node: node, Object: object})
}

func (t *Table) find(key model.Copy) *Entry {
	slot := t.index.Get(key.Node, key.Object)
	if slot == idmap.Absent {
		return nil
	}
	return &t.entries.Items[slot]
}

// Arrived notes an Interest that has missed, and returns its entry.
func (t *Table) Arrived(node, object int32, lookup model.Lookup, lifetime time.Duration) *Entry {
	now := t.run.Now
	e := t.Find(node, object)
	if e == nil {
		e = t.insert(model.Copy{Node: node, Object: object})
	}
	// Interests that an earlier entry sent may yet be answered, or time out.
	if lookup == model.Miss || e.Until < now {
		*e = Entry{Since: now, key: e.key, inUse: true, outs: e.outs, tried: e.tried[:0]}
	}
	e.Until = max(e.Until, now+lifetime)
	return e
}

func (t *Table) insert(key model.Copy) *Entry {
	if t.entries.InUse() >= t.sweepAt {
		t.sweep()
	}
	slot := t.entries.Take()
	t.index.Set(key.Node, key.Object, slot)
	e := &t.entries.Items[slot]
	e.key, e.Until = key, -1
	return e
}

// sweep frees the entries that have lapsed.
func (t *Table) sweep() {
	for i := range t.entries.Items {
		if e := &t.entries.Items[i]; e.inUse && e.Until < t.run.Now && len(e.outs) == 0 {
			t.remove(e)
		}
	}
	t.sweepAt = max(2*t.entries.InUse(), len(t.entries.Items), 64)
}

func (t *Table) remove(e *Entry) {
	for _, o := range e.outs {
		t.pending[o.face]--
	}
	e.inUse, e.outs = false, e.outs[:0]
	t.entries.Release(t.index.Get(e.key.Node, e.key.Object))
	t.index.Delete(e.key.Node, e.key.Object)
}

// Pending returns the number of Interests that have left by a face, and may still be answered.
func (t *Table) Pending(face int32) int {
	if int(face) >= len(t.pending) {
		return 0
	}
	return t.pending[face]
}

// Sent notes an Interest that has left by a face.
func (t *Table) Sent(node, face, object int32, lifetime time.Duration) {
	e := t.Find(node, object)
	if e == nil {
		return
	}
	t.Forget(e, face)
	for int(face) >= len(t.pending) {
		t.pending = append(t.pending, 0)
	}
	t.pending[face]++
	// In the instant of its expiry only some engines still have the entry, and a fetch would tell.
	lapsed := t.run.Now + lifetime + time.Nanosecond
	e.outs = append(e.outs, out{face, t.run.Now, lapsed})
	if !e.Tried(face) {
		e.tried = append(e.tried, face)
	}
	t.await(deadline{lapsed, e.key, face})
}

// Forget expects no more answer by the face, and returns when the Interest left, if it did.
func (t *Table) Forget(e *Entry, face int32) (sent time.Duration, found bool) {
	i := slices.IndexFunc(e.outs, func(o out) bool { return o.face == face })
	if i < 0 {
		return 0, false
	}
	sent = e.outs[i].sent
	e.outs = slices.Delete(e.outs, i, i+1)
	t.pending[face]--
	return sent, true
}

// End forgets an entry, and returns the round-trip time of Data that has come by the face, or 0.
func (t *Table) End(node, face, object int32) (roundTrip time.Duration) {
	e := t.Find(node, object)
	if e == nil {
		return 0
	}
	if sent, found := t.Forget(e, face); found {
		roundTrip = t.run.Now - sent
	}
	t.remove(e)
	return roundTrip
}
