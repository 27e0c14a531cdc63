package upstream

import (
	"cmp"
	"container/heap"
	"slices"
	"time"

	"decider/internal/model"
)

// deadline is when an Interest that left by a face times out, unless it has been answered.
type deadline struct {
	at    time.Duration
	entry model.Copy
	face  int32
}

// deadlines is a heap, since a scenario's Interests have lifetimes of their own.
type deadlines []deadline

func (d deadlines) Len() int      { return len(d) }
func (d deadlines) Swap(i, j int) { d[i], d[j] = d[j], d[i] }
func (d *deadlines) Push(x any)   { *d = append(*d, x.(deadline)) }

func (d deadlines) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(d[i].at, d[j].at), cmp.Compare(d[i].face, d[j].face), cmp.Compare(d[i].entry.Object, d[j].entry.Object)) < 0
}

func (d *deadlines) Pop() any {
	*d = (*d)[:len(*d)-1]
	return nil
}

func (t *Table) await(d deadline) {
	// heap.Push would allocate for its argument.
	t.deadlines = append(t.deadlines, d)
	heap.Fix(&t.deadlines, len(t.deadlines)-1)
	if t.onTimeout != nil && (t.armed == 0 || d.at < t.armed) {
		t.arm(d.at)
	}
}

func (t *Table) arm(at time.Duration) {
	t.armed = at
	t.run.Schedule(at, t.wake, -1, 0)
}

// wake keeps one timer set, for the first Interest that is still unanswered.
func (t *Table) wake(int32, int) {
	if t.run.Now != t.armed {
		return
	}
	t.armed = 0
	t.expire()
	for len(t.deadlines) > 0 && t.awaiting(t.deadlines[0]) == nil {
		heap.Pop(&t.deadlines)
	}
	if len(t.deadlines) > 0 {
		t.arm(t.deadlines[0].at)
	}
}

func (t *Table) expire() {
	for len(t.deadlines) > 0 && t.deadlines[0].at <= t.run.Now {
		due := t.deadlines[0]
		heap.Pop(&t.deadlines)
		e := t.awaiting(due)
		if e == nil {
			continue
		}
		t.Forget(e, due.face)
		if t.onTimeout != nil {
			t.onTimeout(due.entry.Node, due.face, due.entry.Object)
		}
	}
}

// awaiting returns the deadline's entry, or nil if the deadline holds no more.
func (t *Table) awaiting(d deadline) *Entry {
	e := t.find(d.entry)
	if e == nil || !slices.ContainsFunc(e.outs, func(o out) bool { return o.face == d.face && o.deadline == d.at }) {
		return nil
	}
	return e
}
