package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "none",
		Summary:   "Never cache.",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return none{} },
	})
}

type none struct{}

func (none) Admit(*decisions.Node, *decisions.Data) bool { return false }
