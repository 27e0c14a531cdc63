package baselines

import (
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/testkit/expect"
	"decider/strategytest"
)

func TestCATTTurnsAtAnAdvertisement(t *testing.T) {
	s := strategytest.Scenario{Links: "p-o-a-b-u b-x-y", Stores: map[string]int64{"y": 1}, Requests: "y:0 u:0", Size: 1}
	strategy := &catt{Scope: 2}
	o := strategytest.Run(t, decisions.Spec{Name: "catt", New: func() decisions.Strategy { return strategy }}, nil, s)
	o.WantDecisions("steer", "b steer 0 y")
	o.Want("hits", 1)
	o.Want("total_hops", 5+3)
	// x and b are told, at 40 bytes each, and 2 bytes are delivered.
	o.Want("signalling_share", 40)
	copies := []*decisions.Node{o.Node("x"), o.Node("y")}
	expect.Near(t, "the potential at b", strategy.potential(o.Node("b"), copies), 1./2+1./3, 1e-12)
	expect.Near(t, "the potential at u", strategy.potential(o.Node("u"), copies), 1./3, 1e-12)

	strategytest.Run(t, "catt", strategytest.Params{"scope": 1}, s).Want("steered", 0)
}

// Two links from n, w lies one way, and x, y and z another.
func TestCATTClimbsThePotential(t *testing.T) {
	steers := strategytest.Run(t, "catt", nil, strategytest.Scenario{
		Links: "p-a-b-n-l-w n-r-x r-y r-z", Stores: map[string]int64{"w": 1, "x": 1, "y": 1, "z": 1}, Requests: "w:0 x:0 y:0 z:0 n:0",
	}).Decisions("steer")
	if last := steers[len(steers)-1]; last != "n steer 0 x" {
		t.Errorf("the last steer is %q", last)
	}
}

func TestCATTLeavesAnInterestAtItsProducer(t *testing.T) {
	o := strategytest.Run(t, "catt", strategytest.Params{"scope": 1}, strategytest.Scenario{Links: "p-u p-y", Stores: map[string]int64{"y": 1}, Requests: "y:0 u:0"})
	o.Want("steered", 0)
	o.Want("total_hops", 2)
}

func TestCATTSteersOnlyToACopyNearerThanTheProducer(t *testing.T) {
	s := strategytest.Scenario{Links: "p-a-u-x-y", Stores: map[string]int64{"y": 1}, Requests: "y:0 u:0"}
	strategytest.Run(t, "catt", nil, s).Want("steered", 0)
	strategytest.Run(t, "catt", strategytest.Params{"farther": true}, s).WantDecisions("steer", "u steer 0 y")
}

func TestCATTPassesOverStaleCopies(t *testing.T) {
	s := strategytest.Scenario{Links: "p-a-u-y", Stores: map[string]int64{"y": 1}, Requests: "y:0 u:0 u:0", Freshness: 1500 * time.Millisecond}
	strategytest.Run(t, "catt", nil, s).WantDecisions("steer", "u steer 0 y")
}
