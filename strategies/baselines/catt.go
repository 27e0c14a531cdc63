package baselines

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "catt",
		Summary:   "Advertise copies nearby, and lead Interests up their potential; cache at one random store. A reconstruction.",
		Citation:  "Eum, Nakauchi, Murata, Shoji, Nishinaga. CATT: potential based routing with content caching for ICN. ICN workshop 2012",
		Knowledge: decisions.Neighbours,
		New:       func() decisions.Strategy { return &catt{Scope: 2} },
	})
}

// advertBytes is what one advertisement to one node is charged.
const advertBytes = 40

type catt struct {
	randomChoice
	Scope   int  `param:"scope" min:"1" max:"16" help:"hops within which a copy is advertised"`
	Farther bool `param:"farther" help:"also steer to a copy that is no nearer than the producer"`

	net      *decisions.Network
	holders  tally.Holders
	audience []int             // by node: the others within scope, or 0 if not counted yet
	worth    []*decisions.Node // scratch for worthTurningTo
}

func (s *catt) Start(net *decisions.Network) error {
	s.net, s.audience = net, make([]int, len(net.Nodes()))
	return s.randomChoice.Start(net)
}

// potential sums 1 / (1 + distance) over the copies in scope.
func (s *catt) potential(n *decisions.Node, copies []*decisions.Node) (sum float64) {
	for _, holder := range copies {
		if d := s.net.Distance(n, holder); d <= s.Scope && holder.Up() && s.net.Reachable(n, holder) {
			sum += 1 / float64(1+d)
		}
	}
	return sum
}

// worthTurningTo returns the fresh copies that are nearer than the producer, or all fresh
// ones if its distance is not known.
func (s *catt) worthTurningTo(n *decisions.Node, o decisions.Object) []*decisions.Node {
	limit := -1
	if producer := s.net.NearestProducer(n, o); producer != nil && !s.Farther {
		limit = s.net.Distance(n, producer)
	}
	s.worth = s.worth[:0]
	for _, holder := range s.holders.Of(o) {
		if d := s.net.Distance(n, holder); (limit < 0 || (d >= 0 && d < limit)) && holder.Fresh(o) {
			s.worth = append(s.worth, holder)
		}
	}
	return s.worth
}

// Steer climbs from neighbour to neighbour. A peak between several copies holds
// none, so the climb ends at the copy nearest to where it stops.
func (s *catt) Steer(n *decisions.Node, i *decisions.Interest) *decisions.Node {
	// An Interest that has reached its producer has nowhere better to go.
	if producer := s.net.NearestProducer(n, i.Object); producer == n || (producer == nil && n.IsProducer()) {
		return nil
	}
	copies := s.worthTurningTo(n, i.Object)
	at, height := n, s.potential(n, copies)
	for from := (*decisions.Node)(nil); height > 0 && at != from && !at.Fresh(i.Object); {
		from = at
		for _, neighbour := range from.Neighbours() {
			if p := s.potential(neighbour, copies); p > height && from.LinkUp(neighbour) {
				at, height = neighbour, p
			}
		}
	}
	return nearest(at, copies, s.Scope)
}

func (s *catt) OnStore(n *decisions.Node, e decisions.Entry) {
	s.holders.OnStore(n, e)
	s.advertise(n)
}

func (s *catt) OnRemove(n *decisions.Node, e decisions.Entry) {
	s.holders.OnRemove(n, e)
	s.advertise(n)
}

// OnLink has the audiences counted again, since moving nodes change them.
func (s *catt) OnLink(_, _ *decisions.Node, _ bool, _ *decisions.Actions) { clear(s.audience) }

func (s *catt) advertise(n *decisions.Node) {
	if s.audience[n.ID()] == 0 {
		for _, other := range s.net.Nodes() {
			if d := s.net.Distance(other, n); d > 0 && d <= s.Scope {
				s.audience[n.ID()]++
			}
		}
	}
	s.net.Signal(advertBytes * s.audience[n.ID()])
}
