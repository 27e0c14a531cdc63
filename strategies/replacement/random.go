package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name: "random", Summary: "Evict an entry drawn uniformly.",
		New: func(n *decisions.Node) decisions.Policy { return &random{node: n} },
	})
}

type random struct {
	node  *decisions.Node
	slots []int
	place []int // of each slot in slots
}

func (p *random) Insert(e decisions.Entry) {
	*tally.At(&p.place, e.Slot) = len(p.slots)
	p.slots = append(p.slots, e.Slot)
}

func (p *random) Use(decisions.Entry) {}

func (p *random) Remove(e decisions.Entry) {
	i, last := p.place[e.Slot], p.slots[len(p.slots)-1]
	p.slots[i], p.place[last] = last, i
	p.slots = p.slots[:len(p.slots)-1]
}

func (p *random) Victim() int { return p.slots[p.node.Rand().IntN(len(p.slots))] }
