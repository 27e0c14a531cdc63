package cli

import (
	"runtime/debug"
	"strings"
	"testing"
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
	named := saved(t, "e.yaml", file+"figures: {baseline: lcd}")
	succeed(t, "run", named, "--out", dir)
	against("lcd")
	succeed(t, "report", dir, "--baseline", "none")
	against("none")
	_, stderr := succeed(t, "run", named, "--out", dir, "--strategy", "none,lce")
	says(t, stderr, "the baseline lcd has not run, so differences are taken against lce")
	refused(t, []string{"run", saved(t, "e.yaml", file+"figures: {baseline: lcdd}"), "--out", dir}, "e.yaml:7", `did you mean "lcd"`)
	refused(t, []string{"run", named, "--out", dir, "--baseline", "betw"}, `--baseline: unknown strategy "betw"`)
}

func TestAMistypedCounterIsAnError(t *testing.T) {
	dir := t.TempDir()
	with := func(figure string) []string {
		return []string{"run", saved(t, "e.yaml", tiny+"strategies: [lce, ccmcm]\nfigures: [{metric: hops}, "+figure+"]"), "--out", dir}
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
		return []string{"run", saved(t, "e.yaml", tiny), "--out", t.TempDir(), "--set", "cache.eviction=belady", "--set", "workload={rate: 10000, requests: " + requests + "}"}
	}
	refused(t, with("2000000000"), "more requests than can be read ahead", "200 MB")
	succeed(t, with("50000")...)
}
