package report

import (
	"fmt"
	"slices"
	"strings"

	"decider/internal/output/results"
	"decider/internal/twin"
)

// twinCaption says that the results are from twins, and how far those stand for the scenario.
func (s *study) twinCaption() string {
	runs, labels := map[twin.Verdict]int{}, map[twin.Verdict][]string{}
	var equal, unequal []string
	for _, r := range s.records {
		if r.Twin != nil {
			runs[r.Twin.Verdict]++
			labels[r.Twin.Verdict] = union(labels[r.Twin.Verdict], r.Run.Strategy.Label)
			equal, unequal = union(equal, r.Twin.Equal...), union(unequal, r.Twin.Unequal...)
		}
	}
	var parts, checks []string
	for _, verdict := range twin.Verdicts {
		switch n := runs[verdict]; {
		case n == len(s.records):
			parts = append(parts, string(verdict))
		case n > 0 && verdict == twin.Exact:
			parts = append(parts, fmt.Sprintf("%d of %d runs exact", n, len(s.records)))
		case n > 0:
			parts = append(parts, fmt.Sprintf("%d %s (%s)", n, verdict, strings.Join(labels[verdict], ", ")))
		}
	}
	if parts == nil {
		return ""
	}
	equal = slices.DeleteFunc(equal, func(label string) bool { return slices.Contains(unequal, label) })
	if len(equal) > 0 {
		checks = append(checks, "equal under "+strings.Join(equal, ", "))
	}
	if len(unequal) > 0 {
		checks = append(checks, "unequal under "+strings.Join(unequal, ", "))
	}
	if checks == nil {
		checks = []string{"none"}
	}
	return fmt.Sprintf(" From a twin of the scenario: %s. Its check against ndnSIM: %s.", strings.Join(parts, ", "), strings.Join(checks, "; "))
}

func union(list []string, more ...string) []string {
	for _, item := range more {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// twinWarnings gives each reason why a run is not exact, with the first run that has it.
func (s *study) twinWarnings() (warnings []string) {
	var seen []string
	for i, r := range s.records {
		if r.Twin == nil {
			continue
		}
		for _, reason := range r.Twin.Reasons {
			kind, _, departed := strings.Cut(reason, " (first at ")
			if slices.Contains(seen, kind) || len(seen) == results.MaxWarnings {
				continue
			}
			seen = append(seen, kind)
			if departed {
				warnings = append(warnings, fmt.Sprintf("the run of %s leaves the twin's exact conditions: %s", describe(&s.records[i]), reason))
			} else {
				warnings = append(warnings, "the twin may not be exact: "+reason)
			}
		}
	}
	return warnings
}
