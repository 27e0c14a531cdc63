package baselines

import (
	"math"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "nearest-replica",
		Summary:   "Go to the closest copy anywhere, and cache everywhere: the bound for any look-up scheme.",
		Citation:  "Fayazbakhsh et al. Less pain, most of the gain: incrementally deployable ICN. SIGCOMM 2013",
		Knowledge: decisions.Global,
		New:       func() decisions.Strategy { return &nearestReplica{} },
	})
}

type nearestReplica struct {
	lce
	tally.Holders
	found []*decisions.Node // scratch
}

func (s *nearestReplica) SteersAt(n *decisions.Node) bool { return n.IsConsumer() }

func (s *nearestReplica) Steer(n *decisions.Node, i *decisions.Interest) *decisions.Node {
	if i.Hops > 0 {
		return nil
	}
	// A user's own scenario does not say who produces what.
	producer := n.Network().NearestProducer(n, i.Object)
	if producer == nil {
		producer = nearest(n, s.those(n.Network().Nodes(), (*decisions.Node).IsProducer), math.MaxInt)
	}
	within := math.MaxInt
	// Where the network is in pieces, any copy is nearer than a producer in another one.
	if producer != nil && (!n.Network().Changing() || n.Network().Reachable(n, producer)) {
		within = n.Network().Distance(n, producer) - 1
	}
	return nearest(n, s.those(s.Of(i.Object), func(holder *decisions.Node) bool { return holder.Fresh(i.Object) }), within)
}

func (s *nearestReplica) those(nodes []*decisions.Node, keep func(*decisions.Node) bool) []*decisions.Node {
	s.found = s.found[:0]
	for _, n := range nodes {
		if keep(n) {
			s.found = append(s.found, n)
		}
	}
	return s.found
}

// nearest returns the closest of the nodes that are up and within reach, or nil.
func nearest(from *decisions.Node, nodes []*decisions.Node, within int) (best *decisions.Node) {
	for _, n := range nodes {
		d := from.Network().Distance(from, n)
		if d <= within && n.Up() && from.Network().Reachable(from, n) {
			best, within = n, d-1
		}
	}
	return best
}
