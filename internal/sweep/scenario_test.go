package sweep_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const study = `
seeds: [3, 7]
scenario: {command: [./vanet, as-scenario, "--cars={cars}", "$(x) > y"], vars: {cars: 20}}
strategies: [lce, gated]
`

func newStudy(t *testing.T) workplace {
	w := workplace{t, t.TempDir()}
	self, err := os.Executable()
	if err == nil {
		err = os.Symlink(self, w.path("vanet"))
	}
	if err != nil {
		t.Fatal(err)
	}
	w.write("e.yaml", study)
	w.write("data/base.txt", "100")
	w.write("results/rates.txt", "the user's")
	w.write("trace.txt", "the user's")
	return w
}

// field lists one field of each JSON line.
func field(t *testing.T, lines, name string) string {
	t.Helper()
	var values []any
	for line := range strings.Lines(lines) {
		var run map[string]any
		if err := json.Unmarshal([]byte(line), &run); err != nil {
			t.Fatal(err)
		}
		values = append(values, run[name])
	}
	return fmt.Sprint(values)
}

func (w workplace) read(pattern string) []string {
	paths, _ := filepath.Glob(w.path(pattern))
	var texts []string
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		texts = append(texts, string(text))
	}
	return slices.Sorted(slices.Values(texts))
}

func TestAStudyKeepsEachRunsFilesApart(t *testing.T) {
	w := newStudy(t)
	w.write("e.yaml", study+"sweep: {scenario.vars.cars: [20, 50]}")
	// From another folder, paths still start from the experiment file.
	elsewhere := workplace{t, t.TempDir()}
	got := elsewhere.start("run", w.path("e.yaml"), "--json", "--strategy", "lce", "--out", w.path("results/e")).ends(0)
	want := []string{"123", "127", "153", "157"}
	if field(t, got, "requests") != fmt.Sprint(want) {
		t.Errorf("got\n%s", got)
	}
	for _, name := range []string{"trace.txt", "results/rates.txt"} {
		if kept := w.read("results/e/files/*/" + name); !slices.Equal(kept, want) || w.read(name)[0] != "the user's" {
			t.Errorf("%s: the runs kept %q, and the user's is %q", name, kept, w.read(name))
		}
	}
	if console := w.read("results/e/files/*/decider-console.txt"); w.count("results/e/files/*/*") != 4*3 || !strings.Contains(console[0], `["$(x) > y"]`) {
		t.Errorf("the folders hold more than was written, or a word has changed: %q", console)
	}
}

func TestAStudyIsStaleWhenWhatItReadsChanges(t *testing.T) {
	w := newStudy(t)
	w.write("wrapper", "#!/bin/sh\nexec ./vanet as-scenario \"$@\"\n")
	if err := os.Chmod(w.path("wrapper"), 0o700); err != nil {
		t.Fatal(err)
	}
	w.write("e.yaml", "scenario: {command: ./wrapper --input data/base.txt}")
	args := []string{"run", "e.yaml", "--json"}
	w.start(args...).ends(0)
	w.write("trace.txt", "another run by hand")
	w.write("notes.txt", "nothing reads this")
	w.start(args...).ends(0, "Reusing 1 of 1")

	w.write("data/base.txt", "200")
	if got := w.start(args...).ends(0, "stale/1"); field(t, got, "requests") != "[201]" || fmt.Sprint(w.read("results/e/stale/1/files/*/trace.txt")) != "[101]" {
		t.Errorf("the old trace is lost, or the new result is\n%s", got)
	}
	w.write("wrapper", "#!/bin/sh\nexec ./vanet as-scenario --cars 1 \"$@\"\n")
	w.start(args...).ends(0, "stale/2")
	t.Setenv("NS_ATTRIBUTE_DEFAULT", "ns3::QueueBase::MaxSize=5p")
	w.start(args...).ends(0, "stale/3")

	self, _ := filepath.EvalSymlinks(w.path("vanet"))
	if record := w.read("results/e/runs/*"); !strings.Contains(record[0], `"`+self+`":`) {
		t.Errorf("the program behind the wrapper, %s, does not count", self)
	}
}

