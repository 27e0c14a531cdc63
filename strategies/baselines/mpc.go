package baselines

import (
	"fmt"

	"decider/decisions"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "mpc",
		Summary:   "Most popular content: cache what has been requested often here, and suggest it to the neighbours.",
		Citation:  "Bernardini, Silverston, Festor. MPC: popularity-based caching strategy for content centric networks. ICC 2013",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &mpc{Threshold: 5} },
	})
}

type mpc struct {
	Threshold int `param:"threshold" min:"1" help:"requests at a node that make an object popular there"`
	Reset     int `param:"reset" min:"0" help:"what the count returns to after a suggestion"`

	counts   *decisions.Table[int]
	accepted *decisions.Field[bool] // tells the reply from the suggestion
}

func (s *mpc) Start(net *decisions.Network) error {
	if s.Reset >= s.Threshold {
		return fmt.Errorf("reset, %d, must be below threshold, %d", s.Reset, s.Threshold)
	}
	s.counts, s.accepted = decisions.NewTable[int](net), decisions.NewField[bool](net, 0, 0)
	return nil
}

func (s *mpc) ActsOnDataAt(n *decisions.Node) bool { return n.Caches() || n.IsProducer() }

func (s *mpc) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if s.ActsOnDataAt(n) {
		*s.counts.At(n, i.Object)++
	}
}

func (s *mpc) popular(n *decisions.Node, o decisions.Object) bool {
	return s.counts.Get(n, o) >= s.Threshold
}

func (s *mpc) Admit(n *decisions.Node, d *decisions.Data) bool {
	return d.Pushed || s.popular(n, d.Object)
}

func (s *mpc) AfterHit(n *decisions.Node, i *decisions.Interest, act *decisions.Actions) {
	s.suggest(n, i.Object, act)
}

func (s *mpc) AfterData(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	s.suggest(n, d.Object, act)
}

func (s *mpc) suggest(n *decisions.Node, o decisions.Object, act *decisions.Actions) {
	if !s.popular(n, o) || !canPush(n, o) {
		return
	}
	*s.counts.At(n, o) = s.Reset
	for _, neighbour := range n.Neighbours() {
		if neighbour.Caches() && n.LinkUp(neighbour) {
			act.Notify(neighbour, o)
		}
	}
}

func (s *mpc) OnNotice(n *decisions.Node, notice *decisions.Notice, act *decisions.Actions) {
	switch o := notice.Object; {
	case s.accepted.Get(notice.Packet):
		if canPush(n, o) {
			act.Push(notice.From, o)
		}
	case !n.Fresh(o) && n.Network().Size(o) <= n.Capacity():
		s.accepted.Set(act.Notify(notice.From, o), true)
	}
}

func canPush(n *decisions.Node, o decisions.Object) bool {
	return n.Fresh(o) || n.Network().NearestProducer(n, o) == n
}
