package sweep_test

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"decider/internal/testkit/enginetest"
)

func TestTheVehicularStudyResumesOnNdnSIM(t *testing.T) {
	program := enginetest.Scenario(t, "../../examples/scenarios/vehicular.cpp")
	example, err := os.ReadFile("../../examples/scenarios/vehicular.yaml")
	w := workplace{t, t.TempDir()}
	if err == nil {
		err = os.Symlink(program, w.path("vehicular"))
	}
	if err != nil {
		t.Fatal(err)
	}
	w.write("e.yaml", string(example))
	args := []string{
		"run", "e.yaml", "--json", "--jobs", "1", "--seeds", "2", "--strategy", "ccmcm,gated",
		"--set", "scenario.vars.seconds=5", "--set", "scenario.vars.cars=8", "--set", "workload.warmup=1s",
	}
	p := w.startHeld(args...)
	p.signal(os.Kill)
	p.ends(-1)
	w.remove("gate")
	got := w.start(args...).ends(0, "Reusing 1 of 4")
	// Round trips include signs of life, which follow the wall clock.
	trips := regexp.MustCompile(`"round_trips":\d+`)
	if calm := w.start(append(args, "--out", "calm")...).ends(0); trips.ReplaceAllString(got, "") != trips.ReplaceAllString(calm, "") {
		t.Errorf("resumed:\n%sundisturbed:\n%s", got, calm)
	}
	// gated draws no random numbers, so only ns-3's run number can make its two seeds differ.
	if digests := strings.Fields(strings.Trim(field(t, got, "digest"), "[]")); len(digests) != 4 || digests[1] == digests[3] {
		t.Errorf("the seeds do not reach ns-3:\n%s", got)
	}
	if !slices.ContainsFunc(w.read("calm/runs/*"), func(record string) bool { return strings.Contains(record, "-ndnSIM") }) {
		t.Error("ndnSIM's library does not count in staleness")
	}
}
