package replacement

import (
	"iter"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

// Ranking orders one store's entries by a value, lowest first, and equal values
// by when they were last touched. Changes take logarithmic time. The zero value
// is empty and ready.
type Ranking struct {
	heap    []ranked
	entries []placed // by slot
	clock   uint64
	open    []int // scratch for Ascending
}

type ranked struct {
	value   float64
	touched uint64
	slot    int
}

type placed struct {
	entry decisions.Entry
	index int // in the heap, plus 1
}

func (a *ranked) below(b *ranked) bool {
	return a.value < b.value || (a.value == b.value && a.touched < b.touched)
}

// Len returns the number of entries.
func (r *Ranking) Len() int { return len(r.heap) }

// Touch adds the entry or updates its value, and makes it the newest of its equals.
func (r *Ranking) Touch(e decisions.Entry, value float64) {
	p := tally.At(&r.entries, e.Slot)
	p.entry = e
	if p.index == 0 {
		r.heap = append(r.heap, ranked{})
		p.index = len(r.heap)
	}
	r.clock++
	r.settle(p.index-1, ranked{value, r.clock, e.Slot})
}

// Set changes the value of a ranked slot, and leaves its age alone.
func (r *Ranking) Set(slot int, value float64) {
	i := r.entries[slot].index - 1
	if item := r.heap[i]; item.value != value {
		item.value = value
		r.settle(i, item)
	}
}

// Value returns the value of a ranked slot.
func (r *Ranking) Value(slot int) float64 { return r.heap[r.entries[slot].index-1].value }

// Remove takes a ranked slot out.
func (r *Ranking) Remove(slot int) {
	i, last := r.entries[slot].index-1, r.heap[len(r.heap)-1]
	r.entries[slot].index, r.heap = 0, r.heap[:len(r.heap)-1]
	if i < len(r.heap) {
		r.settle(i, last)
	}
}

// Lowest returns the first entry and its value. The ranking must not be empty.
func (r *Ranking) Lowest() (decisions.Entry, float64) {
	return r.entries[r.heap[0].slot].entry, r.heap[0].value
}

// Ascending yields entries and their values from the lowest up. It is meant for
// the first few, and the ranking must not change meanwhile.
func (r *Ranking) Ascending() iter.Seq2[decisions.Entry, float64] {
	return func(yield func(decisions.Entry, float64) bool) {
		r.open = append(r.open[:0], 0)
		for len(r.heap) > 0 && len(r.open) > 0 {
			best := 0
			for j, i := range r.open {
				if r.heap[i].below(&r.heap[r.open[best]]) {
					best = j
				}
			}
			i, last := r.open[best], len(r.open)-1
			if !yield(r.entries[r.heap[i].slot].entry, r.heap[i].value) {
				return
			}
			r.open[best], r.open = r.open[last], r.open[:last]
			for child := 2*i + 1; child <= 2*i+2 && child < len(r.heap); child++ {
				r.open = append(r.open, child)
			}
		}
	}
}

// settle puts the item in the heap, starting from the hole at i.
func (r *Ranking) settle(i int, item ranked) {
	for parent := (i - 1) / 2; i > 0 && item.below(&r.heap[parent]); parent = (i - 1) / 2 {
		r.put(i, r.heap[parent])
		i = parent
	}
	for child := 2*i + 1; child < len(r.heap); child = 2*i + 1 {
		if child+1 < len(r.heap) && r.heap[child+1].below(&r.heap[child]) {
			child++
		}
		if !r.heap[child].below(&item) {
			break
		}
		r.put(i, r.heap[child])
		i = child
	}
	r.put(i, item)
}

func (r *Ranking) put(i int, item ranked) {
	r.heap[i] = item
	r.entries[item.slot].index = i + 1
}