func TestAKilledStudyResumes(t *testing.T) {
	w := newStudy(t)
	args := []string{"run", "e.yaml", "--json", "--jobs", "1"}
	p := w.startHeld(args...)
	p.signal(os.Kill)
	p.ends(-1)
	w.remove("gate")
	got := w.start(args...).ends(0, "Reusing 1 of 4")
	if got != w.start(append(args, "--out", "calm")...).ends(0) || !slices.Equal(w.read("results/e/files/*/*.txt"), w.read("calm/files/*/*.txt")) {
		t.Errorf("the results or the files differ:\n%s", got)
	}
}

func TestSeedsThatDoNotReachTheScenarioAreFound(t *testing.T) {
	w := newStudy(t)
	with := func(words string) []string {
		return []string{"run", "e.yaml", "--json", "--strategy", "lce", "--set", "scenario={command: './vanet as-scenario " + words + "', vars: null}"}
	}
	w.start(with("--run=5")...).ends(2, "run number to 5", `"--run={seed}"`)
	if got := w.start(with("--run=1{seed}")...).ends(0); field(t, got, "requests") != "[113 117]" {
		t.Errorf("got\n%s", got)
	}
	w.start(with("--idle")...).ends(0, "every seed gave the same result")
	withRandom := func(words, strategies string) []string { return append(with(words), "--strategy", strategies) }
	w.start(withRandom("--idle", "dicey")...).ends(0, "every seed gave the same result under lce,")

	// The seed only names a file.
	w.start(withRandom("--run=5 out{seed}.txt", "dicey")...).ends(2, "run number to 5, and seeds 3 and 7 gave the same result under lce")
	onlyRandom := with("--run=5 out{seed}.txt")
	onlyRandom[slices.Index(onlyRandom, "lce")] = "dicey"
	w.start(onlyRandom...).ends(0, "run number to 5 under several seeds")
	// It reaches a generator of the scenario's own.
	if got := w.start(with("--run=5 --cars={seed}")...).ends(0); field(t, got, "requests") != "[108 112]" {
		t.Errorf("got\n%s", got)
	}
}

// wrap makes the study's command a script that ends in the scenario, and may go on after it.
func (w workplace) wrap(script string) {
	w.write("in/wrapper", "#!/bin/sh -e\n"+strings.ReplaceAll(script, "SCENARIO", w.path("vanet")+" as-scenario")+"\n")
	if err := os.Chmod(w.path("in/wrapper"), 0o700); err != nil {
		w.Fatal(err)
	}
	w.write("in/results/rates.txt", "")
	w.write("in/e.yaml", "seeds: 2\nscenario: {command: ./wrapper}")
}

func TestARunNeverOverwritesTheUsersFiles(t *testing.T) {
	w := newStudy(t)
	w.write("late/deep/note.txt", "the user's")
	w.wrap("echo run >../trace.txt\nSCENARIO --input ../data/base.txt\ncat ../late/deep/note.txt >copy\necho run >../late/deep/note.txt")
	if got := w.start("run", "in/e.yaml", "--json", "--record").ends(0); field(t, got, "requests") != "[101 102]" {
		t.Errorf("got\n%s", got)
	}
	for pattern, want := range map[string]string{
		"trace.txt": "[the user's]", "late/deep/note.txt": "[the user's]", "results/e/files/*/copy": "[the user's the user's]",
		"results/e/files/*/_up/trace.txt": "[run\n run\n]", "results/e/files/*/_up/late/deep/note.txt": "[run\n run\n]",
	} {
		if got := fmt.Sprint(w.read(pattern)); got != want {
			t.Errorf("%s holds %q, want %q", pattern, got, want)
		}
	}
	// The log of a run that began again holds that run once.
	w.wrap("SCENARIO --input ../data/base.txt")
	w.start("run", "in/e.yaml", "--json", "--record", "--out", "calm").ends(0)
	if !slices.Equal(w.read("results/e/decisions/*"), w.read("calm/decisions/*")) {
		t.Error("the logs differ")
	}
}

func TestTheProgramMayLieAboveItsFolder(t *testing.T) {
	w := newStudy(t)
	w.write("in/results/rates.txt", "")
	w.write("in/e.yaml", "scenario: {command: ../vanet as-scenario --input ../data/base.txt}")
	if got := w.start("run", "in/e.yaml", "--json").ends(0); field(t, got, "requests") != "[101]" {
		t.Errorf("got\n%s", got)
	}
}

