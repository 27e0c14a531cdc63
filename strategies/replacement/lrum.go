package replacement

import "decider/decisions"

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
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
	return &lrum{sizedLists: newSizedLists(count), node: n, entryShare: entryShare}
}

type lrum struct {
	sizedLists
	node       *decisions.Node
	entryShare float64
}

// limit is that of each upper list. A scenario may resize a store at any time.
func (p *lrum) limit() int64 {
	return int64(float64(p.node.Capacity())*(1-p.entryShare)/float64(max(len(p.used)-1, 1)) + 0.5)
}

func (p *lrum) Insert(e decisions.Entry) { p.add(0, e) }

func (p *lrum) Use(e decisions.Entry) {
	list, limit := p.entries[e.Slot].list, p.limit()
	if list+1 < len(p.used) && e.Size <= limit {
		list++
	}
	p.transfer(list, e.Slot)
	for ; list > 0; list-- {
		for p.used[list] > limit {
			p.transfer(list-1, p.oldest(list))
		}
	}
}

func (p *lrum) Victim() int {
	list := 0
	for p.oldest(list) < 0 {
		list++
	}
	return p.oldest(list)
}
