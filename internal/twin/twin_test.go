package twin_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/fault"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/twin"
	"decider/internal/twin/recording"
)

func TestHitsAndDelaysAreThoseOnPaper(t *testing.T) {
	// The store holds two, so LRU misses all of this cycle but the repeat at its end.
	dir := path{events: asks(0, 1, 2, 0, 1, 2, 2)}.write(t)
	for _, c := range []struct {
		strategy, set string
		hits          int64
		verdict       twin.Verdict
	}{
		{"none", "seeds=1", 0, twin.Exact},
		{"lce", "seeds=1", 1, twin.Exact},
		{"lce", "cache.size=3 objects", 4, twin.Exact},
		{"lce", "cache.size=75%", 4, twin.Exact},
		{"lce", "cache.size=300B", 4, twin.Exact},
		// 2 takes the place of 1, which is wanted last, and 1 then that of 0, which is wanted no more.
		{"lce", "cache.eviction=belady", 3, twin.TwinOnly},
		// The controller places 2, which is wanted three times, and one of the others.
		{"greedy-placement", "seeds=1", 5, twin.TwinOnly},
		// The router is every object's home.
		{"hash-routing", "seeds=1", 1, twin.TwinOnly},
	} {
		outcome, mark := run(t, dir, c.strategy, c.set)
		s := outcome.Result.Summary
		delay := (hitMs*float64(c.hits) + missMs*float64(7-c.hits)) / 7
		// A detour's Interests carry a lifetime, which is 4 bytes more.
		if s.Requests != 7 || s.Hits != c.hits || math.Abs(s.DelayMs-delay) > map[bool]float64{true: 0.008, false: 1e-9}[c.strategy == "hash-routing"] {
			t.Errorf("%s with %s: %d hits of %d in %v ms, want %d of 7 in %v", c.strategy, c.set, s.Hits, s.Requests, s.DelayMs, c.hits, delay)
		}
		wantMark(t, mark, c.verdict, "")
	}
}

// The link toward the producer fails for the second Interest alone.
const lossy = `1000000000,0,ask,0,0
1500000000,-2,link,4,8000000,10000000,9,packets,1,packets
2000000000,1000000000,ask,0,1
2500000000,-2,link,4,8000000,10000000,9,packets,0,packets
3000000000,2000000000,ask,0,2
4000000000,3000000000,ask,0,3
`

func TestARetransmissionTakesATurnAndPutsTheDrawsOff(t *testing.T) {
	outcome, mark := run(t, path{events: lossy}.write(t), "none")
	s := outcome.Result.Summary
	// Name 1 goes again at 3 s, name 2 at 4 s, and name 3 never.
	if want := missMs + 1000.0/3; s.Requests != 3 || s.Retransmissions != 1 || s.Drops != 1 || math.Abs(s.DelayMs-want) > 1e-9 {
		t.Errorf("%d requests, %d retransmissions, %d drops and %v ms, want 3, 1, 1 and %v", s.Requests, s.Retransmissions, s.Drops, s.DelayMs, want)
	}
	wantMark(t, mark, twin.Exact, "")
}

