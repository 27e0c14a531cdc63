package acceptance

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"decider/internal/metrics"
	"decider/internal/testkit/enginetest"
)

type served struct {
	Strategy string
	metrics.Summary
}

func serve(t *testing.T, strategies string, flagsAndCommand ...string) map[string]served {
	t.Helper()
	byName := map[string]served{}
	args := append([]string{"serve", "--json", "--out", t.TempDir(), "--strategy", strategies}, flagsAndCommand...)
	for _, run := range jsonLines[served](t, decider(t, args...).want(t, 0, "report.html").stdout) {
		byName[run.Strategy] = run
		if run.Requests == 0 {
			t.Errorf("%s saw no request", run.Strategy)
		}
	}
	if len(byName) != strings.Count(strategies, ",")+1 {
		t.Fatalf("results for %d strategies of %s", len(byName), strategies)
	}
	return byName
}

func mustRun(t *testing.T, env []string, command ...string) {
	t.Helper()
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Env = append(cmd.Environ(), env...)
	if text, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %v\n%s", command, err, text)
	}
}

// sumColumn adds up the last column of a tracer's lines that have the word.
func sumColumn(file, word string) (sum int64) {
	text, _ := os.ReadFile(file)
	for line := range strings.Lines(string(text)) {
		if fields := strings.Fields(line); strings.Contains(line, word) {
			n, _ := strconv.ParseFloat(fields[len(fields)-1], 64)
			sum += int64(n)
		}
	}
	return sum
}

func TestOurExampleScenarios(t *testing.T) {
	slow(t)
	build := enginetest.Build(t, "ndnsim")
	examples, _ := filepath.Abs("../../examples/scenarios")
	t.Chdir(t.TempDir())
	mustRun(t, nil, "cmake", "-S", examples, "-B", ".", "-DDecider_DIR="+build.Dir, "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror")
	mustRun(t, nil, "cmake", "--build", ".", "--parallel", "2")

	t.Run("minimal", func(t *testing.T) {
		var names []string
		for _, spec := range builtIn {
			if !spec.Tiered && spec.Name != "greedy-placement" && spec.Name != "hash-routing" {
				names = append(names, spec.Name)
			}
		}
		runs := serve(t, strings.Join(names, ","), "--", "./minimal", "--seconds=5")
		if runs["none"].Hits != 0 || runs["none"].Hops != 4 || runs["lce"].Hits == 0 || runs["lcd"].Digest == runs["lce"].Digest {
			t.Errorf("none: %+v\nlce: %+v", runs["none"], runs["lce"])
		}
		if again := serve(t, "cpbsc", "--lockstep", "--stock-timers", "--", "./minimal", "--seconds=5"); again["cpbsc"].Digest != runs["cpbsc"].Digest {
			t.Error("lockstep with stock timers decided differently")
		}
		decider(t, "serve", "--strategy", "ucc", "--", "./minimal").want(t, 2, "strategy ucc cannot run here", "mobile-cdn")
		decider(t, "serve", "--strategy", "hash-routing", "--", "./minimal").want(t, 2, "needs a world that `decider run` builds")
		tiers := strings.Fields("--tier origin=4 --tier core=3 --tier station=2 --tier device=[01] -- ./minimal --seconds=5")
		if run := serve(t, "ucc", tiers...)["ucc"]; run.HitsByTier["device"]+run.HitsByTier["station"] == 0 {
			t.Errorf("%+v", run)
		}
	})
	t.Run("diffusion", func(t *testing.T) {
		run := serve(t, "cdbpc", "--", "./diffusion")["cdbpc"]
		// The tracer prints once a second, and so not the last second's hits.
		traced := sumColumn("cs-trace.txt", "CacheHits")
		if run.PushesUsed == 0 || traced < run.Hits*8/10 || traced > run.Hits || sumColumn("cs-trace.txt", "CacheMisses") == 0 {
			t.Errorf("%d pushes used; %d hits, of which CsTracer saw %d", run.PushesUsed, run.Hits, traced)
		}
		if sumColumn("rate-trace.txt", "OutData") == 0 || sumColumn("delay-trace.txt", "FullDelay") == 0 {
			t.Error("ndnSIM's tracers wrote nothing")
		}
	})
	t.Run("migration", func(t *testing.T) {
		runs := serve(t, "lce,ccmcm", "--", "./migration")
		if run := runs["ccmcm"]; run.Counters["migrations"] == 0 || run.Counters["index_hits"] == 0 || run.Timeouts > 0 || run.Hits <= runs["lce"].Hits {
			t.Errorf("%+v", run)
		}
	})
	t.Run("many runs", func(t *testing.T) {
		soak(t, func(endpoint string) error {
			cmd := exec.Command("./minimal", "--seconds=0.3")
			cmd.Env = append(cmd.Environ(), "DECIDER_ENDPOINT="+endpoint)
			return cmd.Run()
		})
	})
}
