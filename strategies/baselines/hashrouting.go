package baselines

import (
	"errors"

	"decider/decisions"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "hash-routing",
		Summary:   "A hash gives each object one home cache, which every request for it visits.",
		Citation:  "Saino, Psaras, Pavlou. Hash-routing schemes for information centric networking. ICN 2013",
		Knowledge: decisions.Global,
		New:       func() decisions.Strategy { return &hashRouting{Delivery: "symmetric", Hash: "mixed"} },
	})
}

type hashRouting struct {
	Delivery string `param:"delivery" choices:"symmetric,asymmetric,multicast" help:"after a miss, Data returns through the home, by the shortest path, or both"`
	Hash     string `param:"hash" choices:"mixed,modulo" help:"modulo gives object k to cache k mod n"`

	caches []*decisions.Node
	back   decisions.Return
	key    uint64
}

func (s *hashRouting) Start(net *decisions.Network) error {
	for _, n := range net.Nodes() {
		if n.Caches() {
			s.caches = append(s.caches, n)
		}
	}
	if len(s.caches) == 0 {
		return errors.New("no node has a store")
	}
	s.back = map[string]decisions.Return{
		"symmetric": decisions.ReturnVia, "asymmetric": decisions.ReturnDirect, "multicast": decisions.ReturnBoth,
	}[s.Delivery]
	s.key = s.caches[0].Rand().Uint64()
	return nil
}

func (s *hashRouting) Route(n *decisions.Node, i *decisions.Interest) decisions.Detour {
	home := s.home(i.Object)
	if !n.Network().Reachable(n, home) {
		return decisions.Detour{}
	}
	return decisions.Detour{Via: home, Return: s.back}
}

func (s *hashRouting) Admit(n *decisions.Node, d *decisions.Data) bool { return n == s.home(d.Object) }

func (s *hashRouting) home(o decisions.Object) *decisions.Node {
	x := uint64(o)
	if s.Hash == "mixed" {
		// Each seed has its own hash, so that no one placement of the popular objects decides a study.
		x = (x + s.key) * 0x9e3779b97f4a7c15
		x = (x ^ x>>32) * 0xd6e8feb86659fd93
		x ^= x >> 32
	}
	return s.caches[x%uint64(len(s.caches))]
}
