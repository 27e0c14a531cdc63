package cli

import (
	"regexp"
	"runtime/debug"
	"strings"
	"testing"

	"decider/internal/testkit/testfile"
)

// refused runs a command line that has to exit with 2, and say each of these.
func refused(t *testing.T, args []string, wants ...string) {
	t.Helper()
	var out strings.Builder
	if code := Execute(t.Context(), args, &out, &out, nil); code != 2 {
		t.Errorf("%q: exit code %d\n%s", args, code, &out)
	}
	says(t, out.String(), wants...)
}

func says(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
			t.Errorf("%q is not in\n%.3000s", want, text)
		}
	}
}

const tiny = "topology: {nodes: 8}\ncatalog: {objects: 50}\ncache: {size: 5 objects}\nworkload: {duration: 10s}\n"

func TestTheUserNamesTheBaseline(t *testing.T) {
	dir, file := t.TempDir(), tiny+"seeds: 2\nstrategies: [none, lce, lcd]\n"
	against := func(name string) {
		t.Helper()
		says(t, contentOf(t, dir, "report.html"), "Seed by seed, against "+name+"<")
		for line := range strings.Lines(contentOf(t, dir, "summary.csv")) {
			if strings.HasPrefix(line, name+",go,hops,") && !strings.HasSuffix(line, ","+name+",0,0\n") {
				t.Errorf("%s differs from itself: %s", name, line)
			}
		}
	}
	named := testfile.New(t, "e.yaml", file+"figures: {baseline: lcd}")
	succeed(t, "run", named, "--out", dir)
	against("lcd")
	succeed(t, "report", dir, "--baseline", "none")
	against("none")
	_, stderr := succeed(t, "run", named, "--out", dir, "--strategy", "none,lce")
	says(t, stderr, "the baseline lcd has not run, so differences are taken against lce")
	refused(t, []string{"run", testfile.New(t, "e.yaml", file+"figures: {baseline: lcdd}"), "--out", dir}, "e.yaml:7", `did you mean "lcd"`)
	refused(t, []string{"run", named, "--out", dir, "--baseline", "betw"}, `--baseline: unknown strategy "betw"`)
}

func TestAMistypedCounterIsAnError(t *testing.T) {
	dir := t.TempDir()
	with := func(figure string) []string {
		return []string{"run", testfile.New(t, "e.yaml", tiny+"strategies: [lce, ccmcm]\nfigures: [{metric: hops}, "+figure+"]"), "--out", dir}
	}
	refused(t, with("{metric: counters.migrationsx}"), "e.yaml:6", `did you mean "counters.migrations"`, "Report:")
	says(t, contentOf(t, dir, "figures", "bars-hops.svg"), "Hops")
	refused(t, with("{kind: table, metric: [hops, gauges.nothing]}"), `"gauges.nothing"`)
	succeed(t, with("{metric: counters.migrations}")...)
	// Its strategy is left out, so the name may well be right.
	_, stderr := succeed(t, append(with("{metric: counters.migrations}"), "--strategy", "lce")...)
	says(t, stderr, "its runs have no counters.migrations")
}

func TestBeladyOnMoreRequestsThanMemoryHoldsIsRefused(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200e6))
	with := func(requests string) []string {
		return []string{"run", testfile.New(t, "e.yaml", tiny), "--out", t.TempDir(), "--set", "cache.eviction=belady", "--set", "workload={rate: 10000, requests: " + requests + "}"}
	}
	refused(t, with("2000000000"), "more requests than can be read ahead", "200 MB")
	succeed(t, with("50000")...)
}

func TestTheFirstRunIsWarmAndStatesItsSetUp(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes three seconds")
	}
	dir := t.TempDir()
	table, stderr := succeed(t, "run", "--out", dir)
	const setup = "Set-up: a locality graph of 50 nodes with 2 producers. Stores hold 20 objects each"
	says(t, table, "cdbpc", setup, "2000 objects", "measured after 300 s of warm-up")
	top, _, _ := strings.Cut(contentOf(t, dir, "report.html"), "<nav>")
	says(t, top[strings.Index(top, "<body>"):], setup)
	if strings.Contains(stderr, "warning") {
		t.Error(stderr)
	}
	_, stderr = succeed(t, "run", "--out", dir, "--strategy", "lcd", "--set", "workload.warmup=0")
	says(t, stderr+contentOf(t, dir, "report.html"), "warning: the caches are not warm", "Warning: the caches are not warm")
}

// r1 is one link from the producer, and r3 three.
func TestGroupsReachTablesAndFigures(t *testing.T) {
	dir := t.TempDir()
	with := func(figures string) []string {
		return []string{"run", "--out", dir, testfile.New(t, "e.yaml", `topology: {generator: path, nodes: 4, consumers: [r1, r3]}
workload: {duration: 10s}
strategies: [none]
measure: {groups: {near: {consumers: [r1]}, far: {consumers: [r3]}, nobody: {prefixes: [/nothing]}}}
figures: `+figures)}
	}
	table, stderr := succeed(t, with("[{name: t, kind: table, metric: [groups.far.hops, groups.near.total_hops]}, {name: c, metric: groups.far.hops, x: time}]")...)
	for _, want := range []string{`(?m)^far +none +\d+ +0\.00 +3\.000 `, `(?m)^near +none +\d+ +0\.00 +1\.000 `, `(?m)^nobody +none +0 +- +- `} {
		if !regexp.MustCompile(want).MatchString(table) {
			t.Errorf("nothing like %s in\n%s", want, table)
		}
	}
	says(t, stderr, "group nobody has no request")
	for file, want := range map[string]string{
		"figures/t.tex": "{none} & $3.000$", "figures/c.svg": "Hops of far", "figures/mean-groups-near-hops.svg": "Hops of near",
		"summary.csv": "none,go,groups.far.hops,1,3,", "runs.csv": "groups.near.hit_ratio", "report.html": "<td>far</td>",
	} {
		says(t, contentOf(t, dir, file), want)
	}
	if !regexp.MustCompile(`,groups.far,\d+,0,3,`).MatchString(contentOf(t, dir, "series.csv")) {
		t.Error("series.csv has no row of the group's")
	}
	refused(t, with("[{metric: groups.fra.hops}]"), `unknown group "fra"`)
	refused(t, with("[{metric: groups.far.evictions}]"), "evictions is none")
	refused(t, with("[{metric: groups.far.hopz}]"), `did you mean "hops"`)
}

func TestWhatFlattersAMeanStandsBesideIt(t *testing.T) {
	const path = "topology: {generator: path, nodes: 3, link: {loss: 0.2}}\nmeasure: {cold: true}\n"
	for file, wants := range map[string][]string{
		"catalog: {size: 1kB}\nworkload: {rate: 0, duration: 5s, streams: {rate: 800kbps}}\nstrategies: [dcds]": {"live losses (%)", "A subscribed stream is not retransmitted"},
		"catalog: {size: 10kB, segment: 1kB}\nworkload: {requests: 50}\ninterest: {retries: 0}":                 {"failed transfers"},
		"catalog: {objects: 5}\nworkload: {requests: 200}\ncache: {nodes: [r0]}":                                {"origin hits (%)", "the producer's own store answered"},
	} {
		table, stderr := succeed(t, "run", testfile.New(t, "e.yaml", path+file), "--out", t.TempDir())
		says(t, table+stderr, wants...)
	}
}
