package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "bernoulli",
		Summary:   "Cache with a fixed probability.",
		Citation:  laoutaris,
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &bernoulli{P: 0.5} },
	})
}

type bernoulli struct {
	P float64 `param:"p" min:"0" max:"1" help:"probability of caching"`
}

func (s *bernoulli) Admit(n *decisions.Node, _ *decisions.Data) bool { return n.Rand().Float64() < s.P }
