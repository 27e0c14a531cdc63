package report

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/figure"
	"decider/internal/output/results"
	"decider/internal/testkit/testfile"
)

// figuresOf reads the entries of a figures section. The first is on line 2.
func figuresOf(t *testing.T, entries ...string) experiment.Figures {
	t.Helper()
	file := filepath.Join(t.TempDir(), "f.yaml")
	testfile.Write(t, file, "figures:\n- "+strings.Join(entries, "\n- "))
	figures, err := experiment.LoadFigures(file)
	if err != nil {
		t.Fatal(err)
	}
	return figures
}

func keepFigures(t *testing.T, dir string, entries ...string) {
	t.Helper()
	if err := KeepFigures(dir, figuresOf(t, entries...)); err != nil {
		t.Fatal(err)
	}
}

func drawIn(t *testing.T, s *study, entry string) (charts []figure.Lines, warnings string) {
	t.Helper()
	var p page
	if err := p.addAsked(s, figuresOf(t, entry).Draw[0], newGallery()); err != nil {
		t.Fatal(err)
	}
	for _, picture := range p.Asked {
		charts = append(charts, picture.figure.(figure.Lines))
	}
	return charts, strings.Join(p.Warnings, "\n")
}

func drawn(t *testing.T, records []results.Record, entry string) []figure.Lines {
	t.Helper()
	charts, warnings := drawIn(t, arrange(records), entry)
	if warnings != "" {
		t.Fatal(warnings)
	}
	return charts
}

// sketch words charts as "title: name x=y x=y; name x=y".
func sketch(charts ...figure.Lines) string {
	var all []string
	for _, chart := range charts {
		var series []string
		for _, s := range chart.Series {
			words := []string{s.Name}
			for _, p := range s.Points {
				words = append(words, fmt.Sprintf("%.4g=%.4g", p.X, p.Y))
			}
			series = append(series, strings.TrimSpace(strings.Join(words, " ")))
		}
		all = append(all, strings.TrimPrefix(chart.Title+": "+strings.Join(series, "; "), ": "))
	}
	return strings.Join(all, "\n")
}

// grid gives a the hit ratio 10·n + z, in percent, and b 50 more.
func grid() (records []results.Record) {
	for _, n := range []float64{2, 1} {
		for _, z := range []float64{1, 2} {
			for i, label := range []string{"a", "b"} {
				r := record(label, 1, map[string]any{"n": n, "z": z}, (10*n+z+50*float64(i))/100)
				r.Fingerprint = fmt.Sprint(n, z, label)
				records = append(records, r)
			}
		}
	}
	return records
}

func TestAFigurePicksItsRuns(t *testing.T) {
	for entry, want := range map[string]string{
		"{metric: hit_ratio, x: n}":                                              "z = 1: a 1=11 2=21; b 1=61 2=71\nz = 2: a 1=12 2=22; b 1=62 2=72",
		"{metric: hit_ratio, x: n, at: {z: 2.0}, title: T}":                      "T: a 1=12 2=22; b 1=62 2=72",
		"{metric: hits, x: n, at: {z: 1}, strategies: [B, a], labels: {a: LCE}}": "b 1=610 2=710; LCE 1=110 2=210",
		"{metric: hit_ratio, x: z, by: n, strategies: a}":                        "n 2 1=21 2=22; n 1 1=11 2=12",
		"{metric: hit_ratio, x: z, by: n, at: {n: 1}}":                           "a, n 1 1=11 2=12; b, n 1 1=61 2=62",
		"{kind: bars, metric: hit_ratio, x: n, at: {z: 1}}":                      "a -0.2=21 0.8=11; b 0.2=71 1.2=61",
		"{kind: bars, metric: hit_ratio, at: {n: 1, z: 1}}":                      "0=11; 1=61",
	} {
		if got := sketch(drawn(t, grid(), entry)...); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", entry, got, want)
		}
	}
}

func TestKeysInStepShareAnAxis(t *testing.T) {
	records := slices.DeleteFunc(grid(), func(r results.Record) bool { return r.Run.Swept["n"] != r.Run.Swept["z"] })
	if got := sketch(drawn(t, records, "{metric: hit_ratio, x: n, strategies: a}")...); got != "a 1=11 2=22" {
		t.Errorf("got %s", got)
	}
	// Here z changes only once along n, so one curve would hide a step.
	records = append(records, record("a", 1, map[string]any{"n": 3.0, "z": 2.0}, 0.32))
	if got := sketch(drawn(t, records, "{metric: hit_ratio, x: n, strategies: a}")...); got != "z = 2: a 2=22 3=32\nz = 1: a 1=11" {
		t.Errorf("got %s", got)
	}
}

