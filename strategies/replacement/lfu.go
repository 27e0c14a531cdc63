package replacement

import "decider/decisions"

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name: "lfu", Summary: "Evict the entry used least often since it was stored; of those, the one used longest ago.",
		New: func(*decisions.Node) decisions.Policy { return &lfu{} },
	})
}

type lfu struct{ uses Ranking }

func (p *lfu) Insert(e decisions.Entry) { p.uses.Touch(e, 1) }
func (p *lfu) Use(e decisions.Entry)    { p.uses.Touch(e, p.uses.Value(e.Slot)+1) }
func (p *lfu) Remove(e decisions.Entry) { p.uses.Remove(e.Slot) }

func (p *lfu) Victim() int {
	e, _ := p.uses.Lowest()
	return e.Slot
}
