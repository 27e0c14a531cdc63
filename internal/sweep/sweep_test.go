package sweep_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/sweep"
)

func TestRunStoresReusesAndRedraws(t *testing.T) {
	w := newWorkplace(t)
	table := w.start("run", "e.yaml").ends(0, "results/e/report.html")
	if !strings.Contains(table, "Means over 2 seeds") || w.count("results/e/runs/*") != 6 {
		t.Errorf("%d runs are stored, and the table is\n%s", w.count("results/e/runs/*"), table)
	}
	w.remove("results/e/report.html")
	if again := w.start("report", "results/e").ends(0); again != table || !exists(w.path("results/e/report.html")) {
		t.Errorf("report printed\n%s", again)
	}
	w.start("run", "e.yaml", "--seeds", "3").ends(0, "Reusing 6 of 9 runs")

	w.start("run", "e.yaml", "--strategy", "lcd", "--record").ends(0)
	w.remove("results/e/decisions/lcd-go-seed1.log.gz")
	w.start("run", "e.yaml", "--strategy", "lcd", "--record").ends(0, "Reusing 1 of 2 runs")
	if last := w.start("report", "results/e", "--json").ends(0); strings.Count(last, "\n") != 2 || w.count("results/e/decisions/*") != 2 {
		t.Errorf("want 2 runs with logs, got %d logs and\n%s", w.count("results/e/decisions/*"), last)
	}
}