func TestLabelsAndScales(t *testing.T) {
	c := drawn(t, grid(), "{metric: hit_ratio, x: n, at: {z: 1}, log: both, x_label: Cars, ticks: {1: few}, labels: {hit_ratio: Hits}}")[0]
	if got := fmt.Sprint(c.X.Label, c.X.Log, c.X.Ticks, c.Y.Label, c.Y.Log, c.Y.Range); got != "Carstrue [{1 few} {2 2}]Hitstrue {0 100}" {
		t.Errorf("got %s", got)
	}
}

func TestASweptFileGoesByItsName(t *testing.T) {
	var records []results.Record
	for _, path := range []string{"../zoo/Geant2012.graphml", "as/1221.cch.gz", "old/net.gml", "new/net.gml", "x/tree.txt", "x/tree.gml"} {
		r := record("a", 1, map[string]any{"topology.file": path}, 0.5)
		r.Run.Settings = map[string]any{"topology": map[string]any{"file": filepath.Join("/study/here", path)}}
		records = append(records, r)
	}
	var got []string
	for _, tick := range drawn(t, records, "{kind: bars, metric: hops, x: topology.file, ticks: {geant2012: GÉANT}}")[0].X.Ticks {
		got = append(got, tick.Label)
	}
	if strings.Join(got, " ") != "GÉANT 1221 old/net new/net tree.txt tree.gml" {
		t.Errorf("the ticks are %q", got)
	}
	drawn(t, records, "{metric: hops, at: {topology.file: Geant2012}}")
}

func TestWhatTheRunsCannotShowIsAWarning(t *testing.T) {
	for entry, want := range map[string]string{
		"{metric: server_load, x: n}":            "f.yaml:2: the figure is not drawn, since its runs have no server_load",
		"{metric: counters.moves, x: n}":         "have no counters.moves",
		"{kind: cdf, metric: delay_ms}":          "have no delay_ms",
		"{metric: hops, x: m}":                   "no finished run has m swept",
		"{metric: hops, x: n, at: {z: 3}}":       "no finished run has n swept and z swept to 3",
		"{metric: hops, x: n, strategies: c}":    "none of its strategies has run",
		"{metric: drops, x: n, log: y}":          "y has no log scale",
		"{metric: hit_ratio, x: n, bounds: che}": "a bound is missing",
	} {
		if _, got := drawIn(t, arrange(grid()), entry); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s: got %q, want %q", entry, got, want)
		}
	}
}

func TestAWrongFigureIsRefusedBeforeAnyRun(t *testing.T) {
	for entry, want := range map[string]string{
		"{metric: hit_ration}":              `f.yaml:2: unknown metric "hit_ration"; did you mean "hit_ratio"?`,
		"{kind: table, metric: digest}":     "unknown metric",
		"{kind: cdf, metric: hops}":         "a cdf shows delay_ms or link_load",
		"{metric: stretch, x: time}":        "stretch has no time series",
		"{metric: hops, bounds: [on_path]}": "only a figure of hit_ratio has bounds",
	} {
		if err := KeepFigures(t.TempDir(), figuresOf(t, entry)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", entry, err, want)
		}
	}
}

func TestBounds(t *testing.T) {
	s := arrange(grid())
	s.bounds.ByRun = map[string]Bound{}
	for _, r := range s.records {
		s.bounds.ByRun[r.Fingerprint] = Bound{HitRatios: map[string]float64{"on_path": 0.7 + r.Run.Swept["n"].(float64)/10, "anywhere": 1, "che": 0.05}}
	}
	const curves, onPath = "a 1=11 2=21", "; on-path bound 1=80 2=90"
	check := func(more, want string) {
		t.Helper()
		if charts, _ := drawIn(t, s, "{metric: hit_ratio, x: n, at: {z: 1}, strategies: a"+more+"}"); sketch(charts...) != want {
			t.Errorf("%q: got %s, want %s", more, sketch(charts...), want)
		}
	}
	check("", curves+onPath)
	check(", bounds: none", curves)
	check(", bounds: che, labels: {che: Che}", curves+"; Che 1=5 2=5")
	for by, want := range map[string]string{"x: n, by: z": onPath, "x: z, by: n": "; on-path bound, n 2 1=90 2=90; on-path bound, n 1 1=80 2=80"} {
		if charts, _ := drawIn(t, s, "{metric: hit_ratio, "+by+"}"); !strings.HasSuffix(sketch(charts...), want) {
			t.Errorf("%s: got %s", by, sketch(charts...))
		}
	}
	s.records[0].Result.Summary.Steered = 1
	check("", curves+onPath+"; bound for any placement 1=100 2=100")
}

