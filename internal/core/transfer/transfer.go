// Package transfer follows each request of the workload through its segments and
// chunks. Each segment is a request of its own, which the engine is ordered to make.
package transfer

import (
	"time"

	"decider/internal/core/state"
	"decider/internal/idmap"
	"decider/internal/model"
	"decider/internal/pool"
)

type transfer struct {
	node      int32
	next, end int32 // the segments of the present object that have yet to be ordered
	open      int32 // segments ordered, and neither delivered nor given up
	chunks    int32 // whole objects still to come after this one
	start     time.Duration
	failed    bool
}

// Table holds the transfers that are under way.
type Table struct {
	run       *state.Run
	transfers pool.Pool[transfer] // the tag of a transfer's orders is its index + 1
	// waiting leads from a node and a segment to a list of the transfers that wait for it.
	waiting *idmap.Map
	lists   pool.Pool[[]int32]
	// abandoned hears of a transfer that will ask for no more, by its last segment.
	abandoned func(node, segment int32)
}

// New returns an empty table.
func New(run *state.Run, abandoned func(node, segment int32)) *Table {
	return &Table{run: run, waiting: idmap.New(), abandoned: abandoned}
}

// UnderWay reports whether segments or chunks are still to be asked for or delivered.
func (ts *Table) UnderWay() bool { return ts.transfers.InUse() > 0 }

// Asked takes a request for a segment. The workload's has its number of chunks and no
// tag, and one that was ordered from here has the order's tag.
func (ts *Table) Asked(node, object, chunks int32, tag model.Tag) {
	if !ts.expects(object, chunks, tag) {
		state.Violate("the engine reported a segment that nobody asked for")
	}
	id := int32(tag) - 1
	if tag == 0 {
		id = ts.transfers.Put(transfer{node: node, next: object + 1, end: ts.endOf(object), open: 1, chunks: chunks - 1, start: ts.run.Now})
		ts.fillWindow(ts.run.Now, id)
	}
	list := ts.waiting.Get(node, object)
	if list == idmap.Absent {
		list = ts.lists.Take()
		ts.waiting.Set(node, object, list)
	}
	ts.lists.Items[list] = append(ts.lists.Items[list], id)
}

func (ts *Table) expects(object, chunks int32, tag model.Tag) bool {
	if tag != 0 {
		return uint64(tag) <= uint64(len(ts.transfers.Items)) && ts.transfers.Items[tag-1].open > 0
	}
	catalog := &ts.run.World.Catalog
	return chunks >= 1 && int(catalog.WholeOf(object))+int(chunks) <= catalog.Wholes()
}

func (ts *Table) endOf(first int32) int32 {
	catalog := &ts.run.World.Catalog
	return catalog.FirstOf(catalog.WholeOf(first) + 1)
}

func (ts *Table) fillWindow(at time.Duration, id int32) {
	t := &ts.transfers.Items[id]
	for t.next < t.end && t.open < max(ts.run.World.Window, 1) {
		ts.run.OrderFor(t.next, model.Action{Kind: model.Ask, Node: t.node, Tag: model.Tag(id + 1), At: at})
		t.next++
		t.open++
	}
}

// Ended moves on the transfers that waited for a segment. One that loses a segment
// for good asks for no more.
func (ts *Table) Ended(now time.Duration, node, object int32, delivered bool) {
	list := ts.waiting.Get(node, object)
	if list == idmap.Absent {
		return
	}
	ts.waiting.Delete(node, object)
	for _, id := range ts.lists.Items[list] {
		t := &ts.transfers.Items[id]
		t.open--
		if !delivered && !t.failed {
			ts.fail(t)
		}
		if !t.failed {
			ts.advance(now, id)
		}
		if t.open == 0 {
			ts.transfers.Release(id)
		}
	}
	ts.lists.Items[list] = ts.lists.Items[list][:0]
	ts.lists.Release(list)
}

func (ts *Table) advance(now time.Duration, id int32) {
	t, world := &ts.transfers.Items[id], ts.run.World
	ts.fillWindow(now, id)
	if t.open > 0 {
		return
	}
	if world.Window > 0 {
		ts.run.Record.Completed(t.start, now, t.node, t.end-1)
	}
	switch {
	case t.chunks == 0:
	case world.Pause > 0 && ts.run.Absences.Down(t.node, now+world.Pause):
		ts.abandoned(t.node, t.end-1)
	default:
		t.chunks--
		t.start, t.end = now+world.Pause, ts.endOf(t.next)
		ts.fillWindow(t.start, id)
	}
}

func (ts *Table) fail(t *transfer) {
	t.failed = true
	if ts.run.World.Window > 0 {
		ts.run.Record.Failed(t.start, t.node, t.next, t.end)
	}
	ts.abandoned(t.node, t.next-1)
}
