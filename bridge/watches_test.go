package bridge_test

import (
	"testing"

	"decider/decisions"
	"decider/internal/metrics"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

// lender pushes what it evicts to a neighbour, and looks for it there once.
type lender struct {
	Watch bool `param:"watch" help:"keep the list in the core"`
	lent  *decisions.Table[bool]
}

func (*lender) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (s *lender) Start(net *decisions.Network) error {
	s.lent = decisions.NewTable[bool](net)
	if s.Watch {
		net.SteerOnlyWatched()
	}
	return nil
}

func (s *lender) AfterEvict(n *decisions.Node, e decisions.Entry, act *decisions.Actions) {
	if n.Rand().IntN(8) > 0 {
		return
	}
	act.Push(n.Neighbours()[0], e.Object)
	if s.Watch {
		act.Watch(e.Object)
	} else {
		*s.lent.At(n, e.Object) = true
	}
}

func (s *lender) Steer(n *decisions.Node, i *decisions.Interest) *decisions.Node {
	if !s.Watch && !s.lent.Get(n, i.Object) {
		return nil
	}
	s.lent.Delete(n, i.Object)
	n.Unwatch(i.Object)
	return n.Neighbours()[0]
}

func init() {
	for name, watch := range map[string]bool{"lender": false, "watching-lender": true} {
		decisions.Register(decisions.Spec{Name: name, New: func() decisions.Strategy { return &lender{Watch: watch} }})
	}
}

func TestWatchingSavesTripsAndChangesNothing(t *testing.T) {
	for _, name := range append([]string{"go"}, enginetest.Simulators...) {
		t.Run(name, func(t *testing.T) {
			under := func(strategy string) metrics.Summary {
				return enginetest.Parse(t, `
topology: {generator: grid, rows: 3, columns: 3}
catalog: {objects: 40}
workload: {rate: 100, duration: 5s}
cache: {size: 4 objects}`, strategy).On(t, enginetest.Engine(t, name, session.Options{})).Summary
			}
			got, want := under("watching-lender"), under("lender")
			if got.Digest != want.Digest || got.Steered == 0 {
				t.Errorf("digest %s with %d Interests steered; want %s", got.Digest, got.Steered, want.Digest)
			}
			if name != "go" && got.RoundTrips > want.RoundTrips*3/4 {
				t.Errorf("%d round trips, and %d without watching", got.RoundTrips, want.RoundTrips)
			}
		})
	}
}
