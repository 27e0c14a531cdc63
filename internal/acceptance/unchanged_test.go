package acceptance

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/testkit/enginetest"
	"decider/internal/testkit/testfile"
)

// locator reports where each cache is when Data reaches it.
type locator struct{}

func init() {
	decisions.Register(decisions.Spec{Name: "locator", New: func() decisions.Strategy { return locator{} }})
}

func (locator) Admit(n *decisions.Node, _ *decisions.Data) bool {
	at, _ := n.Position()
	n.Network().Gauge("x").Set(at.X)
	n.Network().Gauge("y").Set(at.Y)
	return true
}

func unchanged(t *testing.T, name string) string {
	slow(t)
	source, _ := filepath.Abs("testdata/scenarios/" + name + ".cpp")
	return enginetest.Unchanged(t, source)
}

func hitsAndHops(hits int64, hops float64) func(served) bool {
	return func(r served) bool { return r.Hits == hits && r.Hops == hops && r.Timeouts == 0 }
}

func TestUnchangedScenarios(t *testing.T) {
	runCasesOf(t, unchanged(t, "unchanged"), []scenarioCase{
		{command: "derived_consumer", strategy: "lce", says: "answered=100 mean_ms=3191.2", right: func(r served) bool {
			return r.Requests == 100 && r.Timeouts == 0 && near(r.DelayMs, 3191.2, 0.05)
		}},
		{command: "untraced_consumer", strategy: "lce", right: func(r served) bool {
			return r.Requests == 20 && r.Timeouts == 0 && near(r.DelayMs, 40.2, 0.1)
		}},
		{command: "disabled_store", strategy: "lcd", says: "producer_asked=20|scenario.smallest_cache", right: hits(80)},
		{command: "disabled_store", strategy: "mcd", right: hits(80)},
		{command: "disabled_store", strategy: "edge", right: hits(80)},
		{command: "disabled_store", strategy: "lcd", flags: "--set scenario.smallest_cache=1", right: hits(0)},
		{command: "paced_link", strategy: "lce", says: "producer_asked=20", right: hitsAndHops(20, 2.5)},
		{command: "slow_router", strategy: "lce", says: "producer_asked=20", right: hitsAndHops(20, 1.5)},
		{command: "notice_burst", strategy: "ccmcm", right: func(r served) bool { return r.Drops == 0 && r.Notices > 600 && r.Notices < 740 }},
		{command: "reads_own_trace", strategy: "lce", says: "stores.txt lines=61|delays.txt lines=81", right: hits(20)},
		{command: "orbit", strategy: "locator", says: "x=-1000 y=0", right: func(r served) bool {
			return near(r.Gauges["x"], -1000, 0.01) && near(r.Gauges["y"], 0, 0.1)
		}},
		{command: "own_warm_up", strategy: "lce", says: "preloaded=[]", right: hits(20)},
		{command: "own_warm_up twice", strategy: "lce", says: "a second simulation"},
	})
}

func TestEditedForwarders(t *testing.T) {
	cases := []scenarioCase{
		{command: "forked_admission refuses", strategy: "lce", says: "producer_asked=20", right: hitsAndHops(20, 2.5)},
		{command: "forked_admission sends-a-copy-later", strategy: "lce", says: "node 0 at 1.06|/p/0 from no source"},
		{command: "forked_admission hits-silently", strategy: "lce", says: "node 1|hits in the store, and Decider has seen"},
	}
	for _, edit := range []string{"copies", "stores-last"} {
		command := "forked_admission " + edit
		cases = append(cases,
			scenarioCase{command: command, strategy: "lce", says: "producer_asked=20", right: hitsAndHops(20, 2)},
			scenarioCase{command: command, strategy: "lcd", says: "producer_asked=20", right: hitsAndHops(20, 2.5)},
			scenarioCase{command: command, strategy: "none", says: "producer_asked=40", right: hitsAndHops(0, 3)})
	}
	runCasesOf(t, unchanged(t, "forked"), cases)
}

func serveJSON(t *testing.T, strategies string, command ...string) []served {
	t.Helper()
	args := append([]string{"serve", "--json", "--out", t.TempDir(), "--strategy", strategies, "--"}, command...)
	return jsonLines[served](t, decider(t, args...).want(t, 0).stdout)
}

