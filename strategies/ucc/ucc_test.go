package ucc

import (
	"math"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

type (
	params = strategytest.Params
	stores = map[string]int64
	demand = map[string][]float64
)

// cdn has the paper's costs.
//
//	       o
//	       |
//	a     core     c
//	 \   /    \   /
//	   s ------ t
//	 /
//	b
func cdn(caches stores, requests string) strategytest.Scenario {
	return strategytest.Scenario{
		Links: "o-core-s-t-core s-a s-b t-c", Stores: caches, Requests: requests, PeerCost: 0.3,
		Costs: map[string]float64{"o-core": 0.3, "core-s": 0.3, "core-t": 0.3, "s-t": 0.1, "s-a": 0.1, "s-b": 0.1, "t-c": 0.1},
		Tiers: map[string]decisions.Tier{
			"o": decisions.OriginTier, "core": decisions.CoreTier, "s": decisions.StationTier, "t": decisions.StationTier,
			"a": decisions.DeviceTier, "b": decisions.DeviceTier, "c": decisions.DeviceTier,
		},
	}
}

func TestSourceOrder(t *testing.T) {
	sources, costs := []string{"a", "s", "t", "b", "core"}, []float64{0, 0.1, 0.2, 0.3, 0.4, 0.7}
	for first, cost := range costs {
		s := cdn(stores{}, "a:0 b:0 c:0 a:0")
		for _, name := range sources[first:] {
			s.Stores[name] = 1
		}
		s.Warmup = 3500 * time.Millisecond
		o := strategytest.Run(t, "ucc", nil, s)
		o.Want("admissions", 0)
		o.Want("link_cost", cost)
		if got := strings.Count(o.Copies(), ":"); got != len(s.Stores) {
			t.Errorf("the copies are %q, and every store should have one", o.Copies())
		}
	}
}

func TestUtilityByHand(t *testing.T) {
	strategy, s := &ucc{Refresh: time.Second, Demand: "known"}, cdn(nil, "")
	s.Size, s.Demand = 2, demand{"a": {0.5}, "b": {0.3}, "c": {0.2}}
	o := strategytest.Run(t, decisions.Spec{Name: "ucc", New: func() decisions.Strategy { return strategy }}, nil, s)
	strategy.load(0, strategy.net.MeanSize())
	for name, fall := range map[string]float64{
		"core": 1 * (0.7 - 0.4),
		"s":    0.8*(0.7-0.1) + 0.2*(0.7-0.2),
		"a":    0.5*0.7 + 0.3*(0.7-0.3),
		"c":    0.2 * 0.7,
	} {
		if got := strategy.utilityAt(o.Node(name)); math.Abs(got-2*fall) > 1e-12 {
			t.Errorf("the utility at %s is %v, want %v", name, got, 2*fall)
		}
	}
}

func TestANewcomerMustBeatAllThatItDisplaces(t *testing.T) {
	// The two small entries are worth 2 · 0.3 · 0.7, and the large one d · 0.7 · 2.
	for d, copies := range map[float64]string{0.29: "a:0,1", 0.3: "a:0,1", 0.31: "a:2"} {
		s := cdn(stores{"a": 2}, "a:0 a:1 a:2")
		s.Sizes, s.Demand = []int64{1, 1, 2}, demand{"a": {0.3, 0.3, d}}
		strategytest.Run(t, "ucc", nil, s).WantCopies(copies)
	}
}

func TestEqualUtilitiesGoByLRU(t *testing.T) {
	s := cdn(stores{"a": 2}, "a:0 a:1 a:0 a:2")
	s.Demand = demand{"a": {0.2, 0.2, 0.6}}
	strategytest.Run(t, "ucc", nil, s).WantCopies("a:0,2")
}

func TestCountedDemand(t *testing.T) {
	s := cdn(stores{"a": 1}, "a:0 a:1 a:1")
	s.Demand = demand{"a": {0.9, 0.1}}
	strategytest.Run(t, "ucc", nil, s).WantCopies("a:0")
	strategytest.Run(t, "ucc", params{"demand": "counted"}, s).WantCopies("a:1")
}

func TestDevicesLeaveAndJoin(t *testing.T) {
	s := cdn(stores{"b": 1}, "b:0 a:0@3s a:0@6s")
	s.Outages = []strategytest.Outage{{Of: "b", At: 2500 * time.Millisecond, For: 2 * time.Second}}
	o := strategytest.Run(t, "ucc", nil, s)
	o.WantDecisions("steer", "s steer 0 b")
	o.Want("link_cost", (0.7+0.7+0.3)/3)
	o.Want("refreshes", 2)

	// Only b wants object 0. The station gives it up once a refresh has seen b leave.
	s = cdn(stores{"s": 1}, "b:0 a:1@4s")
	s.Demand, s.Outages = demand{"a": {0, 0.2}, "b": {0.8}}, []strategytest.Outage{{Of: "b", At: 2500 * time.Millisecond}}
	strategytest.Run(t, "ucc", nil, s).WantCopies("s:1")
	strategytest.Run(t, "ucc", params{"refresh": "1h"}, s).WantCopies("s:0")
}

func TestSignalling(t *testing.T) {
	s := cdn(stores{"core": 1000, "s": 1000, "a": 1000}, "a:0 a:0")
	s.Size = 1000
	// One look-up of three messages and two orders to cache; the local hit is free.
	strategytest.Run(t, "ucc", nil, s).Want("signalling_share", 5*40./2000)
}

func TestBaselines(t *testing.T) {
	all := stores{"core": 1, "s": 1, "t": 1, "a": 1, "b": 1, "c": 1}
	for name, c := range map[string]struct {
		strategy         string
		stores           stores
		requests, copies string
	}{
		"a miss fills the path":            {"clru", all, "a:0", "core:0 s:0 a:0"},
		"not what the station has":         {"clru", stores{"s": 1, "b": 1}, "a:0 b:0", "s:0"},
		"not what a peer has":              {"clru", stores{"a": 1, "b": 1}, "a:0 b:0", "a:0"},
		"not what another station has":     {"clru", all, "a:0 c:0", "core:0 s:0 a:0 c:0"},
		"one request is not enough":        {"bloom", all, "a:0", "a:0"},
		"two are":                          {"bloom", stores{"core": 1, "s": 1}, "a:0 b:0", "core:0 s:0"},
		"a peer's Data passes the station": {"bloom", all, "a:0 b:0", "a:0"},
		"LRU forgets a used entry":         {"clru", stores{"a": 5}, "a:0 a:0 a:1 a:2 a:3 a:4 a:5", "a:1,2,3,4,5"},
		"LRU(m) protects it":               {"clru-m", stores{"a": 5}, "a:0 a:0 a:1 a:2 a:3 a:4 a:5", "a:0,2,3,4,5"},
	} {
		t.Run(name, func(t *testing.T) {
			strategytest.Run(t, c.strategy, nil, cdn(c.stores, c.requests)).WantCopies(c.copies)
		})
	}
}

func TestAFlatNetworkIsRefused(t *testing.T) {
	_, err := strategytest.Try(t, "ucc", nil, strategytest.Scenario{Links: "p-a"})
	if err == nil || !strings.Contains(err.Error(), "mobile-cdn") {
		t.Errorf("got %v", err)
	}
}

func TestAStaleCopyIsNoSource(t *testing.T) {
	s := cdn(stores{"t": 1}, "c:0 a:0 a:0")
	s.Freshness = 1500 * time.Millisecond
	strategytest.Run(t, "ucc", nil, s).WantDecisions("steer", "s steer 0 t")
}

func TestADeviceChangesStation(t *testing.T) {
	// c begins at t, and can serve s's users only once it has lost t.
	s := cdn(stores{"c": 1}, "c:0 a:0 b:0")
	s.Links += " s-c"
	s.Outages = []strategytest.Outage{{Of: "t-c", At: 2500 * time.Millisecond}}
	for _, strategy := range []string{"ucc", "clru"} {
		o := strategytest.Run(t, strategy, nil, s)
		o.WantDecisions("steer", "s steer 0 c")
		o.Want("hits", 1)
	}
}