func TestADistributionIsTheMeanOverSeeds(t *testing.T) {
	a, b := record("a", 1, nil, 0), record("a", 2, nil, 0)
	a.Result.Delays = metrics.Distribution{Values: []float64{0, 4}, Counts: []int64{1, 1}}
	b.Result.Delays = metrics.Distribution{Values: []float64{2, 4}, Counts: []int64{10, 90}}
	a.Result.Links = []metrics.LinkStats{{Load: new(3e6)}, {Load: new(1e6)}}
	for entry, want := range map[string]string{
		"{kind: cdf, metric: delay_ms}":         "a 0=0 0=25 2=25 2=30 4=30 4=100",
		"{kind: cdf, metric: delay_ms, log: x}": "a 2=25 2=30 4=30 4=100",
		"{kind: cdf, metric: link_load}":        "a 1=0 1=50 3=50 3=100",
	} {
		if got := sketch(drawn(t, []results.Record{a, b}, entry)...); got != want {
			t.Errorf("%s: got %s, want %s", entry, got, want)
		}
	}
}

func TestStairsStayNearTheWholeDistribution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := metrics.Distribution{Counts: rapid.SliceOfN(rapid.Int64Range(1, 1000), 1, 600).Draw(t, "counts")}
		for i := range d.Counts {
			d.Values = append(d.Values, float64(i))
		}
		whole := cumulate(d)
		points, shown := stairs([]cumulative{whole}, false), cumulative{}
		for _, p := range points {
			shown.values, shown.percents = append(shown.values, p.X), append(shown.percents, p.Y)
		}
		for _, x := range d.Values {
			if math.Abs(shown.at(x)-whole.at(x)) > leastRise || len(points) > 2*(100/leastRise+2) {
				t.Fatalf("at %v, %d points give %v, want %v", x, len(points), shown.at(x), whole.at(x))
			}
		}
	})
}

func TestSeriesOverTime(t *testing.T) {
	a, b := record("a", 1, nil, 0), record("a", 2, nil, 0)
	a.Result.Summary.Counters, a.Result.Summary.Gauges = map[string]int64{"n": 6}, map[string]float64{"g": 7}
	a.Result.Series = []metrics.Sample{
		{Time: 1, Requests: 4, DelayMs: 8, Counters: map[string]int64{"n": 2}},
		{Time: 2, Requests: 4, Timeouts: new(int64(4)), Counters: map[string]int64{"n": 4}, Gauges: map[string]float64{"g": 7}},
	}
	b.Result.Series = []metrics.Sample{{Time: 1, Requests: 1, DelayMs: 4}, {Time: 2, Requests: 1, Timeouts: new(int64(1)), Gauges: map[string]float64{"g": 9}}}
	// Where nothing was answered there is no delay, which is not a delay of 0.
	for metric, want := range map[string]string{"counters.n": "a 1=1 2=3", "gauges.g": "a 2=8", "delay_ms": "a 1=6"} {
		if got := sketch(drawn(t, []results.Record{a, b}, "{x: time, metric: "+metric+"}")...); got != want {
			t.Errorf("%s: got %s, want %s", metric, got, want)
		}
	}
}

func TestLossesAreMentioned(t *testing.T) {
	records := grid()
	if got := arrange(records).misleading(); got != nil {
		t.Errorf("got %q", got)
	}
	records[0].Result.Summary.Timeouts, records[1].Result.Summary.Timeouts, records[2].Result.Summary.Drops = 1, 600, 28000
	got := strings.Join(arrange(records).misleading(), "\n")
	for _, want := range []string{"in 2 of 8 runs, most of all 600 of 1000 under b, seed 1, n = 2, z = 1.", "28000 for 1000 requests under a"} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in\n%s", want, got)
		}
	}
}
