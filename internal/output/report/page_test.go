package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/testkit/testfile"
	_ "decider/strategies"
)

func written(t *testing.T, records []results.Record) string {
	t.Helper()
	dir := t.TempDir()
	if _, err := Write(dir, records); err != nil {
		t.Fatal(err)
	}
	return dir
}

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// column reads one column of a CSV file, checking that all rows are as long.
func column(t *testing.T, dir, file, name string) string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(read(t, dir, file))).ReadAll()
	if err != nil || !slices.Contains(rows[0], name) {
		t.Fatalf("%s, column %s: %v, %v", file, name, err, rows)
	}
	var cells []string
	for _, row := range rows[1:] {
		cells = append(cells, row[slices.Index(rows[0], name)])
	}
	return strings.Join(cells, "|")
}

func TestSheets(t *testing.T) {
	swept := map[string]any{"workload.zipf": 0.8}
	a, b := record("lce", 1, swept, 0.5), record("=1+1", 1, swept, 0.25)
	b.Result.Summary.Counters = map[string]int64{"migrations": 3}
	b.Result.Nodes = []metrics.NodeStats{{Name: "@x", Hits: 4}, {Name: "a,\"b\"\n"}}
	b.Result.Nodes[0].ServerRequests, b.Result.Nodes[1].Contents = new(int64(5)), []string{"/a/1", "/b"}
	b.Result.Links = []metrics.LinkStats{{A: 1, B: 0, Bytes: 99, Load: new(792.0)}}
	b.Result.Series = []metrics.Sample{{Time: 2, Requests: 1, DelayMs: 5, TrafficDelayMs: map[string]float64{"video": 7},
		Counters: map[string]int64{"migrations": 3}}}
	dir := written(t, []results.Record{a, b})
	for _, c := range [][3]string{
		{runsFile, "strategy", "lce|'=1+1"}, {runsFile, "workload.zipf", "0.8|0.8"}, {runsFile, "hits", "500|250"},
		{runsFile, "counters.migrations", "|3"},
		{summaryFile, "mean", "50|3.5|15|25|3.75|17.5|3"}, {summaryFile, "margin", "||||||"}, {summaryFile, "difference", "0|0|0|-25|0.25|2.5|"},
		{nodesFile, "node", "'@x|a,\"b\"\n"}, {nodesFile, "hits", "4|0"},
		{linksFile, "b", "'@x"}, {linksFile, "bytes", "99"},
		{seriesFile, "traffic", "all|video"}, {seriesFile, "delay_ms", "5|7"},
		{seriesFile, "counters.migrations", "3|"}, {seriesFile, "server_load", "|"}, {runsFile, "server_load", "|"},
		{nodesFile, "server_requests", "5|"}, {nodesFile, "contents", "|/a/1 /b"}, {linksFile, "load_bps", "792"},
	} {
		if got := column(t, dir, c[0], c[1]); got != c[2] {
			t.Errorf("%s, column %s: got %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	for cell, want := range map[string]string{"-1.5e-3": "-1.5e-3", "-inf": "'-inf", "\t=1": "'\t=1", "+cmd|x": "'+cmd|x", "a=1": "a=1"} {
		if got := inert(cell); got != want {
			t.Errorf("inert(%q) = %q, want %q", cell, got, want)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		cell := rapid.StringMatching(`[ \t\r]*[-=+@][0-9]*[A-Z(].*\)`).Draw(t, "cell")
		if got := inert(cell); got != "'"+cell {
			t.Fatalf("inert(%q) = %q", cell, got)
		}
	})
}

func TestSweepCharts(t *testing.T) {
	var product []map[string]any
	for _, forwarding := range []string{"flood", "shortest-path"} {
		for _, size := range []string{"1GB", "10MB", "100MB"} {
			product = append(product, map[string]any{"forwarding": forwarding, "cache.size": size})
		}
	}
	sweep := slices.Concat(product, along("cdbpc.period", "1s", "100ms"), along("cache.eviction", "lru", "fifo"), along("workload.rate", 5, 50, 100),
		along("cache.size", "20 objects", "5 objects"))
	s := arrange(invented(0, 1, []string{"lce"}, sweep...))
	var got []string
	for _, c := range s.curves() {
		chart := s.sweepChart(c, hitRatio)
		got = append(got, fmt.Sprint(chart.Title, chart.X.Ticks, " log:", chart.X.Log, " joined:", !chart.Series[0].NoLine))
	}
	want := []string{
		"forwarding = flood[{1e+07 10MB} {1e+08 100MB} {1e+09 1GB}] log:true joined:true",
		"forwarding = shortest-path[{1e+07 10MB} {1e+08 100MB} {1e+09 1GB}] log:true joined:true",
		"[{1e+08 100ms} {1e+09 1s}] log:false joined:true",
		"[{0 lru} {1 fifo}] log:false joined:false",
		"[{5 5} {50 50} {100 100}] log:false joined:true",
		"[{5 5 objects} {20 20 objects}] log:false joined:true",
	}
	if got := Point(s.featured().swept); got != "cache.size = 10MB, forwarding = shortest-path" {
		t.Errorf("the featured point is %s", got)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestMergedSamplesAreWeightedByRequests(t *testing.T) {
	var run []metrics.Sample
	for i := range 2 * maxSteps {
		run = append(run, metrics.Sample{Time: float64(i + 1), Requests: int64(1 + 2*(i%2)), HitRatio: float64(i % 2)})
	}
	r := record("a", 1, nil, 0)
	r.Result.Series = run
	points := drawn(t, []results.Record{r}, "{metric: hit_ratio, x: time}")[0].Series[0].Points
	if len(points) != maxSteps || points[0].X != 2 || points[0].Y != 75 {
		t.Errorf("got %d points from %+v", len(points), points[0])
	}
}

func TestRedrawingReplacesOnlyItsOwnFigures(t *testing.T) {
	records := invented(10, 2, []string{"lce", "betw"})
	dir := written(t, records)
	page, pdf := read(t, dir, PageFile), read(t, dir, figuresDir, "map-betw.pdf")
	testfile.Write(t, filepath.Join(dir, figuresDir, "mine.svg"), "mine")
	if _, err := Write(dir, records[:1]); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, figuresDir, "map-betw.pdf")); err == nil {
		t.Error("a figure of the earlier experiment is left")
	}
	if _, err := Write(dir, records); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(page, read(t, dir, PageFile)) || !bytes.Equal(pdf, read(t, dir, figuresDir, "map-betw.pdf")) {
		t.Error("the same records gave other bytes")
	}
	read(t, dir, figuresDir, "mine.svg")
}

func TestTheRecipeRepeatsTheWholeExperiment(t *testing.T) {
	const start = "seeds: 2\ntopology: {generator: path, nodes: 4}\nstrategies: [lce, {name: bernoulli, label: rare, p: 0.25, eviction: fifo}]\n"
	for _, sweep := range []string{
		"", "sweep: {workload.zipf: [0.6, 1], catalog.objects: [100, 1000000]}", "sweep: {cache.eviction: [lru, lfu]}",
		"sweep: [{cache.size: [1MB, 2MB]}, {bernoulli.p: [0.1, 0.9]}]", "sweep: [{bernoulli.p: [0.1, 0.9]}, {cache.size: [1MB, 2MB]}]",
	} {
		e, err := experiment.Parse("e.yaml", []byte(start+sweep), experiment.Overrides{IgnoreEnv: true})
		if err != nil {
			t.Fatal(err)
		}
		var records []results.Record
		for _, run := range e.Runs() {
			records = append(records, results.Record{Run: run})
		}
		s := arrange(records)
		if !s.repeatedBy([]byte(s.recipe().Text)) {
			t.Errorf("%q: the file is\n%s", sweep, s.experimentFile())
		}
		if s.repeatedBy(records[0].Run.File()) {
			t.Errorf("%q: one run's file passes for the whole", sweep)
		}
	}
}

func TestAnOwnScenarioShowsItsCommand(t *testing.T) {
	r := record("lce", 1, nil, 0.5)
	r.Run.Settings = map[string]any{"command": "./scenario <input"}
	if !bytes.Contains(read(t, written(t, []results.Record{r}), PageFile), []byte("./scenario &lt;input")) {
		t.Error("the page lacks the command")
	}
}

func TestALargeStudySaysWhatItLeavesOut(t *testing.T) {
	var drawn atlas
	for i := range maxMaps + 1 {
		if room := drawn.add("a", &invented(3, 1, []string{"a"})[0].Result); room != (i < maxMaps) {
			t.Errorf("map %d: room is %v", i, room)
		}
	}
	r := record("a", 1, nil, 0.5)
	r.Result.Nodes = make([]metrics.NodeStats, maxMapMarks+1)
	if !bytes.Contains(read(t, written(t, []results.Record{r}), PageFile), []byte("too large to draw")) {
		t.Error("the page does not say that the map is missing")
	}
}

func BenchmarkWrite(b *testing.B) {
	labels := []string{"lce", "lcd", "betw", "probcache", "cdbpc"}
	var values []any
	for i := range 100 {
		values = append(values, i)
	}
	for name, records := range map[string][]results.Record{
		"50 nodes":   invented(50, 5, labels),
		"6474 nodes": invented(6474, 2, labels),
		"5000 runs":  invented(50, 10, labels, along("workload.rate", values...)...),
	} {
		b.Run(name, func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				if _, err := Write(dir, records); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
