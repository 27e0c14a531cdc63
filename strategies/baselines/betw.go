package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "betw",
		Summary:   "Cache at the stores of highest betweenness on the path.",
		Citation:  chai,
		Knowledge: decisions.Global,
		New:       func() decisions.Strategy { return &betw{} },
	})
}

const chai = "Chai, He, Psaras, Pavlou. Cache \"less for more\" in information-centric networks. IFIP Networking 2012"

type betw struct {
	Ego bool `param:"ego" help:"use ego-network betweenness, which needs only the neighbours"`

	highest *decisions.Field[float64]
}

func (s *betw) Start(net *decisions.Network) error {
	s.highest = decisions.NewField[float64](net, 32, 32)
	return nil
}

func (s *betw) centrality(n *decisions.Node) float64 {
	if s.Ego {
		return n.EgoBetweenness()
	}
	return n.Betweenness()
}

func (s *betw) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if n.Caches() && !i.Hit {
		s.highest.Set(i.Packet, max(s.highest.Get(i.Packet), s.centrality(n)))
	}
}

func (s *betw) Admit(n *decisions.Node, d *decisions.Data) bool {
	return s.centrality(n) == s.highest.Get(d.Packet)
}
