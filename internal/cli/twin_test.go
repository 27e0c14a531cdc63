package cli

import (
	"reflect"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/twin/recording"
)

func TestATwinsExperimentRepeatsItsChecks(t *testing.T) {
	for _, set := range [][]string{nil, {"cdbpc.period=7ms"}, {"cache.eviction=fifo"}} {
		checked, err := experiment.Served{Strategies: []string{"lce", "cdbpc"}, Set: set}.Runs()
		if err != nil {
			t.Fatal(err)
		}
		text, err := experimentOf(&recording.Twin{Seed: 1}, checked)
		if err != nil {
			t.Fatal(err)
		}
		e, err := experiment.Parse("../../validation/twins/testdata/exact-8/e.yaml", text, experiment.Overrides{IgnoreEnv: true})
		if err != nil {
			t.Fatal(err)
		}
		for i, run := range e.Runs() {
			if !reflect.DeepEqual(run.Strategy, checked[i].Strategy) {
				t.Errorf("%v: the file has %+v, and the check had %+v", set, run.Strategy, checked[i].Strategy)
			}
		}
	}
}
