package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterPolicy(decisions.PolicySpec{
		Name:     "lru-m",
		Summary:  "LRU(m) with 3 lists, the entry list 60 % of the store: a hit moves an entry up one list.",
		Citation: "Gast, Van Houdt. Transient and steady-state regime of a family of list-based cache replacement algorithms. SIGMETRICS 2015",
		New:      func(n *decisions.Node) decisions.Policy { return NewLRUM(n, 3, 0.6) },
	})
}

// NewLRUM returns LRU(m) for the node's store. List 0, which new objects enter,
// has entryShare of the capacity, and the others split the rest. Room that the
// upper lists do not use is lent to the entry list.
func NewLRUM(n *decisions.Node, count int, entryShare float64) decisions.Policy {
	upper := float64(n.Capacity()) * (1 - entryShare) / float64(max(count-1, 1))
	return &lrum{lists: newLists(count), used: make([]int64, count), limit: int64(upper + 0.5)}
}

type lrum struct {
	lists
	used    []int64 // by list
	limit   int64   // of each upper list
	entries []listed
}

type listed struct {
	list int
	size int64
}

func (p *lrum) Insert(e decisions.Entry) {
	*tally.At(&p.entries, e.Slot) = listed{0, e.Size}
	p.used[0] += e.Size
	p.append(0, e.Slot)
}

func (p *lrum) Use(e decisions.Entry) {
	list := p.entries[e.Slot].list
	if list+1 < len(p.used) && e.Size <= p.limit {
		list++
	}
	p.transfer(e.Slot, list)
	for ; list > 0; list-- {
		for p.used[list] > p.limit {
			p.transfer(p.oldest(list), list-1)
		}
	}
}

func (p *lrum) transfer(slot, list int) {
	e := &p.entries[slot]
	p.used[e.list] -= e.size
	p.used[list] += e.size
	e.list = list
	p.move(list, slot)
}

func (p *lrum) Remove(e decisions.Entry) {
	p.used[p.entries[e.Slot].list] -= e.Size
	p.remove(e.Slot)
}

func (p *lrum) Victim() int {
	list := 0
	for p.oldest(list) < 0 {
		list++
	}
	return p.oldest(list)
}