func TestARunThatLeavesTheExactConditionsSaysSo(t *testing.T) {
	for reason, p := range map[string]path{
		"would have retransmitted, and the twin does not know how it does that (first at 2.2 s, node consumer)": {events: lossy, pace: "null"},
		"changes what it draws its names from": {events: lossy, pace: `{"turns": 99, "draws": -1}`},
		"after its last recorded Interest":     {events: lossy, pace: `{"turns": 4, "draws": 4, "ran_out": true, "steady": true, "gap_ns": 1000}`},
		// The retransmission leaves just as the first Interest expires.
		"meets one of NFD's timers": {events: strings.Replace(lossy, "3000000000,2000000000,ask,0,2\n4000000000,3", "4000000000,2", 1)},
		// The route changes just as an Interest arrives, and both were scheduled at 1 s.
		"acts in the same nanosecond":          {events: asks(0) + "1010025000,1000000000,route,1,/a\n"},
		"multicast forwarding":                 {events: "0,-2,strategy,1,/,multicast\n" + asks(0)},
		"the forwarding strategy my::Strategy": {events: "0,-2,strategy,1,/a,my::Strategy\n" + asks(0)},
		"it leaves out a radio":                {events: asks(0), notes: `"checks": [{"strategy": "lce"}], "left_out": ["a radio"],`},
		"differs from the scenario under lcd":  {events: asks(0), notes: `"checks": [{"strategy": "lcd", "differences": ["hits"]}],`},
		"has not been checked":                 {events: asks(0), notes: `"checks": [],`},
	} {
		_, mark := run(t, p.write(t), "lce")
		wantMark(t, mark, twin.Approximate, reason)
	}
	_, mark := run(t, path{events: "0,-2,strategy,1,/b,multicast\n" + asks(0)}.write(t), "lce")
	wantMark(t, mark, twin.Exact, "")
	_, mark = run(t, path{events: asks(0) + "2000000000,-2,limit,1,9\n"}.write(t), "lce", "cache.size=5 objects")
	wantMark(t, mark, twin.Approximate, "cache.size holds in its place")
}

func TestAStoreThatIsSwitchedOffKeepsItsPacketWhateverWasReserved(t *testing.T) {
	outcome, _ := run(t, path{events: "500000000,-2,limit,1,1\n" + asks(0, 0)}.write(t), "ccmcm", "scenario.smallest_cache=2")
	if s := outcome.Result.Summary; s.Hits != 1 {
		t.Errorf("%d hits, want 1", s.Hits)
	}
}

func TestAnAssumptionHoldsOnlyForTheRunsThatWereChecked(t *testing.T) {
	dir := path{events: asks(0, 1, 2, 0), notes: `"assumed": ["it is so"],`}.write(t)
	checked, _ := run(t, dir, "lce")
	opened := open(t, dir)
	opened.Checks = []recording.Check{twin.Compare("lce", checked.Result, checked.Result)}
	if err := opened.Save(); err != nil {
		t.Fatal(err)
	}
	_, mark := run(t, dir, "lce")
	wantMark(t, mark, twin.Exact, "")
	_, mark = run(t, dir, "lcd")
	wantMark(t, mark, twin.Conditional, "assumes that it is so")
	_, mark = run(t, dir, "lce", "cache.size=3 objects")
	wantMark(t, mark, twin.Conditional, "assumes that it is so")
}

