package cdbpc

import (
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/testkit/expect"
	"decider/strategytest"
)

func TestCDBPCFormulas(t *testing.T) {
	expect.Near(t, "exp(-2/4 · 0.5)", concentration(2, 4, 0.5), 0.7788007831, 1e-9)
	expect.Near(t, "the concentration at a requester", concentration(2, 0, 0.5), 0, 0)
	expect.Near(t, "0.1 · 0.4 / 0.2", admission(0.1, 0.6, 0.2), 0.2, 1e-12)
	expect.Near(t, "0.9 · 0.4 / 0.2, capped", admission(0.9, 0.6, 0.2), 1, 0)
	expect.Near(t, "admission without a gradient", admission(0.9, 0.6, 0), 0, 0)
}

// line is p - a - b - c - d. With a period of 1 s, each node diffuses once between
// the two requests.
func line(caches map[string]int64) strategytest.Scenario {
	return strategytest.Scenario{Links: "p-a-b-c-d", Stores: caches, Popularity: []float64{1}, Requests: "a:0 a:0"}
}

func TestCDBPCLearnsDistancesFromPassingPackets(t *testing.T) {
	strategy, s := &cdbpc{Period: time.Hour}, line(nil)
	s.Requests = "c:0"
	o := strategytest.Run(t, decisions.Spec{Name: "cdbpc", New: func() decisions.Strategy { return strategy }}, nil, s)
	for name, want := range map[string]float64{
		"p": 1,
		"a": 0.7788007831, // exp(-1/2 · 2/4)
		"b": 0.3678794412, // exp(-2/1 · 2/4)
		"c": 0,
		"d": 0.7788007831, // exp(-5/5 · 1/4)
	} {
		expect.Near(t, "the concentration at "+name, strategy.concentrationAt(o.Node(name), 0), want, 1e-9)
	}
}

func TestCDBPCDiffusesAheadOfRequests(t *testing.T) {
	s := line(map[string]int64{"a": 1, "b": 1, "c": 1, "d": 1})
	s.Requests = "a:0 d:0"
	o := strategytest.Run(t, "cdbpc", nil, s)
	o.WantCopies("a:0 b:0 c:0 d:0")
	o.WantDecisions("push", "a push 0 b", "b push 0 c", "c push 0 d")
	o.Want("diffusions", 1)
	o.Want("local_hits", 1)
	o.Want("pushes_used", 1)
	o.Want("data_packets", 1+3)
}

func TestCDBPCCopiesTravelOnUncached(t *testing.T) {
	// On arrival b has 0.905 against c's 0.607, c 0.819 against d's 0.779, and d 0.861
	// against c's 0.819. Then c is the lowest, and drops the copy.
	s := line(map[string]int64{"a": 1})
	o := strategytest.Run(t, "cdbpc", strategytest.Params{"period": "1s"}, s)
	o.WantDecisions("push", "a push 0 b", "b push 0 c", "c push 0 d", "d push 0 c")
	o.WantCopies("a:0")

	strategytest.Run(t, "cdbpc", strategytest.Params{"period": "1s", "hop_limit": 2}, s).WantDecisions("push", "a push 0 b", "b push 0 c")
	strategytest.Run(t, "cdbpc", strategytest.Params{"period": "1s"}, line(map[string]int64{"a": 1, "d": 1})).Want("pushes_used", 0)
}

func TestCDBPCThreshold(t *testing.T) {
	// b lies 1 - exp(-2/4) = 0.393 below a, or 1 - exp(-2) = 0.865 by raw degree.
	s := line(map[string]int64{"a": 1})
	strategytest.Run(t, "cdbpc", strategytest.Params{"period": "1s", "threshold": 0.39}, s).Want("diffusions", 1)
	strategytest.Run(t, "cdbpc", strategytest.Params{"period": "1s", "threshold": 0.40}, s).Want("diffusions", 0)
	strategytest.Run(t, "cdbpc", strategytest.Params{"period": "1s", "threshold": 0.86, "raw_degree": true}, s).Want("diffusions", 1)
}

func TestCDBPCOriginsDiffuseOnlyIfAsked(t *testing.T) {
	s := line(map[string]int64{"a": 1, "b": 1, "c": 1, "d": 1})
	s.Requests = "d:0"
	strategytest.Run(t, "cdbpc", nil, s).Want("hits", 0)
	strategytest.Run(t, "cdbpc", strategytest.Params{"origins_diffuse": true}, s).Want("local_hits", 1)
}

// p - a
//
//	\ /
//	 b    whose Interest is lost on its link to p
func TestCDBPCPushAnswersAPendingInterest(t *testing.T) {
	o := strategytest.Run(t, "cdbpc", nil, strategytest.Scenario{
		Links: "p-a-b-p", Stores: map[string]int64{"a": 1}, Popularity: []float64{1}, Requests: "a:0 b:0 a:0",
		Outages: []strategytest.Outage{{Of: "p-b"}},
	})
	o.Want("hits", 2)
	o.Want("pushes_used", 1)
	o.Want("retransmissions", 0)
}

func TestCDBPCAdmitsByPopularity(t *testing.T) {
	// N = 3. At a, CC = exp(-1) and Δ1 = 1 - CC, so it caches with p. At b, CC = 0: it
	// caches with p where a did, and with p / (1 - exp(-1)) elsewhere.
	popularity := make([]float64, expect.Draws)
	for o := range popularity {
		popularity[o] = 0.4
	}
	expect.Shares(t, strategytest.Run(t, "cdbpc", strategytest.Params{"period": "1h", "threshold": 2}, strategytest.Scenario{
		Links: "p-a-b", Stores: map[string]int64{"a": expect.Draws, "b": expect.Draws}, Popularity: popularity, Requests: expect.EachOnce("b"),
	}), map[string]float64{"a": 0.4, "b": 0.4*0.4 + 0.6*0.6328})
}

func TestCDBPCDrawsByPopularity(t *testing.T) {
	for _, popularity := range [][]float64{{0.75, 0.25}, nil} {
		pushes := strategytest.Run(t, "cdbpc", strategytest.Params{"period": "50ms"}, strategytest.Scenario{
			Links: "p-a-b", Stores: map[string]int64{"a": 2}, Popularity: popularity, Requests: strings.Repeat("a:0 a:1 a:0 a:0 ", 25) + "a:0@200s",
		}).Decisions("push")
		late := strings.Join(pushes[len(pushes)-expect.Draws:], ",")
		expect.Near(t, "object 0's share of pushes", float64(strings.Count(late, "push 0"))/expect.Draws, 0.75, 0.04)
	}
}

func TestCDBPCRelativePopularity(t *testing.T) {
	for name, known := range map[string][]float64{"known": {0.2, 0.6, 0.2}, "counted": nil} {
		strategy, s := &cdbpc{Period: time.Hour, Relative: true}, line(nil)
		s.Popularity, s.Requests = known, "a:0 a:1 a:1 a:1 a:2"
		strategytest.Run(t, decisions.Spec{Name: "cdbpc", New: func() decisions.Strategy { return strategy }}, nil, s)
		expect.Near(t, name+" p of the top object", strategy.popularity(1), 1, 0)
		expect.Near(t, name+" p of another", strategy.popularity(0), 1./3, 1e-12)
	}
}
