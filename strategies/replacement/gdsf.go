package replacement

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "gdsf",
		Summary:  "Greedy-Dual-Size-Frequency: evict the entry with the fewest uses for its size, with ageing.",
		Citation: "Cherkasova. Improving WWW proxies performance with Greedy-Dual-Size-Frequency caching policy. HP Labs HPL-98-69, 1998",
		New:      func(*decisions.Node) decisions.Policy { return &gdsf{} },
	})
}

type gdsf struct {
	priorities Ranking
	uses       []float64
	clock      float64 // the last victim's priority
}

func (p *gdsf) Insert(e decisions.Entry) {
	*tally.At(&p.uses, e.Slot) = 0
	p.Use(e)
}

func (p *gdsf) Use(e decisions.Entry) {
	p.uses[e.Slot]++
	p.priorities.Touch(e, p.clock+p.uses[e.Slot]/float64(max(e.Size, 1)))
}

func (p *gdsf) Remove(e decisions.Entry) { p.priorities.Remove(e.Slot) }

func (p *gdsf) Victim() int {
	e, priority := p.priorities.Lowest()
	p.clock = priority
	return e.Slot
}
