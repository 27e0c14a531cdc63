package baselines_test

import (
	"testing"
	"time"

	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

// The digests pin the planner's choices, which a faster search must not change.
func TestGreedyPlacementKeepsItsChoices(t *testing.T) {
	for text, want := range map[string]string{
		"{topology: {generator: grid}, catalog: {objects: 300}, workload: {zipf: 0, requests: 300}, cache: {size: 10 objects}}":                                         "440727e56ea48290",
		"{topology: {producers: {count: 3}}, catalog: {objects: 300, size: {min: 1kB, max: 3MB}}, workload: {ranking: user, requests: 300}, cache: {size: 10 objects}}": "eca17882bf53d892",
		"{catalog: {segment: 4kB}, workload: {requests: 200}}": "fbcabaa32d7fcfb0",
	} {
		work := enginetest.Parse(t, text, "greedy-placement")
		if testing.Short() && work.Scenario.Catalog.Wholes() > 300 {
			continue
		}
		if got := work.On(t, enginetest.Engine(t, "go", session.Options{Deadline: time.Hour})).Summary.Digest; got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
