// Package occupancy counts the pending Interests at each node of a world, and holds
// them to its limit.
//
// NFD's table has no limit, and its size includes entries that have ended in this
// instant. So the core keeps the count, once for all engines.
package occupancy

import (
	"time"

	"decider/internal/core/state"
	"decider/internal/fifo"
	"decider/internal/model"
)

// Table knows until when each entry is pending.
type Table struct {
	run    *state.Run
	counts []int // by node
	until  map[model.Copy]time.Duration
	// expiries lists every end that was set. A world's Interests share one lifetime.
	expiries fifo.Queue[expiry]
}

type expiry struct {
	entry model.Copy
	at    time.Duration
}

// New returns the table of a run in which nothing is pending.
func New(run *state.Run) *Table {
	return &Table{run: run, counts: make([]int, len(run.World.Graph.Nodes)), until: map[model.Copy]time.Duration{}}
}

// Admit reports whether there is room for an Interest that has missed, and counts it if so.
// One that has joined an entry always has room.
func (t *Table) Admit(node, object int32, lookup model.Lookup) bool {
	t.expire()
	run, entry := t.run, model.Copy{Node: node, Object: object}
	if _, pending := t.until[entry]; !pending {
		if lookup == model.Miss && t.counts[node] >= run.World.PITLimit {
			run.Record.PITFull(node)
			return false
		}
		t.counts[node]++
		run.Record.PITGrew(run.Now, node, t.counts[node])
	}
	t.until[entry] = run.Now + run.World.Lifetime
	t.expiries.Push(expiry{entry, run.Now + run.World.Lifetime})
	return true
}

// End notes that the object is pending no more at the node, if it was.
func (t *Table) End(node, object int32) {
	t.expire()
	entry := model.Copy{Node: node, Object: object}
	if _, pending := t.until[entry]; pending {
		t.remove(entry, t.run.Now)
	}
}

// Requested extends the time over which the mean is taken to this request.
func (t *Table) Requested() {
	t.expire()
	t.run.Record.PITMeasuredUntil(t.run.Now)
}

// An entry lives until time has passed its expiry, as in the engines.
func (t *Table) expire() {
	for t.expiries.Len() > 0 && t.expiries.Front().at < t.run.Now {
		due := t.expiries.Pop()
		if t.until[due.entry] == due.at {
			t.remove(due.entry, due.at)
		}
	}
}

func (t *Table) remove(entry model.Copy, at time.Duration) {
	delete(t.until, entry)
	t.counts[entry.Node]--
	t.run.Record.PITShrank(at)
}
