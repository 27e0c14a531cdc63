package baselines

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"decider/internal/testkit/expect"
	"decider/strategytest"
)

// p - a - b - c - u
func TestPlacementOnAPath(t *testing.T) {
	for _, c := range []struct {
		strategy   string
		params     strategytest.Params
		requests   int
		copies     string
		hits, hops float64
	}{
		{"none", nil, 2, "", 0, 8},
		{"lce", nil, 2, "a:0 b:0 c:0", 1, 5},
		{"ccn", nil, 2, "a:0 b:0 c:0", 1, 5},
		{"merts", nil, 2, "a:0 b:0 c:0", 1, 5},
		{"voccn", nil, 2, "a:0 b:0 c:0", 1, 5},
		{"lcd", nil, 1, "a:0", 0, 4},
		{"lcd", nil, 2, "a:0 b:0", 1, 7},
		{"mcd", nil, 2, "b:0", 1, 7},
		{"mcd", nil, 4, "c:0", 3, 10},
		{"edge", nil, 2, "c:0", 1, 5},
		{"bernoulli", strategytest.Params{"p": 0}, 1, "", 0, 4},
		{"bernoulli", strategytest.Params{"p": 1}, 1, "a:0 b:0 c:0", 0, 4},
		{"betw", nil, 1, "b:0", 0, 4},
		{"betw", nil, 2, "b:0 c:0", 1, 6},
		{"betw", strategytest.Params{"ego": true}, 1, "a:0 b:0 c:0", 0, 4},
		{"cl4m", nil, 2, "b:0 c:0", 1, 6},
	} {
		t.Run(fmt.Sprint(c.strategy, c.params, c.requests), func(t *testing.T) {
			o := strategytest.Run(t, c.strategy, c.params, strategytest.Scenario{
				Links: "p-a-b-c-u", Stores: map[string]int64{"a": 1, "b": 1, "c": 1}, Requests: strings.Repeat("u:0 ", c.requests),
			})
			o.WantCopies(c.copies)
			o.Want("hits", c.hits)
			o.Want("total_hops", c.hops)
		})
	}
}

func TestTiedBetweenness(t *testing.T) {
	tied := strategytest.Scenario{Links: "p-a-b-u", Stores: map[string]int64{"a": 1, "b": 1}, Requests: "u:0"}
	strategytest.Run(t, "betw", nil, tied).WantCopies("a:0 b:0")
	strategytest.Run(t, "cl4m", nil, tied).WantCopies("b:0")
}

func TestMCDKeepsACopyWhoseMoveIsLost(t *testing.T) {
	strategytest.Run(t, "mcd", nil, strategytest.Scenario{
		Links: "p-a-b", Stores: map[string]int64{"a": 1, "b": 1}, Requests: "b:0 b:0",
		Outages: []strategytest.Outage{{Of: "a-b", At: 2001500 * time.Microsecond}},
	}).WantCopies("a:0")
}

func TestRandomAdmissionsHaveTheirProbabilities(t *testing.T) {
	path := strategytest.Scenario{Links: "p-a-b-c", Stores: map[string]int64{"a": 3000, "b": 6000, "c": 3000}, Requests: expect.EachOnce("c")}
	expect.Shares(t, strategytest.Run(t, "bernoulli", strategytest.Params{"p": 0.2}, path), map[string]float64{"a": 0.2, "b": 0.2, "c": 0.2})

	o := strategytest.Run(t, "random-choice", nil, path)
	expect.Shares(t, o, map[string]float64{"a": 1. / 3, "b": 1. / 3, "c": 1. / 3})
	o.Want("admissions", expect.Draws)

	// a: 12/(2·3) · 1/3; b: 9/(2·6) · 2/3; c: 3/(2·3) · 3/3.
	expect.Shares(t, strategytest.Run(t, "probcache", strategytest.Params{"window": 2}, path), map[string]float64{"a": 2. / 3, "b": 0.5, "c": 0.5})
}

func TestProbCacheFormula(t *testing.T) {
	expect.Near(t, "30/100 · 1/3", (&probCache{Window: 10}).probability(10, 20, 1, 3), 0.1, 1e-12)
	expect.Near(t, "20/100 · 8/27", (&probCache{Window: 10, Journal: true}).probability(10, 10, 2, 3), 0.0592592593, 1e-9)
}

// p - a - b - c - u
//
//	|       |
//	z - w   y
func TestNearestReplica(t *testing.T) {
	s := strategytest.Scenario{Links: "p-a-b-c-u c-y a-z-w", Stores: map[string]int64{"y": 1, "w": 2, "u": 2}, Requests: "y:0 w:1 u:0 u:1"}
	o := strategytest.Run(t, "nearest-replica", nil, s)
	// The copy at w is farther from u than the producer is.
	o.WantDecisions("steer", "u steer 0 y")
	o.WantCopies("y:0 w:1 u:0,1")
	o.Want("total_hops", 4+3+2+4)

	s.Outages = []strategytest.Outage{{Of: "y", At: 2 * time.Second}}
	strategytest.Run(t, "nearest-replica", nil, s).Want("steered", 0)

	s.Outages, s.Freshness = nil, time.Second
	strategytest.Run(t, "nearest-replica", nil, s).Want("steered", 0)
}
