package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "random-choice",
		Summary:   "Cache at one store of the path, drawn uniformly.",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &randomChoice{} },
	})
}

type randomChoice struct {
	chosen *decisions.Field[int]
}

func (s *randomChoice) Start(net *decisions.Network) error {
	s.chosen = decisions.NewField[int](net, 8, 8)
	return nil
}

func (s *randomChoice) OnAnswer(n *decisions.Node, d *decisions.Data) {
	if d.PathCaches > 0 {
		s.chosen.Set(d.Packet, n.Rand().IntN(d.PathCaches))
	}
}

func (s *randomChoice) Admit(_ *decisions.Node, d *decisions.Data) bool {
	return d.CachesPassed == s.chosen.Get(d.Packet)
}
