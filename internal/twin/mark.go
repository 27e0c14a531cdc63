// Package twin judges how far a run on a twin stands for the same run of its scenario.
// The folders below it hold a twin's files, and the engine that runs one.
package twin

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"decider/internal/metrics"
	"decider/internal/twin/recording"
)

// Verdict is how far a result from a twin is the scenario's.
type Verdict string

// The verdicts, from the best.
const (
	// Exact results are those that the scenario gives on ndnSIM.
	Exact Verdict = "exact"
	// Conditional ones are exact if what the twin assumes of the scenario's own code is true.
	Conditional Verdict = "conditional"
	// TwinOnly ones are of a strategy that needs the catalogue or the future, which only a twin can tell.
	TwinOnly Verdict = "twin-only"
	// Approximate ones may differ from the scenario's.
	Approximate Verdict = "approximate"
)

// Verdicts lists them from the best.
var Verdicts = []Verdict{Exact, Conditional, TwinOnly, Approximate}

// Mark goes with each result from a twin.
type Mark struct {
	Verdict Verdict `json:"verdict"`
	// Equal and Unequal name the strategies that have run on both the scenario and the twin, by the outcome.
	Equal   []string `json:"equal_under"`
	Unequal []string `json:"unequal_under,omitempty"`
	// Reasons says why the verdict is not exact.
	Reasons []string `json:"reasons,omitempty"`
}

// Outcome is a run on a twin.
type Outcome struct {
	Strategy string
	Result   *metrics.Result
	// Departures are the ways in which this run has left the exact conditions.
	Departures []string
	// Foresaw says that its strategy was told the catalogue and the future.
	Foresaw bool
}

// Judge marks a run. One that repeats a check which came out equal is exact, whatever else holds.
func Judge(t *recording.Twin, o Outcome) Mark {
	mark, hash := Appraise(t, o.Departures), hashOf(o.Result)
	repeats := func(c recording.Check) bool { return c.Strategy == o.Strategy && c.Result == hash }
	switch {
	case !t.Edited && slices.ContainsFunc(t.Checks, repeats):
		mark.Verdict, mark.Reasons = Exact, nil
	case o.Foresaw && mark.Verdict != Approximate:
		mark.Verdict = TwinOnly
	}
	return mark
}

// Appraise marks any run on the twin that has these departures.
func Appraise(t *recording.Twin, departures []string) Mark {
	mark := Mark{Verdict: Approximate, Equal: []string{}}
	for _, c := range t.Checks {
		if c.Differences == nil {
			mark.Equal = append(mark.Equal, c.Strategy)
		} else {
			mark.Unequal = append(mark.Unequal, c.Strategy)
		}
	}
	for _, what := range t.LeftOut {
		mark.Reasons = append(mark.Reasons, "it leaves out "+what)
	}
	mark.Reasons = append(mark.Reasons, departures...)
	switch {
	case t.Edited:
		mark.Reasons = append(mark.Reasons, "its files have been changed since it was checked")
	case mark.Unequal != nil:
		mark.Reasons = append(mark.Reasons, "it differs from the scenario under "+strings.Join(mark.Unequal, ", "))
	case len(t.Checks) == 0:
		mark.Reasons = append(mark.Reasons, "it has not been checked")
	}
	switch {
	case mark.Reasons == nil && len(t.Assumed) == 0:
		mark.Verdict = Exact
	case mark.Reasons == nil:
		mark.Verdict = Conditional
	}
	for _, what := range t.Assumed {
		mark.Reasons = append(mark.Reasons, "it assumes that "+what)
	}
	return mark
}

func hashOf(result *metrics.Result) string {
	text, err := json.Marshal(measured(result))
	if err != nil {
		return "" // a NaN, which fails the run when it is stored
	}
	return fmt.Sprintf("%x", sha256.Sum256(text))[:16]
}

// measured leaves out what is no measurement: the round trips, of which a twin has none, and the
// course, which serves only a warning and follows the order in which a hash table yields time-outs.
func measured(result *metrics.Result) metrics.Result {
	plain := *result
	plain.Summary.RoundTrips, plain.Course = 0, nil
	return plain
}
