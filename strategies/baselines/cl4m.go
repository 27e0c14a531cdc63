package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "cl4m",
		Summary:   "As betw, but of tied stores only the one nearest the consumer caches, as in Icarus.",
		Citation:  chai,
		Knowledge: decisions.Global,
		New:       func() decisions.Strategy { return &cl4m{} },
	})
}

type cl4m struct {
	best *decisions.Field[*decisions.Node]
}

func (s *cl4m) Start(net *decisions.Network) error {
	s.best = decisions.NewField[*decisions.Node](net, 48, 16)
	return nil
}

func (s *cl4m) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if best := s.best.Get(i.Packet); n.Caches() && !i.Hit && (best == nil || n.Betweenness() > best.Betweenness()) {
		s.best.Set(i.Packet, n)
	}
}

func (s *cl4m) Admit(n *decisions.Node, d *decisions.Data) bool { return s.best.Get(d.Packet) == n }
