package report

import (
	"encoding/json"
	"strings"
	"testing"

	"decider/internal/metrics"
	"decider/internal/output/results"
)

func tableOf(t *testing.T, records ...results.Record) string {
	t.Helper()
	var b strings.Builder
	if err := Table(&b, records); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestTable(t *testing.T) {
	small, large := map[string]any{"cache.size": "10MB"}, map[string]any{"cache.size": "1GB"}
	onNS3 := record("lce", 1, nil, 0.25)
	onNS3.Run.Engine = "ns3"
	for name, c := range map[string]struct {
		records []results.Record
		want    string
	}{
		"intervals": {[]results.Record{record("lce", 1, nil, 0.25), record("lce", 2, nil, 0.27), record("缓存", 1, nil, 0.5), record("缓存", 2, nil, 0.5)}, `
strategy   hit ratio (%)            hops     delay (ms)
lce        26.00 ± 12.71   3.740 ± 0.127   17.40 ± 1.27
缓存       50.00 ±  0.00   3.500 ± 0.000   15.00 ± 0.00

Means over 2 seeds ± 95 % intervals; engine go.
`},
		"sweep": {[]results.Record{record("a", 1, small, 0.1), record("b\x1b", 1, small, 0.2), record("a", 1, large, 0.3)}, `
cache.size   strategy   hit ratio (%)    hops   delay (ms)
10MB         a                  10.00   3.900        19.00
10MB         b?                 20.00   3.800        18.00

1GB          a                  30.00   3.700        17.00

One seed, so no intervals; engine go.
`},
		"union": {[]results.Record{record("a", 1, small, 0.1), record("a", 1, map[string]any{"catalog.objects": 1e6}, 0.3)}, `
setting                     strategy   hit ratio (%)    hops   delay (ms)
cache.size = 10MB           a                  10.00   3.900        19.00
catalog.objects = 1000000   a                  30.00   3.700        17.00

One seed, so no intervals; engine go.
`},
		"engines and a missing seed": {[]results.Record{record("lce", 1, nil, 0.25), record("lce", 2, nil, 0.25), onNS3}, `
strategy   engine   hit ratio (%)            hops     delay (ms)   seeds
lce        go        25.00 ± 0.00   3.750 ± 0.000   17.50 ± 0.00       2
lce        ns3       25.00          3.750           17.50              1

Means over seeds ± 95 % intervals.
`},
	} {
		if got := tableOf(t, c.records...); got != c.want[1:] {
			t.Errorf("%s: got\n%s\nwant%s", name, got, c.want)
		}
	}
}

func TestColumnsShowOnlyWhereTheyMatter(t *testing.T) {
	for heading, change := range map[string]func(*metrics.Summary){
		"drops":           func(s *metrics.Summary) { s.Drops = 1 },
		"server load":     func(s *metrics.Summary) { s.ServerLoad = new(0.9) },
		"byte hit ratio":  func(s *metrics.Summary) { s.ByteHitRatio = new(0.2) },
		"Interest hops":   func(s *metrics.Summary) { s.InterestHops, s.Steered = new(3.5), 1 },
		"completion":      func(s *metrics.Summary) { s.CompletionMs = new(1.0) },
		"age (ms)":        func(s *metrics.Summary) { s.AgeMs = new(1.0) },
		"timeouts":        func(s *metrics.Summary) { s.Timeouts = 1 },
		"link cost":       func(s *metrics.Summary) { s.LinkCost = 0.4 },
		"packets/request": func(s *metrics.Summary) { s.Notices = 1 },
		"copies used":     func(s *metrics.Summary) { s.Prefetches = 1 },
		"video delay": func(s *metrics.Summary) {
			s.Traffic = map[string]metrics.TrafficStats{"static": {Requests: 1}, "video": {Requests: 1}}
		},
	} {
		r := record("a", 1, nil, 0.5)
		before := tableOf(t, r)
		change(&r.Result.Summary)
		if after := tableOf(t, r); strings.Contains(before, heading) || !strings.Contains(after, heading) {
			t.Errorf("%s: before\n%s\nafter\n%s", heading, before, after)
		}
	}
}

func TestCountersAndGaugesHaveATable(t *testing.T) {
	records := []results.Record{record("lce", 1, nil, 0), record("lce", 2, nil, 0), record("mine", 1, nil, 0), record("mine", 2, nil, 0)}
	// The second seed never counted, and so never made the counter.
	records[2].Result.Summary.Counters = map[string]int64{"moves": 2}
	records[2].Result.Summary.Gauges = map[string]float64{"rate": 0.00125}
	records[3].Result.Summary.Gauges = map[string]float64{"rate": 0.00125}
	const want = `
strategy        moves                  rate
mine       1.0 ± 12.7   0.001250 ± 0.000000

The strategies' own counters and gauges.
`
	if got := tableOf(t, records...); !strings.HasSuffix(got, want) || records[3].Result.Summary.Counters != nil {
		t.Errorf("got\n%s", got)
	}
}

func TestARunWithNoAnswerHasNoDelay(t *testing.T) {
	r := record("a", 1, nil, 0)
	r.Result.Summary = metrics.Summary{Requests: 5, Timeouts: 5}
	if got := strings.Fields(strings.Split(tableOf(t, r), "\n")[1]); strings.Join(got, " ") != "a 0.00 - - 100.00" {
		t.Errorf("the row is %q", got)
	}
}

func TestDifferencesArePairedAgainstLCE(t *testing.T) {
	var records []results.Record
	// The seeds differ far more than the strategies, so only pairing shows the gain.
	for seed, base := range []float64{0.1, 0.4, 0.7} {
		records = append(records, record("betw", uint64(seed), nil, base+0.01), record("lce", uint64(seed), nil, base),
			record("luck", uint64(seed), nil, base+0.01*float64(seed)))
	}
	rows := arrange(records).differences().Rows
	if got, want := rows[0].Figures[0], (entry{"+1.00", "0.00", "better"}); got != want || rows[0].Figures[2].Verdict != "better" {
		t.Errorf("betw: got %v, want %v and a better delay", rows[0].Figures, want)
	}
	if got, want := rows[1].Figures[0], (entry{"+1.00", "2.48", ""}); got != want {
		t.Errorf("luck: got %v, want %v", got, want)
	}
}

func TestJSONLine(t *testing.T) {
	r := record("fast", 7, nil, 0.5)
	r.Run.Strategy.Name = "cdbpc"
	line, err := JSONLine(r)
	if err != nil {
		t.Fatal(err)
	}
	const start = `{"strategy":"fast","engine":"go","seed":7,"settings":{},"requests":1000,"hits":500,"timeouts":0,"hit_ratio":0.5,"hops":3.5,"delay_ms":15,"link_cost":3.5,"digest":"",`
	if !json.Valid(line) || !strings.HasPrefix(string(line), start) || strings.Index(string(line), "\n") != len(line)-1 {
		t.Errorf("got %s", line)
	}
}
