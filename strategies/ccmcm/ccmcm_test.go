package ccmcm

import (
	"math"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

type (
	params = strategytest.Params
	stores = map[string]int64
)

// area has the centre c. A store of 3,000 bytes, less its index, holds two objects.
// Object 0 is the most popular.
//
//	    n
//	    |
//	p - c - u
//	    |
//	    m
func area(caches stores, requests string, outages ...strategytest.Outage) strategytest.Scenario {
	return strategytest.Scenario{
		Links: "p-c-u c-n c-m", Stores: caches, Requests: requests, Outages: outages,
		Size: 1000, Popularity: []float64{0.4, 0.3, 0.15, 0.1, 0.05},
	}
}

var (
	roomy = stores{"c": 3000, "n": 3000}
	tight = stores{"c": 3000, "n": 1500}
	both  = stores{"c": 3000, "n": 3000, "m": 3000}
)

func TestFormulas(t *testing.T) {
	if got := rate(0.8, 0.2, 0.5); got != (suitability{false, 4}) {
		t.Errorf("Stab / Rep is %v", got)
	}
	ranked := []suitability{rate(0.5, 0, 0), rate(1, 0, 0.5), rate(1, 0, 1), rate(1, 0.01, 1), rate(0.5, 0.01, 1)}
	for i := 1; i < len(ranked); i++ {
		if !ranked[i-1].beats(ranked[i]) || ranked[i].beats(ranked[i-1]) {
			t.Errorf("%v should beat %v", ranked[i-1], ranked[i])
		}
	}
	// Of the period from 10 to 20, the link is down from 10 to 12 and from 19 on.
	h := &linkHistory{[]outage{{1, 2}, {8, 12}, {19, math.MaxInt64}}}
	if got := h.upShare(20, 10); math.Abs(got-0.7) > 1e-12 {
		t.Errorf("Stab is %v, want 0.7", got)
	}
}

func TestOnlyTheCentreCaches(t *testing.T) {
	s := area(stores{"a": 3000, "c": 3000, "u": 3000}, "u:0")
	s.Links = "p-a-c-u c-n"
	o := strategytest.Run(t, "ccmcm", nil, s)
	o.WantCopies("c:0")
	if got := o.Node("c").Capacity(); got != 2970 {
		t.Errorf("the content area has %d bytes, want 99 %% of the store", got)
	}
}

func TestMigrationAndRedirect(t *testing.T) {
	o := strategytest.Run(t, "ccmcm", nil, area(roomy, "u:0 u:2 u:1 u:2"))
	o.WantCopies("c:0,1 n:2")
	o.WantDecisions("steer", "c steer 2 n")
	o.Want("migrations", 1)
	o.Want("index_hits", 1)
	o.Want("total_hops", 4*2)

	strategytest.Run(t, "ccmcm", params{"order": "lru"}, area(roomy, "u:0 u:2 u:1")).WantCopies("c:1,2 n:0")
}

func TestNoRedirectToAStaleCopy(t *testing.T) {
	s := area(roomy, "u:0 u:2 u:1 u:2")
	s.Freshness = 1500 * time.Millisecond
	strategytest.Run(t, "ccmcm", nil, s).Want("steered", 0)
}

func TestMigrationRepeatsUntilUnderTheThreshold(t *testing.T) {
	s := area(roomy, "u:1 u:2 u:0")
	s.Sizes = []int64{2000, 1000, 1000}
	strategytest.Run(t, "ccmcm", nil, s).WantCopies("c:0 n:1,2")
}

func TestAnObjectLessPopularThanTheNeighboursIsDropped(t *testing.T) {
	o := strategytest.Run(t, "ccmcm", nil, area(tight, "u:1 u:0 u:4 u:3"))
	o.WantCopies("c:0,3 n:1")
	o.Want("migrations", 1)
}

// worn is the scheme with a node that has evicted before the first request.
type worn struct {
	scheme
	node string
}

func (w *worn) Start(net *decisions.Network) error {
	err := w.scheme.Start(net)
	for _, n := range net.Nodes() {
		if n.Name() == w.node {
			w.at(n).countReplaced(decisions.Entry{Size: 500})
		}
	}
	return err
}

func wornAt(node string) (*worn, decisions.Spec) {
	w := &worn{scheme{Threshold: 0.9, TakeBack: "threshold", Period: time.Hour, IndexShare: 0.01, IndexEntry: 0.001}, node}
	return w, decisions.Spec{Name: "ccmcm", New: func() decisions.Strategy { return w }}
}

func TestChoiceOfNeighbour(t *testing.T) {
	const spread = "u:0 u:4 u:3 u:2"
	strategytest.Run(t, "ccmcm", nil, area(both, spread)).WantCopies("c:0,2 n:4 m:3")

	_, spec := wornAt("n")
	strategytest.Run(t, spec, nil, area(both, spread)).WantCopies("c:0,2 m:3,4")

	strategytest.Run(t, "ccmcm", nil, area(both, spread+" u:1")).WantCopies("c:0,1 n:2,4 m:3")
	flaky := strategytest.Outage{Of: "c-n", At: 4500 * time.Millisecond, For: 200 * time.Millisecond}
	strategytest.Run(t, "ccmcm", nil, area(both, spread+" u:1", flaky)).WantCopies("c:0,1 n:4 m:2,3")
}

func TestDuplicates(t *testing.T) {
	t.Run("the centre drops a less popular one, and indexes the other", func(t *testing.T) {
		o := strategytest.Run(t, "ccmcm", nil, area(roomy, "u:0 u:1 n:1 u:2 u:1"))
		o.WantCopies("c:0,2 n:1")
		o.Want("duplicates_removed", 1)
		o.Want("migrations", 0)
		o.Want("index_hits", 1)
	})
	t.Run("the neighbour drops a more popular one, which does not raise its Rep", func(t *testing.T) {
		w, spec := wornAt("")
		o := strategytest.Run(t, spec, nil, area(roomy, "u:0 u:1 n:0 u:2"))
		o.WantCopies("c:0,2 n:1")
		o.Want("duplicates_removed", 1)
		if n, c := w.at(o.Node("n")).replacementRate(), w.at(o.Node("c")).replacementRate(); n != 0 || c != 1000./2970 {
			t.Errorf("Rep is %v at n and %v at c", n, c)
		}
	})
	for busier, copies := range map[string]string{"n": "c:0,2 m:1", "m": "c:0,2 n:1"} {
		t.Run("of two neighbours the busier drops it: "+busier, func(t *testing.T) {
			_, spec := wornAt(busier)
			strategytest.Run(t, spec, nil, area(both, "u:0 u:1 n:1 m:1 u:2")).WantCopies(copies)
		})
	}
}

func TestAStaleIndexEntryFallsBack(t *testing.T) {
	// The copy of 2 is lost on its way to n. The store at a answers in the end.
	s := area(stores{"a": 3000, "c": 3000, "n": 3000}, "a:2 u:2 u:0 u:1 u:2",
		strategytest.Outage{Of: "c-n", At: 4007500 * time.Microsecond, For: 10 * time.Millisecond})
	s.Links = "p-a-x-c-u c-n"
	o := strategytest.Run(t, "ccmcm", nil, s)
	o.WantDecisions("fall-back", "n fall-back 2 c", "c fall-back 2")
	o.WantDecisions("hit", "a hit 2", "a hit 2")
	o.Want("index_hits", 0)
	o.Want("retransmissions", 0)
	o.WantCopies("a:2 c:0,2 n:1")
}

func TestANeighbourLeaves(t *testing.T) {
	away := strategytest.Outage{Of: "n", At: 3500 * time.Millisecond, For: 100 * time.Millisecond}
	for name, c := range map[string]struct {
		centre           int64
		requests, copies string
		takenBack        float64
	}{
		"room above the threshold is none":  {4000, "u:4 u:0 u:1 n:4", "c:0,1 n:4", 0},
		"nor does the more popular take it": {4000, "u:1 u:0 u:4 u:1", "c:0,1", 1},
		"it keeps the more popular":         {3000, "u:1 u:0 u:4 u:1", "c:0,1", 1},
		// n keeps 4 as an ordinary entry, and the index no longer leads there.
		"it lets the less popular go": {3000, "u:4 u:0 u:1 n:4", "c:0,1 n:4", 0},
	} {
		t.Run(name, func(t *testing.T) {
			w, spec := wornAt("")
			o := strategytest.Run(t, spec, params{"threshold": 0.7}, area(stores{"c": c.centre, "n": 3000}, c.requests, away))
			o.WantCopies(c.copies)
			o.Want("migrations", 1)
			o.Want("taken_back", c.takenBack)
			if left := w.at(o.Node("c")).index.order.Len(); left != 0 {
				t.Errorf("%d index entries are left", left)
			}
		})
	}
}

func TestACentreWithRoomTakesBack(t *testing.T) {
	away := strategytest.Outage{Of: "n", At: 3500 * time.Millisecond, For: 100 * time.Millisecond}
	s := area(stores{"c": 4000, "n": 3000}, "u:4 u:0 u:1 u:4", away)
	strategytest.Run(t, "ccmcm", params{"threshold": 0.7, "take_back": "capacity"}, s).WantCopies("c:0,1,4")

	// Making room for 1 moves both 4 and 3, which leaves room below the threshold for 4.
	s.Sizes = []int64{1000, 1500, 1000, 2000, 500}
	s.Requests = "u:4 u:3 u:1 u:4"
	o := strategytest.Run(t, "ccmcm", params{"threshold": 0.7}, s)
	o.WantCopies("c:1,4 n:3")
	o.Want("taken_back", 1)
}

func TestANewNeighbourHasBeenOutOfReach(t *testing.T) {
	var h linkHistory
	h.note(17, 10, true)
	if h.upShare(20, 10) < 0.299 || h.upShare(20, 10) > 0.301 {
		t.Errorf("Stab is %v, want 0.3", h.upShare(20, 10))
	}
}

func TestANeighbourEvictsAMigratedObject(t *testing.T) {
	o := strategytest.Run(t, "ccmcm", nil, area(tight, "u:4 u:3 u:2 u:1 u:4"))
	o.WantDecisions("notify", "n notify 4 c")
	o.Want("steered", 0)

	o = strategytest.Run(t, "ccmcm", nil, area(tight, "u:1 u:0 u:4 n:0"))
	o.WantCopies("c:0,1 n:0")
	o.Want("taken_back", 1)
}

func TestAFullIndexForgetsTheLeastPopular(t *testing.T) {
	oneEntry := params{"index_entry": 0.03}
	o := strategytest.Run(t, "ccmcm", oneEntry, area(roomy, "u:4 u:3 u:2 u:1 u:3 u:4"))
	o.WantDecisions("steer", "c steer 3 n")

	// Its flag is cleared, so n says nothing of 4 when it leaves.
	strategytest.Run(t, "ccmcm", oneEntry, area(roomy, "u:4 u:3 u:2 u:1", strategytest.Outage{Of: "n", At: 5 * time.Second})).
		WantDecisions("notify", "c notify 4 n", "n notify 3 c")
}