func TestOneSeedGivesOneResultUnderRandomForwarding(t *testing.T) {
	program := unchanged(t, "unchanged")
	for _, forwarding := range []string{"random", "asf"} {
		digests := map[string]bool{}
		for _, run := range []int{1, 1, 1, 2} {
			t.Setenv("NS_GLOBAL_VALUE", fmt.Sprint("RngRun=", run))
			digests[serveJSON(t, "lce", program, "unseeded_forwarding", forwarding)[0].Digest] = true
		}
		if len(digests) != 2 {
			t.Errorf("under %s, two seeds gave %d digests", forwarding, len(digests))
		}
	}
}

func giveInput(t *testing.T, text string) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	_, _ = writer.WriteString(text)
	_ = writer.Close()
	before := os.Stdin
	os.Stdin = reader
	t.Cleanup(func() { os.Stdin = before })
}

func TestStandardInputReachesEveryRun(t *testing.T) {
	program := unchanged(t, "unchanged")
	t.Chdir(t.TempDir())
	giveInput(t, "50\n")
	if runs := serveJSON(t, "lce,lcd", program, "reads_stdin"); runs[0].Hits != 20 || runs[1].Hits != 20 {
		t.Errorf("hits %d and %d", runs[0].Hits, runs[1].Hits)
	}
	study := fmt.Sprintf("version: 1\nstrategies: [lce, lcd]\nseeds: 1\nscenario: {command: [%q, reads_stdin]}\n", program)
	testfile.Write(t, "study.yaml", study)
	// Other input makes the stored runs stale.
	for size, want := range map[string]int64{"50": 20, "2": 0} {
		giveInput(t, size)
		for _, run := range jsonLines[served](t, decider(t, "run", "study.yaml", "--json").want(t, 0).stdout) {
			if run.Hits != want {
				t.Errorf("a store of %s has %d hits", size, run.Hits)
			}
		}
	}
}

func TestAProgramBehindAScript(t *testing.T) {
	program := unchanged(t, "unchanged")
	t.Chdir(t.TempDir())
	t.Setenv("DECIDER_NDNSIM", t.TempDir())
	script := `grep -c 'decider\|libns3' /proc/self/maps; "$0" own_warm_up`
	out := decider(t, "serve", "--json", "--", "sh", "-c", script, program).want(t, 0)
	if run := jsonLines[served](t, out.stdout)[0]; run.Hits != 20 || !strings.HasPrefix(out.stderr, "0\n") {
		t.Errorf("%s%s", out.stdout, out.stderr)
	}
	decider(t, "serve", "--", "sh", "-c", `"$0" own_warm_up && "$0" own_warm_up`, program).want(t, 1, "takes one from each command")
	decider(t, "serve", "--", "sh", "-c", `true`).want(t, 1, "ended without connecting", "Simulator::Run()")
}

// In a run's working folder the script's relative path leads to links, with no headers beside them.
func TestAStudyOfAScriptThatSetsItsLibraryPath(t *testing.T) {
	t.Chdir(filepath.Dir(filepath.Dir(unchanged(t, "unchanged"))))
	err := errors.Join(
		os.WriteFile("go.sh", []byte("#!/bin/sh\nLD_LIBRARY_PATH=lib scratch/unchanged own_warm_up\n"), 0o755),
		os.WriteFile("study.yaml", []byte("strategies: [lce]\nseeds: 1\nscenario: {command: ./go.sh}\n"), 0o644))
	if err != nil {
		t.Fatal(err)
	}
	if run := jsonLines[served](t, decider(t, "run", "study.yaml", "--json").want(t, 0).stdout)[0]; run.Hits != 20 {
		t.Errorf("%d hits", run.Hits)
	}
}

func TestAProgramThatTheUserStarts(t *testing.T) {
	program := unchanged(t, "unchanged")
	t.Chdir(t.TempDir())
	env := decider(t, "env", "--listen", "ipc://s").want(t, 0).stdout
	start := func() (string, error) {
		text, err := exec.CommandContext(t.Context(), "sh", "-c", env+`cd / && "$0" own_warm_up`, program).CombinedOutput()
		return string(text), err
	}
	if text, err := start(); err == nil || !strings.Contains(text, "no server waits") {
		t.Errorf("without a server: %v, %s", err, text)
	}
	ended := make(chan output)
	go func() { ended <- decider(t, "serve", "--json", "--runs", "1", "--listen", "ipc://s") }()
	for _, err := os.Stat("s.enter"); err != nil; _, err = os.Stat("s.enter") {
		time.Sleep(10 * time.Millisecond)
	}
	if text, err := start(); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	if run := jsonLines[served](t, (<-ended).want(t, 0, "decider env --listen").stdout)[0]; run.Hits != 20 {
		t.Errorf("%d hits", run.Hits)
	}
}