func TestAnEditedTwinIsNotExactButOneSavedOnWindowsIs(t *testing.T) {
	for name, change := range map[string][2]string{
		recording.EventsFile: {"ask,0,1", "ask,0,2"}, recording.NamesFile: {",6,", ",7,"}, recording.DescriptionFile: {`"store": 2`, `"store": 3`},
	} {
		dir := path{events: asks(0, 1)}.write(t)
		edit(t, filepath.Join(dir, name), func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") })
		_, mark := run(t, dir, "lce")
		wantMark(t, mark, twin.Exact, "")
		edit(t, filepath.Join(dir, name), func(text string) string { return "\ufeff" + strings.Replace(text, change[0], change[1], 1) })
		_, mark = run(t, dir, "lce")
		wantMark(t, mark, twin.Approximate, "changed since it was checked")
	}
}

func TestAFaultInAFileIsNamedWithItsLine(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"events.csv", "9000000000,-2,end,0\n", "", `events.csv:14: the file stops before the event "end"`},
		{"events.csv", "ask,0,1", "ask,0,4", `events.csv:14: the name is "4", and must be a whole number from 0 to 3`},
		{"events.csv", "ask,0,1", "ask,1,1", `events.csv:14: face 1 is not of the kind that has the event "ask"`},
		{"events.csv", "ask,0,1", "ask,0,1,1,1", `events.csv:14: has "1" after its last value`},
		{"events.csv", "ask,0,1", "beg,0,1", `events.csv:14: there is no event "beg"`},
		{"events.csv", "2000000000,1000000000", "20,10", `events.csv:14: the time is "20"`},
		{"events.csv", "route,1,/a,3", "route,1,/a,4", "events.csv:9: face 4 is not node 1's"},
		{"events.csv", "0,-1,open,0\n", "", "events.csv:12: face 0 is not open"},
		{"events.csv", "0,-1,link,2,8000000,10000000,9,packets,0,packets\n", "", `face 2 has had no event "link"`},
		{"names.csv", "/a/seq=1", "a", `names.csv:3: "a" is no NDN name`},
		{"twin.json", `"format": 1`, `"format": 2`, "has format version 2, and this release reads up to version 1"},
		{"twin.json", `"seed": 1`, `"seed": one`, "twin.json:4: invalid character"},
		{"twin.json", `"link": 3`, `"link": 1`, "face 4 is not at a free end"},
		{"twin.json", `"check_period_ns": 50000000`, `"check_period_ns": 0`, "face 0 has timeouts with a value that is out of range"},
		{"twin.json", `"b": 2`, `"b": 7`, "network: link 1 joins an unknown node"},
	} {
		dir := path{events: asks(0, 1)}.write(t)
		edit(t, filepath.Join(dir, c.file), func(text string) string { return strings.Replace(text, c.old, c.new, 1) })
		if _, _, err := try(t, dir, "lce"); !fault.IsInput(err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q in %s: %v, want bad input with %q", c.new, c.file, err, c.want)
		}
	}
}

func TestAnyChangedNumberGivesAResultOrBadInput(t *testing.T) {
	random := model.Rand(1, "test", 0)
	numbers := []string{"", "-1", "0", "1", "2", "5", "3000000000", "99999999999999999999"}
	for range 150 {
		dir := path{events: lossy}.write(t)
		var changed string
		edit(t, filepath.Join(dir, recording.EventsFile), func(text string) string {
			cells := strings.Split(text, ",")
			cells[random.IntN(len(cells))] = numbers[random.IntN(len(numbers))]
			changed = strings.Join(cells, ",")
			return changed
		})
		if _, _, err := try(t, dir, "cdbpc"); err != nil && !fault.IsInput(err) {
			t.Fatalf("%v, with\n%s", err, changed)
		}
	}
}

func TestComparingFindsAnyDifferenceButRoundTrips(t *testing.T) {
	scenario := &metrics.Result{Summary: metrics.Summary{Digest: "d", Requests: 100, HitRatio: 0.5, Hops: 2, RoundTrips: 9}}
	for want, change := range map[string]func(*metrics.Result){
		"":                                   func(r *metrics.Result) { r.Summary.RoundTrips = 0 },
		"digest: d on ndnSIM, e on the twin": func(r *metrics.Result) { r.Summary.Digest = "e" },
		"drops: 0 on ndnSIM, 1 on the twin":  func(r *metrics.Result) { r.Summary.Drops = 1 },
		"links: they differ, though the summaries do not": func(r *metrics.Result) { r.Links = []metrics.LinkStats{{}} },
	} {
		other := *scenario
		change(&other)
		if got := strings.Join(twin.Compare("lce", scenario, &other).Differences, "; "); got != want {
			t.Errorf("found %q, want %q", got, want)
		}
	}
	for want, s := range map[string]metrics.Summary{
		"":                    {Requests: 95, HitRatio: 0.46, Hops: 2.1},
		"hit ratio is 44.0 %": {Requests: 100, HitRatio: 0.44, Hops: 2},
		"answers 80 requests": {Requests: 100, Timeouts: 20, HitRatio: 0.5, Hops: 2},
		"crosses 3.00 links":  {Requests: 100, HitRatio: 0.5, Hops: 3},
	} {
		if got := twin.Unfair(&scenario.Summary, &s); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%+v is unfair because %q, want %q", s, got, want)
		}
	}
}
