package decisions_test

import (
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

func TestAStaleCopyIsFetchedAgain(t *testing.T) {
	drawn := scenario{Links: "p-a", Stores: map[string]int64{"a": 1}, Requests: "a:0@1s a:0@2s a:0@3s a:0@4s", Freshness: 1500 * time.Millisecond}
	o := strategytest.Run(t, specOf(always{}), nil, drawn)
	o.Want("hits", 2)
	o.WantDecisions("admit", "a admit 0")
	// Two requests get Data one link's delay old, and two a second less the Interest's way.
	if age := o.Metric("age_ms"); age < 499.9 || age > 500.1 {
		t.Errorf("the mean age is %v ms, want 500", age)
	}
}

func TestThePeriodStartsAnewAtEachStore(t *testing.T) {
	drawn := path("a:0@1s b:0@2s b:0@3s")
	drawn.Freshness = 1500 * time.Millisecond
	strategytest.Run(t, specOf(always{}), nil, drawn).WantDecisions("hit", "a hit 0", "b hit 0")
}

// pushAt pushes object 0 from a to b at a set time.
type pushAt struct {
	always
	at time.Duration
}

func (s pushAt) Start(net *decisions.Network) error {
	net.Schedule(net.Nodes()[1], s.at, 0)
	return nil
}

func (pushAt) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) { act.Push(named(n, "b"), 0) }

func TestAPushedCopyKeepsItsSourcesStaleTime(t *testing.T) {
	for requests, hits := range map[string]float64{"a:0@1s b:0@2.5s": 1, "a:0@1s b:0@2.6s": 0} {
		drawn := path(requests)
		drawn.Freshness = 1500 * time.Millisecond
		strategytest.Run(t, specOf(pushAt{at: 2 * time.Second}), nil, drawn).Want("hits", hits)
	}
}

// The push reaches b while c's Interest is pending there. a's own request has been
// answered, and the link to the producer is down from then on.
func TestAPushAnswersAWaitingInterestOnlyIfItIsFresh(t *testing.T) {
	drawn := scenario{
		Links: "p-a p-b-c a-b", Stores: map[string]int64{"a": 1, "b": 1, "c": 1}, Requests: "a:0@1s c:0@1.5s a:1@3s",
		Outages: []strategytest.Outage{{Of: "p-b"}},
	}
	s := specOf(pushAt{at: 2 * time.Second})
	drawn.Freshness = 900 * time.Millisecond
	o := strategytest.Run(t, s, nil, drawn)
	o.Want("timeouts", 1)
	o.WantCopies("a:1 b:0")

	drawn.Freshness, drawn.Requests = 1500*time.Millisecond, "a:0@1s c:0@1.5s c:0@2.4s c:0@2.6s"
	o = strategytest.Run(t, s, nil, drawn)
	// The copy that went on to c is stale with its source, at 2.502 s.
	o.WantDecisions("hit", "c hit 0")
	o.Want("timeouts", 1)
}

func TestWhatAStrategySeesOfFreshness(t *testing.T) {
	drawn := path("b:0@1s b:0@2s")
	drawn.Freshness = 1500 * time.Millisecond
	o := strategytest.Run(t, specOf(afterHit{do: func(n *decisions.Node, _ *decisions.Actions) {
		left, age := n.FreshFor(0).Round(time.Millisecond), n.Age(0).Round(time.Millisecond)
		if !n.Fresh(0) || left != 504*time.Millisecond || age != 998*time.Millisecond {
			t.Errorf("fresh for %v, at an age of %v", left, age)
		}
	}}), nil, drawn)
	o.Want("hits", 1)
}