func TestLinesKeepTheirOrderWhenRunsDoNot(t *testing.T) {
	w := newWorkplace(t)
	want := w.undisturbed()
	p := w.startHeld("run", "e.yaml", "--json", "--jobs", "4")
	p.until("the runs without a gate end", func() bool { return w.count("results/e/runs/*") == 4 })
	w.remove("gate")
	if got := p.ends(0); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestChangesMakeRunsStale(t *testing.T) {
	w := newWorkplace(t)
	args := []string{"run", "e.yaml", "--json", "--strategy", "lce"}
	first := w.start(args...).ends(0)
	w.write("edges.txt", "a b\nb d\n")
	if w.start(args...).ends(0, "stale/1") == first {
		t.Error("a changed topology gave the same results")
	}
	w.start(append(args, "--set", "cache.size=9kB")...).ends(0, "stale/2")
	if w.start("report", "results/e/stale/1", "--json").ends(0) != first {
		t.Error("the first results are lost")
	}

	// Bytes after its end leave a program runnable, and make it another.
	code, err := os.ReadFile(os.Args[0])
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(w.path("rebuilt"), append(code, 0), 0o700); err != nil {
		t.Fatal(err)
	}
	w.startProgram(w.path("rebuilt"), append(args, "--set", "cache.size=9kB")...).ends(0, "stale/3")
}

func TestAStoppedSweepResumes(t *testing.T) {
	for _, c := range []struct {
		signal os.Signal
		code   int
		says   string
	}{{os.Interrupt, 1, "the same command resumes"}, {os.Kill, -1, ""}} {
		w := newWorkplace(t)
		args := []string{"run", "e.yaml", "--json", "--jobs", "1", "--record"}
		p := w.startHeld(args...)
		p.signal(c.signal)
		p.ends(c.code, c.says)
		w.remove("gate")
		if got := w.start(args...).ends(0, "Reusing 1 of 6 runs"); got != w.undisturbed() || w.count("results/e/.drafts/*") > 0 {
			t.Errorf("after %v, drafts are left or the results differ:\n%s", c.signal, got)
		}
	}
}

func TestTwoCommandsAtOnce(t *testing.T) {
	w := newWorkplace(t)
	first := w.startHeld("run", "e.yaml")
	second := w.start("run", "e.yaml")
	second.until("the second waits", func() bool { return strings.Contains(second.stderr.String(), "waiting") })
	w.remove("gate")
	if first.ends(0) != second.ends(0, "Reusing 6 of 6 runs") {
		t.Error("the tables differ")
	}
}

func TestOneFailedRunStopsNoOther(t *testing.T) {
	w := newWorkplace(t)
	table := w.start("run", "e.yaml", "--strategy", "faulty,lcd").ends(1, "faulty on go, seed 2", "a fault in the strategy", "2 of 4 runs failed")
	if !strings.Contains(table, "lcd") || w.count("results/e/runs/*") != 2 || !exists(w.path("results/e/report.html")) {
		t.Errorf("the other runs are not stored and reported:\n%s", table)
	}
}

func TestARunThatCannotBeStoredStopsTheSweep(t *testing.T) {
	w := newWorkplace(t)
	p := w.startHeld("run", "e.yaml", "--jobs", "1")
	w.remove("results/e/.drafts")
	w.write("results/e/.drafts", "no file can be made under this")
	w.remove("gate")
	p.ends(1, "with 1 of 6 runs finished", "the same command resumes")
	if got := w.start("run", "e.yaml", "--json").ends(0, "Reusing 1 of 6 runs"); got != w.undisturbed() {
		t.Errorf("got\n%s", got)
	}
}

func TestAnInputThatChangesStopsTheSweep(t *testing.T) {
	w := newWorkplace(t)
	p := w.startHeld("run", "e.yaml", "--jobs", "1")
	w.write("edges.txt", "a d\n")
	w.remove("gate")
	p.ends(1, "edges.txt changed", "with 1 of 6 runs finished")
}

func TestBadInputIsFoundBeforeAnyRun(t *testing.T) {
	w := newWorkplace(t)
	w.write("late.yaml", smallExperiment+"sweep: {topology.consumers: [d, nowhere]}")
	w.write("summary.csv", "the user's own")
	for says, args := range map[string][]string{
		"at topology.consumers = nowhere":  {"run", "late.yaml"},
		"summary.csv would be overwritten": {"run", "e.yaml", "--out", "."},
		`did you mean "slurm"`:             {"run", "e.yaml", "--executor", "slrum"},
		"needs --executor slurm":           {"run", "e.yaml", "--sbatch=--time=1"},
		"at least 1":                       {"run", "e.yaml", "--seeds", "0"},
		"not a results folder":             {"report", "nowhere"},
	} {
		w.start(args...).ends(2, says)
	}
	if exists(w.path("results")) || exists(w.path("nowhere")) {
		t.Error("a folder was made")
	}
}

func TestRunWithoutAFolder(t *testing.T) {
	w := newWorkplace(t)
	w.write("edges.txt", "a b\nb c\nc d\nx y\n")
	e, err := experiment.Load(w.path("e.yaml"), experiment.Overrides{Strategies: []string{"lce", "faulty", "none"}, IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	records, err := sweep.Run(t.Context(), e.Runs(), sweep.Options{Stderr: &stderr})
	if len(records) != 4 || err == nil || !strings.Contains(err.Error(), "2 of 6 runs failed") {
		t.Fatalf("got %d records and %v", len(records), err)
	}
	if records[0].Result.Summary.Hits == 0 || records[1].Result.Summary.Hits != 0 || records[1].Order != 2 {
		t.Errorf("got %+v", records[:2])
	}
	if strings.Count(stderr.String(), "warning:") != 1 {
		t.Errorf("want one warning of the graph's second part, got\n%s", &stderr)
	}
}

func TestAStrategysFilesAndWarnings(t *testing.T) {
	w := newWorkplace(t)
	w.write("sub/e.yaml", "workload: {duration: 1s}\nstrategies: [{name: learner, model: m, notes: edges.txt}]")
	w.write("sub/m", "a")
	const warning = "method OnTimer is never called"
	w.start("run", "sub/e.yaml").ends(0, warning, "parameter notes names a file")
	w.start("run", "sub/e.yaml").ends(0, warning, "Reusing 1 of 1")
	w.write("sub/m", "b")
	w.start("run", "sub/e.yaml").ends(0, "stale/1")
	if got := append(w.read("results/e/files/learner-go-seed1/model"), w.read("results/e/stale/1/files/*/model")...); fmt.Sprint(got) != "[b+ a+]" {
		t.Errorf("the new and the old model are %q", got)
	}
	if p := w.start("run", "sub/e.yaml", "--contents"); p.ends(0) == "" || strings.Contains(p.stderr.String(), "Reusing") {
		t.Error("a run without its contents stood for one with them")
	}
}

func TestAUsersStrategyWinsOverABuiltIn(t *testing.T) {
	newWorkplace(t).start("run", "e.yaml", "--strategy", "edge").ends(1, "a fault in the strategy")
}

func TestTheDeadlineHasOneGrammar(t *testing.T) {
	w := newStudy(t)
	for text, code := range map[string]int{"120": 0, "5m": 0, "soon": 2, "-1": 2} {
		t.Setenv("DECIDER_DEADLINE", text)
		w.start("run", "e.yaml", "--seeds", "1", "--strategy", "lce").ends(code)
		w.start("serve", "--", "./vanet", asScenario).ends(code)
	}
}
