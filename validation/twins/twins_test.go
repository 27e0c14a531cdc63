package twins

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/session"
	"decider/internal/sweep"
	"decider/internal/testkit/enginetest"
	"decider/internal/twin"
	"decider/internal/twin/recording"
	_ "decider/strategies"
	"decider/validation/restless"
	"decider/validation/scenarios"
)

// kept are the seeds whose twins are in testdata, by mode.
var kept = map[string][]int{Exact: {1, 2, 8, 20, 28, 44}, Strained: {4, 9, 14}}

func init() { restless.Register() }

// These hold the Go side to digests that real ndnSIM gave, on a machine that has none.
func TestRecordedTwinsGiveNdnSIMsDigests(t *testing.T) {
	dirs, _ := filepath.Glob("testdata/*-[0-9]*")
	if len(dirs) != len(kept[Exact])+len(kept[Strained]) {
		t.Fatalf("testdata has %v", dirs)
	}
	for _, dir := range dirs {
		recorded, err := recording.Open(dir)
		if err != nil || recorded.Edited || len(recorded.Checks) < len(Strategies) {
			t.Fatalf("%s: %v, or it is not as it was recorded", dir, err)
		}
		for _, check := range recorded.Checks {
			runs, err := experiment.Served{Strategies: []string{check.Strategy}, Set: Declared}.Runs()
			if err != nil {
				t.Fatal(err)
			}
			runs[0].Seed = recorded.Seed
			outcome, err := session.RunTwin(t.Context(), recorded, runs[0], session.Taps{}, session.Options{})
			if err != nil {
				t.Fatal(err)
			}
			s := outcome.Result.Summary
			if s.Digest != check.Digest || s.Requests != check.Requests || math.Abs(s.DelayMs-check.DelayMs) > 1e-9 {
				t.Errorf("%s: the twin gives digest %s, %d requests and %v ms, and ndnSIM gave %+v.\n"+
					"If the strategy was meant to change, record again: DECIDER_TEST_RECORD=1 go test ./validation/twins", dir, s.Digest, s.Requests, s.DelayMs, check)
			}
		}
	}
}

func onNdnSIM(t *testing.T, mode string, strategies ...string) Check {
	if testing.Short() {
		t.Skip("compiles a scenario")
	}
	program, err := scenarios.Compile(t.Context(), enginetest.Build(t, "ndnsim"))
	if err != nil {
		t.Fatal(err)
	}
	runner := sweep.NewRunner(sweep.Options{Session: session.Options{Deadline: session.DefaultDeadline}})
	return Check{Runner: runner, Program: program.Path, Mode: mode, Strategies: strategies}
}

func TestGeneratedTwins(t *testing.T) {
	for mode, seeds := range map[string][]int{Exact: {1, 3, 5}, Strained: {1, 2}, Odd: {3, 14, 21}, Ordinary: {1}} {
		check := onNdnSIM(t, mode, "cdbpc", "ccmcm", restless.Anywhere)
		for _, seed := range seeds {
			v, err := check.Seed(t.Context(), seed)
			if err != nil || len(v.Faults) > 0 || (v.Refused == "" && len(v.Runs) != 4) {
				t.Errorf("%+v: %v", v, err)
			}
		}
	}
}

func TestRecordAgain(t *testing.T) {
	if os.Getenv("DECIDER_TEST_RECORD") == "" {
		t.Skip("DECIDER_TEST_RECORD=1 rewrites testdata")
	}
	for mode, seeds := range kept {
		check := onNdnSIM(t, mode, append(Strategies, "dcds", "nearest-replica", "round-robin", restless.Anywhere)...)
		check.Keep = "testdata"
		for _, seed := range seeds {
			if v, err := check.Seed(t.Context(), seed); err != nil || len(v.Faults) > 0 {
				t.Errorf("%+v: %v", v, err)
			}
		}
	}
}

func TestARunThatIsCalledExactAndDiffersIsAFault(t *testing.T) {
	checked := &recording.Twin{Checks: []recording.Check{{Strategy: "lce"}}}
	differing := sweep.Comparison{Check: recording.Check{Strategy: "lcd", Differences: []string{"hits"}}}
	excused := differing
	excused.Twin = twin.Outcome{Departures: []string{"a tie"}}
	for _, c := range []struct {
		mode       string
		comparison sweep.Comparison
		want       string
	}{
		{Ordinary, differing, "lcd is called exact, and differs: hits"},
		{Ordinary, excused, ""},
		{Odd, excused, ""},
		{Exact, excused, "lcd is called approximate, and differs: hits; a tie"},
	} {
		v := Verdict{Mode: c.mode}
		v.add(checked, c.comparison)
		if got := strings.Join(v.Faults, ""); got != c.want {
			t.Errorf("%s: the faults are %q, want %q", c.mode, got, c.want)
		}
	}
}

func TestADifferenceThatNothingExplainsIsAFault(t *testing.T) {
	differing := sweep.Comparison{Check: recording.Check{Strategy: "lce", Differences: []string{"hits"}}}
	v := Verdict{Mode: Odd}
	v.add(&recording.Twin{Checks: []recording.Check{differing.Check}}, differing)
	if sum := Sum([]Verdict{v}); len(v.Faults) != 1 || !strings.Contains(sum, "none is called exact") {
		t.Errorf("the faults are %q, and the sum is %q", v.Faults, sum)
	}
}