func TestAppendedInputsAndListedFoldersMakeRunsStale(t *testing.T) {
	w := newStudy(t)
	w.write("in/log.txt", "100")
	w.write("in/cars/a", "")
	w.wrap("SCENARIO --input log.txt --cars $(ls cars | wc -l)\necho >>log.txt")
	args := []string{"run", "in/e.yaml", "--json", "--seeds", "1"}
	w.start(args...).ends(0)
	w.write("in/notes.txt", "nothing lists this")
	w.start(args...).ends(0, "Reusing 1 of 1")
	w.write("in/log.txt", "200")
	appended := w.start(args...).ends(0, "stale/1")
	w.write("in/cars/b", "")
	if got := appended + w.start(args...).ends(0, "stale/2"); field(t, got, "requests") != "[202 203]" {
		t.Errorf("got\n%s", got)
	}
}

func TestAFailedScenarioKeepsItsOutput(t *testing.T) {
	w := newStudy(t)
	w.write("e.yaml", "scenario: {command: ./vanet as-scenario --illegal}")
	w.start("run", "e.yaml").ends(1, "illegal instruction", "optimized profile", "its last words", "failed/lce-ndnsim-seed1")
	if w.count("results/e/failed/*/decider-console.txt") != 1 || w.count("results/e/files/*") != 0 {
		t.Error("the output is not under failed")
	}
}

func TestScenariosChooseTheirStrategyFromOneServer(t *testing.T) {
	w := newStudy(t)
	// t.TempDir can be too long for a socket.
	dir, err := os.MkdirTemp("", "d") //nolint:usetesting
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	socket := filepath.Join(dir, "s")
	t.Setenv("DECIDER_ENDPOINT", "ipc://"+socket)
	server := w.start("serve", "--listen", "ipc://"+socket, "--runs", "3", "--json", "--strategy", "bernoulli", "--set", "bernoulli.p=1")
	server.until("it listens", func() bool { return strings.Contains(server.stderr.String(), "Serving") })
	for i, c := range []struct {
		strategy, set string
		code          int
	}{{"", "", 0}, {"lcx", "", 1}, {"LCE", "cache.eviction=fifo", 0}} {
		t.Setenv("DECIDER_STRATEGY", c.strategy)
		t.Setenv("DECIDER_SET", c.set)
		w.start(asScenario, "--run", fmt.Sprint(i+4)).ends(c.code)
		server.until("the run is told of", func() bool {
			return strings.Count(server.stdout.String(), "\n")+strings.Count(server.stderr.String(), "A run failed") > i
		})
	}
	got := server.ends(1, `unknown strategy "lcx"`, "1 of 3 runs failed")
	if field(t, got, "strategy")+field(t, got, "seed") != "[bernoulli lce][4 6]" || !strings.Contains(w.read("results/serve/2/runs/*")[0], `"eviction":"fifo"`) {
		t.Errorf("got\n%s", got)
	}
}

// The fake scenario asks for /x/0 to /x/100, from node a.
func TestAScenarioIsMeasuredInPartUnderServeAndInAStudy(t *testing.T) {
	w := newStudy(t)
	t.Setenv("NS_GLOBAL_VALUE", "RngRun=1")
	served := w.start("serve", "--json", "--ignore", "/x/99,/x/100", "--group", "one=/x/50", "--group", "one=a", "--", "./vanet", asScenario).ends(0)
	w.write("e.yaml", `scenario: {command: ./vanet as-scenario}
measure: {ignore: [/x/99, /x/100], groups: {one: {prefixes: [/x/50], consumers: [a]}}}`)
	for _, got := range []string{served, w.start("run", "e.yaml", "--json").ends(0)} {
		if field(t, got, "requests") != "[99]" || !strings.Contains(got, `"groups":{"one":{"requests":1,`) {
			t.Errorf("got\n%s", got)
		}
	}
	// Its log goes by the run number, which only the scenario's hello tells.
	w.start("serve", "--record", "--", "./vanet", asScenario, "--run=4").ends(0)
	if w.count("results/vanet/decisions/lce-ndnsim-seed4.log.gz") != 1 {
		t.Error("the log is not kept under the run's name")
	}
	w.start("serve", "--group", "one", "--", "./vanet").ends(2, "NAME=MEMBERS")
	w.start("serve", "--warmup", "soon", "--", "./vanet").ends(2, "workload.warmup")
}
