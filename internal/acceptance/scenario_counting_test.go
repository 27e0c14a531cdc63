package acceptance

import "testing"

func TestWhatAScenarioCounts(t *testing.T) {
	// The reader's second round is all hits, over one link each way.
	secondRound := func(r served) bool {
		return r.Requests == 20 && r.Hits == 20 && r.DataPackets == 20 && r.Admissions == 0
	}
	runCases(t, "testdata/scenarios/counting.cpp", []scenarioCase{
		{command: "producer_store", strategy: "lce", right: func(r served) bool { return r.Hits == 50 && *r.OriginHits == 50 && r.Hops == 2 }},
		{command: "weighted_route", strategy: "none", right: func(r served) bool { return r.Hops == 3 && *r.Stretch == 1 }},
		{command: "overload", strategy: "none", right: func(r served) bool { return r.Drops > 1000 && 1e6 < *r.LinkLoadPeak && *r.LinkLoadPeak < 1.6e6 }},
		{command: "hello_traffic", strategy: "lce", flags: "--ignore /localhop", right: func(r served) bool {
			return r.HitRatio == 0.5 && r.Timeouts == 0 && r.Ignored == 60
		}},
		{command: "hello_traffic", strategy: "lce", flags: "--group reader=/p", right: func(r served) bool {
			reader := r.Groups["reader"]
			return r.Timeouts == 60 && reader.Timeouts == 0 && *reader.HitRatio == 0.5
		}},
		{command: "hello_traffic", strategy: "lce", flags: "--ignore /localhop --warmup 2.99s", right: secondRound},
		// The counts start anew as the twentieth Interest leaves, and its Data is still to come.
		{command: "hello_traffic", strategy: "lce", flags: "--ignore /localhop --warmup 20requests", right: func(r served) bool {
			return r.Requests == 20 && r.Hits == 20 && r.DataPackets == 22 && near(*r.WarmupS, 2.9, 1e-6)
		}},
		{command: "hello_traffic", strategy: "lce", flags: "--ignore /localhop --warmup 20requests --lockstep", right: func(r served) bool {
			return r.Requests == 20 && r.Hits == 20 && r.DataPackets == 22 && near(*r.WarmupS, 2.9, 1e-6)
		}},
	})
}
