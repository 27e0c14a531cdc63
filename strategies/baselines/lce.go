package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "lce",
		Summary:   "Leave a copy everywhere: cache at every node.",
		Citation:  "Jacobson et al. Networking named content. CoNEXT 2009",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return lce{} },
	})
}

type lce struct{}

func (lce) Admit(*decisions.Node, *decisions.Data) bool { return true }
