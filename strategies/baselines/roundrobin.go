package baselines

import (
	"math"

	"decider/decisions"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "round-robin",
		Summary:   "Send Interests to the cheapest next hops in turn, and cache everywhere.",
		Citation:  "Thaler and Hopps. Multipath issues in unicast and multicast next-hop selection. RFC 2991, section 2, 2000",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &roundRobin{} },
	})
}

// roundRobin takes the equal-cost next hop that it has used least recently. Objects of
// different producers have different next hops, which one shared counter would not serve evenly.
type roundRobin struct {
	lce
	turn     uint64
	lastTurn map[[2]*decisions.Node]uint64 // by node and next hop
}

func (s *roundRobin) Start(*decisions.Network) error {
	s.lastTurn = map[[2]*decisions.Node]uint64{}
	return nil
}

func (s *roundRobin) Forward(n *decisions.Node, _ *decisions.Interest, f *decisions.Forwarding) {
	hops := cheapest(f.NextHops())
	if len(hops) < 2 {
		return
	}
	next := hops[0].Node
	for _, hop := range hops {
		if s.lastTurn[[2]*decisions.Node{n, hop.Node}] < s.lastTurn[[2]*decisions.Node{n, next}] {
			next = hop.Node
		}
	}
	s.turn++
	s.lastTurn[[2]*decisions.Node{n, next}] = s.turn
	f.SendTo(next)
}

// cheapest allows for the rounding in sums of weights.
func cheapest(hops []decisions.NextHop) []decisions.NextHop {
	for i, hop := range hops {
		if math.Abs(hop.Cost-hops[0].Cost) > 1e-9*hops[0].Cost {
			return hops[:i]
		}
	}
	return hops
}
