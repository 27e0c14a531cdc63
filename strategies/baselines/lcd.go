package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "lcd",
		Summary:   "Leave a copy down: cache one store below the node that answered.",
		Citation:  laoutaris,
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return lcd{} },
	})
}

const laoutaris = "Laoutaris, Syntila, Stavrakakis. Meta algorithms for hierarchical web caches. IPCCC 2004"

type lcd struct{}

func (lcd) Admit(_ *decisions.Node, d *decisions.Data) bool { return d.CachesPassed == 0 }
