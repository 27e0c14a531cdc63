package dcds

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/internal/testkit/expect"
	_ "decider/strategies/baselines"
	"decider/strategytest"
)

func TestDCDSFormulas(t *testing.T) {
	expect.Near(t, "1 + 4 + 9 + 16", sumOfSquares(4), 30, 0)
	expect.Near(t, "5/30", edgeProbability(2, 4), 0.1666666667, 1e-9)
	expect.Near(t, "video at the last node", edgeProbability(4, 4), 1, 0)
	expect.Near(t, "1 - 9/30", progressiveProbability(3, 4), 0.7, 1e-12)
	expect.Near(t, "a small object on a path of 1", progressiveProbability(1, 1), 0, 0)
}

// routersOnly makes a video's place certain on a path of one link, and at the last node of any.
var routersOnly = strategytest.Params{"user_link": false}

func TestDCDSCountsTheUsersLink(t *testing.T) {
	want := map[string]float64{"a": 13. / 14, "b": 1. / 14 * 10 / 14}
	// b stands for the access router, or is one.
	for links, consumer := range map[string]string{"p-a-b": "b", "p-a-b-u": "u"} {
		expect.Shares(t, strategytest.Run(t, "dcds", nil, strategytest.Scenario{
			Links: links, Stores: map[string]int64{"a": expect.Draws, "b": expect.Draws}, Requests: expect.EachOnce(consumer),
		}), want)
	}
	// A small object can take its last step to the edge.
	s := strategytest.Scenario{Links: "p-a", Stores: map[string]int64{"a": expect.Draws}, Requests: expect.EachOnce("a")}
	expect.Shares(t, strategytest.Run(t, "dcds", nil, s), map[string]float64{"a": 4. / 5})
	strategytest.Run(t, "dcds", routersOnly, s).Want("admissions", 0)
}

func TestDCDSCachesOnceOnThePath(t *testing.T) {
	s := strategytest.Scenario{Links: "p-a-b-c", Stores: map[string]int64{"a": expect.Draws, "b": expect.Draws, "c": expect.Draws}, Requests: expect.EachOnce("c")}
	expect.Shares(t, strategytest.Run(t, "dcds", routersOnly, s),
		map[string]float64{"a": 13. / 14, "b": 1. / 14 * 10 / 14, "c": 1. / 14 * 4 / 14 * 5 / 14})

	s.Chunks = 10
	video := strategytest.Run(t, "dcds", routersOnly, s)
	expect.Shares(t, video, map[string]float64{"a": 1. / 14, "b": 13. / 14 * 5 / 14, "c": 13. / 14 * 9 / 14})
	video.Want("admissions", expect.Draws)
}

func TestDCDSPrefetchesTheNextChunk(t *testing.T) {
	o := strategytest.Run(t, "dcds", routersOnly, strategytest.Scenario{Links: "p-a", Stores: map[string]int64{"a": 9}, Chunks: 3, Requests: "a:0 a:0 a:0 a:1 a:2"})
	// Nothing is fetched twice, nor past the video's end.
	o.WantDecisions("fetch", "a fetch 1", "a fetch 2")
	o.Want("requests", 5)
	o.Want("hits", 4)
	o.Want("prefetches_used", 2)
	o.Want("data_packets", 3)
}

func TestDCDSPrefetchIsCachedOnlyWhereItWasSent(t *testing.T) {
	var requests strings.Builder
	for video := range 50 {
		fmt.Fprintf(&requests, "c:%d c:%[1]d ", 2*video)
	}
	o := strategytest.Run(t, "dcds", routersOnly, strategytest.Scenario{
		Links: "p-a-b-c", Stores: map[string]int64{"a": 100, "b": 100, "c": 100}, Chunks: 2, Requests: requests.String(),
	})
	admitted := o.Decisions("admit")
	o.Want("prefetches", 50)
	for _, fetch := range o.Decisions("fetch") {
		chunk := fetch[strings.LastIndex(fetch, " "):]
		copies := slices.DeleteFunc(slices.Clone(admitted), func(step string) bool { return !strings.HasSuffix(step, chunk) })
		if want := strings.Replace(fetch, "fetch", "admit", 1); !slices.Equal(copies, []string{want}) {
			t.Errorf("after %q came %q", fetch, copies)
		}
	}
}

func TestDCDSProvisionalEntries(t *testing.T) {
	// The hit at 3 s prefetches chunk 1 and fills the store, whose oldest entry is 2.
	for then, victim := range map[string]string{"a:4": "1", "a:4@3.1s": "2", "a:1@3.1s a:4": "2"} {
		strategytest.Run(t, "dcds", routersOnly, strategytest.Scenario{
			Links: "p-a", Stores: map[string]int64{"a": 3}, Chunks: 2, Requests: "a:2 a:0 a:0 " + then,
		}).WantDecisions("evict", "a evict "+victim)
	}
}

func TestDCDSPrefetcher(t *testing.T) {
	s := strategytest.Scenario{Links: "p-a-b-u", Stores: map[string]int64{"a": 9, "b": 9}, Chunks: 2, Requests: "a:0 u:0"}
	strategytest.Run(t, "dcds", routersOnly, s).WantDecisions("fetch", "a fetch 1")
	strategytest.Run(t, "dcds", strategytest.Params{"prefetcher": "access", "user_link": false}, s).WantDecisions("fetch", "b fetch 1")
}

// broadcast sends 100 packets, from 1 s to 10.9 s, to b and c.
//
//	p - a - b
//	    |
//	    c
func broadcast() strategytest.Scenario {
	return strategytest.Scenario{
		Links: "p-a-b a-c", Stores: map[string]int64{"a": 500, "b": 500, "c": 500},
		Stream: strategytest.Stream{Packets: 100, Period: 100 * time.Millisecond, Subscribers: []string{"b", "c"}},
	}
}

func TestWaysToAskForAStream(t *testing.T) {
	for strategy, want := range map[string]struct{ interests, delayMs, admissions float64 }{
		"ccn":   {200, 4, 300},
		"voccn": {200, 2, 300},
		"merts": {20, 2, 0},
		// Each subscribes at 0.5 s, updates every 2 s to 10.5 s, and unsubscribes.
		"dcds": {2 * 7, 2, 0},
	} {
		t.Run(strategy, func(t *testing.T) {
			o := strategytest.Run(t, strategy, nil, broadcast())
			o.Want("traffic.live.requests", 200)
			o.Want("timeouts", 0)
			o.Want("interests_sent", want.interests)
			o.Want("admissions", want.admissions)
			o.Want("data_packets", 300)
			expect.Near(t, "the delay", o.Metric("traffic.live.delay_ms"), want.delayMs, 0.05)
		})
	}
}

func TestDCDSMergesSubscriptionsAndLetsThemExpire(t *testing.T) {
	s := broadcast()
	o := strategytest.Run(t, "dcds", nil, s)
	// Of each pair of subscriptions, updates and unsubscriptions, a forwards one.
	o.Want("interest_packets", 2*7+7)
	o.Want("stream_pushes", 300)

	// c's updates are lost, so a pushes to it only until 4.5 s.
	s.Outages = []strategytest.Outage{{Of: "a-c", At: 2 * time.Second}}
	o = strategytest.Run(t, "dcds", nil, s)
	o.Want("stream_pushes", 200+35)
	o.Want("timeouts", 90)
}
