package baselines

import (
	"strings"
	"testing"
	"time"

	"decider/strategytest"
)

// p - a - b - u, with a file of 8 segments.
func TestWaveDoublesWhatItHandsDown(t *testing.T) {
	for passes, want := range []string{1: "a:0", 2: "a:0,1,2 b:0", 3: "a:0,1,2,3,4,5,6 b:0,1,2", 4: "a:0,1,2,3,4,5,6,7 b:0,1,2,3,4,5,6"} {
		if passes > 0 {
			strategytest.Run(t, "wave", nil, strategytest.Scenario{
				Links: "p-a-b-u", Stores: map[string]int64{"a": 8, "b": 8}, Size: 8, Segment: 1, Requests: strings.Repeat("u:0 ", passes),
			}).WantCopies(want)
		}
	}
}

// p - a - u
func TestWaveEvictsFromTheEndOfTheOldestFileAndResumesThere(t *testing.T) {
	o := strategytest.Run(t, "wave", nil, strategytest.Scenario{
		Links: "p-a-u", Stores: map[string]int64{"a": 4}, Size: 4, Segment: 1, Requests: "u:0 u:0 u:1 u:2 u:0",
	})
	o.WantDecisions("evict", "a evict 2", "a evict 4")
	o.WantCopies("a:0,1,2,8")
}

// p - a - u
func TestKLRUNeedsKRequestsWithinItsMemory(t *testing.T) {
	for _, c := range []struct {
		params           strategytest.Params
		requests, copies string
	}{
		{strategytest.Params{"k": 1}, "u:0", "a:0"},
		{nil, "u:0", ""},
		{nil, "u:0 u:1 u:0", "a:0"},
		{nil, "u:0 u:1 u:2 u:0", ""},
		{strategytest.Params{"names": 1.5}, "u:0 u:1 u:2 u:0", "a:0"},
		{strategytest.Params{"k": 3}, "u:0 u:0", ""},
		{strategytest.Params{"k": 3}, "u:0 u:0 u:1 u:2 u:0", "a:0"},
	} {
		strategytest.Run(t, "k-lru", c.params, strategytest.Scenario{
			Links: "p-a-u", Stores: map[string]int64{"a": 2}, Requests: c.requests,
		}).WantCopies(c.copies)
	}
}

// p - a - u
//
//	|
//	b - c
func TestMPCSuggestsWhatIsPopularToNeighbours(t *testing.T) {
	run := func(requests int) *strategytest.Outcome {
		return strategytest.Run(t, "mpc", strategytest.Params{"threshold": 3}, strategytest.Scenario{
			Links: "p-a-u a-b-c", Stores: map[string]int64{"a": 1, "b": 1, "c": 1}, Requests: strings.Repeat("u:0 ", requests),
		})
	}
	run(2).WantCopies("")
	o := run(6)
	o.WantCopies("a:0 b:0")
	o.Want("pushes", 1)
	// p and a suggest, b accepts, and three requests later a suggests again.
	o.Want("notices", 4)
}

// p - a - b
//
//	|
//	c
func TestGreedyPlacementSavesTheMostHops(t *testing.T) {
	// Object 0 saves 0.7 hops at b, 0.6 at a and 0.5 at c. With it at b and c, a is left for 1.
	s := strategytest.Scenario{
		Links: "p-a-b a-c", Stores: map[string]int64{"a": 1, "b": 1, "c": 1}, Requests: "b:0 c:0 b:1 c:2",
		Demand: map[string][]float64{"b": {0.35, 0.15, 0.05}, "c": {0.25, 0.1, 0.1}},
	}
	for charged, packets := range map[bool]float64{false: 3, true: 8} {
		o := strategytest.Run(t, "greedy-placement", strategytest.Params{"charged": charged}, s)
		o.WantCopies("a:1 b:0 c:0")
		o.Want("hits", 3)
		o.Want("data_packets", packets)
	}
}

// p - a
func TestGreedyPlacementFollowsCountedDemand(t *testing.T) {
	o := strategytest.Run(t, "greedy-placement", strategytest.Params{"period": 3500 * time.Millisecond}, strategytest.Scenario{
		Links: "p-a", Stores: map[string]int64{"a": 1}, Requests: "a:0 a:0 a:1 a:1 a:0 a:1 a:1@8s",
	})
	o.WantDecisions("admit", "a admit 0", "a admit 1")
	o.Want("hits", 2)
}
