package decisions_test

import (
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// controller acts once, at time 0, and admits nothing.
type controller struct {
	do func(*decisions.Node, *decisions.Actions)
}

func (controller) Admit(*decisions.Node, *decisions.Data) bool { return false }

func (controller) Start(net *decisions.Network) error {
	net.Schedule(net.Nodes()[0], 0, 0)
	return nil
}

func (s controller) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) { s.do(n, act) }

func placing(at string, charge decisions.Charge, objects ...decisions.Object) controller {
	return controller{func(n *decisions.Node, act *decisions.Actions) {
		for _, o := range objects {
			act.Place(named(n, at), o, charge)
		}
	}}
}

func TestAFreeCopyIsThereForARequestAtTimeZero(t *testing.T) {
	o := strategytest.Run(t, specOf(placing("b", decisions.Free, 0)), nil, path("b:0@0s"))
	o.Want("hits", 1)
	o.Want("data_packets", 0)
}

func TestAChargedCopyTakesTimeAndCanBeLost(t *testing.T) {
	s, drawn := specOf(placing("b", decisions.Charged, 0)), path("c:0")
	o := strategytest.Run(t, s, nil, drawn)
	o.WantCopies("b:0")
	o.Want("data_packets", 2+1)
	o.Want("pushes", 1)
	o.Want("pushes_used", 1)

	strategytest.Run(t, s, nil, path("b:0@1ms")).Want("hits", 0)

	drawn.Outages = []strategytest.Outage{{Of: "a-b", For: 500 * time.Millisecond}}
	strategytest.Run(t, s, nil, drawn).WantCopies("")
}

func TestChargedCopiesDoNotOverflowAQueue(t *testing.T) {
	var objects []decisions.Object
	for o := range decisions.Object(1000) {
		objects = append(objects, o)
	}
	o := strategytest.Run(t, specOf(placing("a", decisions.Charged, objects...)), nil,
		scenario{Links: "p-a", Stores: map[string]int64{"a": 1000}, Requests: "a:999"})
	o.Want("admissions", 1000)
}

func TestPlacingEvicts(t *testing.T) {
	o := strategytest.Run(t, specOf(placing("b", decisions.Free, 0, 1, 1)), nil, path("c:1"))
	o.WantCopies("b:1")
	o.WantDecisions("evict", "b evict 0")
}

func TestIllegalPlacements(t *testing.T) {
	wantError(t, placing("c", decisions.Free, 0), path("c:0"), `at "c", whose store has 0`)
	wantError(t, placing("b", decisions.Free, 7), path("c:0"), "object 7, which does not exist")
	wantError(t, placing("b", 5, 0), path("c:0"), "charge 5")
}
