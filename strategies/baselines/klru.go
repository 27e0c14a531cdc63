package baselines

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "k-lru",
		Summary:   "Cache an object only once its name has passed through k-1 LRU lists of names, one for each request.",
		Citation:  "Martina, Garetto, Leonardi. A unified approach to the performance analysis of caching systems. INFOCOM 2014",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &kLRU{K: 2, Names: 1} },
	})
}

type kLRU struct {
	K     int     `param:"k" min:"1" max:"100" help:"stages, the store included; 1 is lce"`
	Names float64 `param:"names" min:"0.001" max:"1000" help:"length of each list of names, as a multiple of what the store holds"`

	stages [][]tally.Names // by node
	// passed marks a missing object whose last Interest found its name in the last list.
	passed *decisions.Table[bool]
}

func (s *kLRU) Start(net *decisions.Network) error {
	s.passed = decisions.NewTable[bool](net)
	for range net.Nodes() {
		s.stages = append(s.stages, make([]tally.Names, s.K-1))
	}
	return nil
}

func (s *kLRU) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if !n.Caches() {
		return
	}
	size, enters := max(n.Network().Size(i.Object), 1), true
	for k := range s.stages[n.ID()] {
		names := &s.stages[n.ID()][k]
		known := names.Remove(i.Object)
		// An object that the list cannot hold would only empty it.
		if room := int64(s.Names * float64(n.Capacity())); (known || enters) && size <= room {
			names.Add(i.Object, size)
			names.Trim(room)
		}
		enters = known
	}
	if enters && !i.Hit {
		*s.passed.At(n, i.Object) = true
	} else {
		s.passed.Delete(n, i.Object)
	}
}

func (s *kLRU) Admit(n *decisions.Node, d *decisions.Data) bool {
	passed := s.passed.Get(n, d.Object)
	s.passed.Delete(n, d.Object)
	return passed
}
