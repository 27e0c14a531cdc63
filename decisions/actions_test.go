package decisions_test

import (
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

type scenario = strategytest.Scenario

func specOf(s decisions.Strategy) decisions.Spec {
	return decisions.Spec{Name: "trial", New: func() decisions.Strategy { return s }}
}

// path is p - a - b - c, in which a and b have room for one object each.
func path(requests string) scenario {
	return scenario{Links: "p-a-b-c", Stores: map[string]int64{"a": 1, "b": 1}, Requests: requests}
}

func named(n *decisions.Node, name string) *decisions.Node {
	for _, other := range n.Network().Nodes() {
		if other.Name() == name {
			return other
		}
	}
	panic("no node " + name)
}

type always struct{}

func (always) Admit(*decisions.Node, *decisions.Data) bool { return true }

type afterHit struct {
	always
	do func(*decisions.Node, *decisions.Actions)
}

func (s afterHit) AfterHit(n *decisions.Node, _ *decisions.Interest, act *decisions.Actions) {
	s.do(n, act)
}

func wantError(t *testing.T, s decisions.Strategy, drawn scenario, want ...string) {
	t.Helper()
	_, err := strategytest.Try(t, specOf(s), nil, drawn)
	for _, part := range want {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("want an error with %q, got %v", part, err)
		}
	}
}

func TestIllegalActionsNameTheStrategyNodeAndTime(t *testing.T) {
	type (
		node    = *decisions.Node
		actions = *decisions.Actions
	)
	for want, do := range map[string]func(node, actions){
		`dropped object 1 at "a", which does not hold it`: func(n node, _ actions) { n.Drop(1) },
		`dropped object -1 at "a"`:                        func(n node, _ actions) { n.Drop(-1) },
		`pushed to "c", which is not a neighbour of "a"`:  func(n node, act actions) { act.Push(named(n, "c"), 0) },
		"pushed to a nil node":                            func(_ node, act actions) { act.Push(nil, 0) },
		"pushed object 1, which the node does not hold":   func(n node, act actions) { act.Push(named(n, "b"), 1) },
		"pushed object -1, which the node does not hold":  func(n node, act actions) { act.Push(named(n, "b"), -1) },
		`sent a notice to "a", which is not a neighbour`:  func(n node, act actions) { act.Notify(n, 0) },
		"sent a notice about object 7":                    func(n node, act actions) { act.Notify(named(n, "b"), 7) },
		"fetched object 7, which does not exist":          func(_ node, act actions) { act.Fetch(7) },
		"called PassOn with no Data in hand":              func(n node, act actions) { act.PassOn(named(n, "b")) },
		"set a timer, but has no OnTimer method":          func(_ node, act actions) { act.Schedule(time.Second, 0) },
		"called NewField outside Start":                   func(n node, _ actions) { decisions.NewField[int](n.Network(), 0, 0) },
		"called NewTable outside Start":                   func(n node, _ actions) { decisions.NewTable[int](n.Network()) },
		"called Node.Reserve outside Start":               func(n node, _ actions) { n.Reserve(1) },
		`cost of a link to "c"`:                           func(n node, _ actions) { n.LinkCost(named(n, "c")) },
		"panic: oops":                                     func(node, actions) { panic("oops") },
	} {
		wantError(t, afterHit{do: do}, path("a:1 a:0 a:0"), `strategy trial at node "a", time 3.000000000s, event Interest: `, want)
	}
}

// noVictim leaves a store over capacity.
type noVictim struct{ always }

func (s noVictim) Replacement(*decisions.Node) decisions.Policy { return s }
func (noVictim) Insert(decisions.Entry)                         {}
func (noVictim) Use(decisions.Entry)                            {}
func (noVictim) Remove(decisions.Entry)                         {}
func (noVictim) Victim() int                                    { return 5 }

type dropsOnStore struct{ always }

func (dropsOnStore) OnStore(n *decisions.Node, e decisions.Entry) { n.Drop(e.Object) }
func (dropsOnStore) OnRemove(*decisions.Node, decisions.Entry)    {}

type starter struct {
	always
	start func(*decisions.Network) error
}

func (s starter) Start(net *decisions.Network) error { return s.start(net) }

func (starter) OnTimer(*decisions.Node, int, *decisions.Actions) {}

type badStreams struct{ always }

func (badStreams) StreamRequests() decisions.StreamRequests {
	return decisions.StreamRequests{Mode: decisions.Batched}
}

func TestOtherBreachesOfTheContract(t *testing.T) {
	wantError(t, noVictim{}, path("a:0 a:1"), `strategy trial at node "a", time 2.002`, "over capacity", "slot 5")
	wantError(t, dropsOnStore{}, path("a:0"), `strategy trial at node "a", time 1.002`, "while a store was changing")
	wantError(t, badStreams{}, path(""), "strategy trial", "not a valid setting")
	wantError(t, starter{start: func(net *decisions.Network) error {
		net.Nodes()[1].Reserve(2)
		return nil
	}}, path(""), "strategy trial, time 0.000000000s, event start", `reserved 2 bytes at "a", over its capacity of 1`)
	wantError(t, starter{start: func(net *decisions.Network) error {
		net.Schedule(net.Nodes()[1], -1, 0)
		return nil
	}}, path(""), "it must be in the future")
}

func TestPushesAreRealPackets(t *testing.T) {
	s, drawn := afterHit{do: func(n *decisions.Node, act *decisions.Actions) { act.Push(named(n, "b"), 0) }}, path("a:0 a:0")
	o := strategytest.Run(t, specOf(s), nil, drawn)
	o.WantCopies("a:0 b:0")
	o.Want("data_packets", 2)

	drawn.Outages = []strategytest.Outage{{Of: "a-b"}}
	o = strategytest.Run(t, specOf(s), nil, drawn)
	o.WantCopies("a:0")
	o.Want("drops", 1)
}
