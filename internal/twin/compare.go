package twin

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"

	"decider/internal/metrics"
	"decider/internal/twin/recording"
)

// A twin that is further than this from the very run that it was recorded in would mislead.
const (
	fairHitRatioGap = 0.05
	fairShareGap    = 0.10 // of the requests that were answered, and of their mean hops
)

// Compare holds a run on a twin to the same run of its scenario.
func Compare(strategy string, scenario, twin *metrics.Result) recording.Check {
	s := &scenario.Summary
	check := recording.Check{Strategy: strategy, Digest: s.Digest, Requests: s.Requests, DelayMs: s.DelayMs, Result: hashOf(scenario)}
	theirs, ours := measured(scenario), measured(twin)
	for _, d := range differences(theirs.Summary, ours.Summary) {
		check.Differences = append(check.Differences, fmt.Sprintf("%s: %s on ndnSIM, %s on the twin", d.key, d.a, d.b))
	}
	if check.Differences != nil {
		return check
	}
	for _, d := range differences(theirs, ours) {
		check.Differences = append(check.Differences, d.key+": they differ, though the summaries do not")
	}
	return check
}

type difference struct{ key, a, b string }

// differences compares two structs by their JSON keys.
func differences(a, b any) (found []difference) {
	x, y := fieldsOf(a), fieldsOf(b)
	keys := maps.Clone(x)
	maps.Copy(keys, y)
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		if !bytes.Equal(x[key], y[key]) {
			found = append(found, difference{key, shown(x[key]), shown(y[key])})
		}
	}
	return found
}

func fieldsOf(value any) map[string]json.RawMessage {
	fields := map[string]json.RawMessage{}
	text, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &fields)
	}
	if err != nil {
		// Nothing is equal to what cannot be compared.
		fields["results"] = fmt.Appendf(nil, "%v at %p", err, &fields)
	}
	return fields
}

func shown(value json.RawMessage) string {
	const longest = 40
	switch {
	case value == nil:
		return "none"
	case len(value) > longest:
		return string(bytes.ToValidUTF8(value[:longest], nil)) + "…"
	}
	return string(bytes.Trim(value, `"`))
}

// Unfair says why a twin that gave this for its recorded run is of no use, or is empty.
func Unfair(scenario, twin *metrics.Summary) string {
	apart := func(a, b float64) bool { return math.Abs(a-b) > fairShareGap*max(a, b) }
	answered := func(s *metrics.Summary) int64 { return s.Requests - s.Timeouts }
	switch {
	case scenario.Requests == 0:
		return "the scenario makes no request"
	case apart(float64(answered(scenario)), float64(answered(twin))):
		return fmt.Sprintf("in the recorded run it answers %d requests, and the scenario %d", answered(twin), answered(scenario))
	case math.Abs(scenario.HitRatio-twin.HitRatio) > fairHitRatioGap:
		return fmt.Sprintf("in the recorded run its hit ratio is %.1f %%, and the scenario's %.1f %%", 100*twin.HitRatio, 100*scenario.HitRatio)
	case apart(scenario.Hops, twin.Hops):
		return fmt.Sprintf("in the recorded run its Data crosses %.2f links, and the scenario's %.2f", twin.Hops, scenario.Hops)
	}
	return ""
}
