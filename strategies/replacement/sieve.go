package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "sieve",
		Summary:  "A hand sweeps from old to new, and evicts the first entry not used since it last passed.",
		Citation: "Zhang, Yang, Yue, Vigfusson, Rashmi. SIEVE is simpler than LRU. NSDI 2024",
		New:      func(*decisions.Node) decisions.Policy { return &sieve{queue: newLists(1), hand: -1} },
	})
}

type sieve struct {
	queue   lists
	visited []bool
	hand    int // negative: start again from the oldest
}

func (p *sieve) Insert(e decisions.Entry) {
	*tally.At(&p.visited, e.Slot) = false
	p.queue.append(0, e.Slot)
}

func (p *sieve) Use(e decisions.Entry) { p.visited[e.Slot] = true }

func (p *sieve) Remove(e decisions.Entry) {
	if p.hand == e.Slot {
		p.hand = p.queue.newer(e.Slot)
	}
	p.queue.remove(e.Slot)
}

func (p *sieve) Victim() int {
	for ; ; p.hand = p.queue.newer(p.hand) {
		if p.hand < 0 {
			p.hand = p.queue.oldest(0)
		}
		if !p.visited[p.hand] {
			return p.hand
		}
		p.visited[p.hand] = false
	}
}
