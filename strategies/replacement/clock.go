package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "clock",
		Summary:  "FIFO with a second chance: an entry used since its last turn goes round again.",
		Citation: "Corbató. A paging experiment with the Multics system. MIT Project MAC, 1968",
		New:      func(*decisions.Node) decisions.Policy { return &clock{queue: newLists(1)} },
	})
}

type clock struct {
	queue lists
	used  []bool
}

func (p *clock) Insert(e decisions.Entry) {
	*tally.At(&p.used, e.Slot) = false
	p.queue.append(0, e.Slot)
}

func (p *clock) Use(e decisions.Entry)    { p.used[e.Slot] = true }
func (p *clock) Remove(e decisions.Entry) { p.queue.remove(e.Slot) }

func (p *clock) Victim() int {
	for {
		slot := p.queue.oldest(0)
		if !p.used[slot] {
			return slot
		}
		p.used[slot] = false
		p.queue.move(0, slot)
	}
}
