package papers

import (
	"cmp"
	"context"
	"math"
	"slices"

	"decider/internal/output/stats"
	"decider/validation/internal/verdict"
)

// adopted names the reading that the experiment files hold.
const adopted = "adopted"

// finding is a claim with what became of it. It is a line of the JSON output.
type finding struct {
	ID      string `json:"id"`
	Paper   string `json:"paper"`
	Setting string `json:"setting"`
	Metric  string `json:"metric"`
	Subject string `json:"subject"`
	// PaperValue is null for an order or a trend.
	PaperValue *float64 `json:"paper_value"`
	Derived    bool     `json:"derived,omitempty"`
	// Fitted marks a baseline's value that a setting was fitted on.
	Fitted bool `json:"fitted,omitempty"`
	outcome
	Reason string `json:"reason,omitempty"`
	// Diagnosis says why ours differs, and Proof why the claim cannot hold.
	Diagnosis string `json:"diagnosis,omitempty"`
	Proof     *proof `json:"proof,omitempty"`
	Engine    string `json:"engine"`
	Seeds     int    `json:"seeds"`
	// Expected is the verdict that a quick run must give, if it is stable at that size.
	Expected     verdict.Verdict `json:"expected,omitempty"`
	Alternatives []alternative   `json:"alternatives,omitempty"`
}

type outcome struct {
	Verdict verdict.Verdict `json:"verdict"`
	// Ours is null for all but values.
	Ours        *stats.Estimate `json:"ours"`
	Comparisons []tally         `json:"comparisons,omitempty"`
}

type alternative struct {
	Reading string    `json:"reading"`
	Set     overrides `json:"set,omitempty"`
	Seeds   int       `json:"seeds"`
	outcome
}

// tally counts comparisons by where their 95 % intervals lie.
type tally struct {
	Label    string `json:"label"`
	Of       int    `json:"of"`
	Hold     int    `json:"hold"`
	Reversed int    `json:"reversed"`
}

// judgeAll judges the paper's claims under the adopted reading.
func (l *lab) judgeAll(ctx context.Context) ([]finding, error) {
	if err := l.perform(ctx, reading{}, termsOf(l.Claims)); err != nil {
		return nil, err
	}
	findings := make([]finding, len(l.Claims))
	for i, c := range l.Claims {
		f := finding{
			ID: c.ID, Paper: l.scheme, Setting: c.Setting, Metric: c.Metric, Subject: c.Subject, Derived: c.Derived,
			Fitted: l.fitsOn(c), outcome: l.judge(reading{}, c), Reason: c.Untestable, Engine: l.options.Engine, Seeds: len(l.seeds),
		}
		if c.isValue() {
			f.PaperValue = &c.Value
		}
		if f.Verdict == verdict.DirectionOnly || f.Verdict == verdict.NotReproduced {
			var err error
			if f.Proof, err = l.disprove(ctx, c); err != nil {
				return nil, err
			}
			f.explain(c.diagnosis)
		}
		findings[i] = f
	}
	return findings, nil
}

func (f *finding) explain(diagnosis string) {
	switch {
	case f.Proof != nil:
		f.Verdict = verdict.CannotHold
	case f.Verdict == verdict.NotReproduced:
		f.Diagnosis = cmp.Or(diagnosis, "unexplained")
	default:
		f.Diagnosis = diagnosis
	}
}

// compareReadings judges every claim by simulation alone under each reading, all on the
// same seeds. So the adopted one is among them.
func (l *lab) compareReadings(ctx context.Context, findings []finding) error {
	for _, r := range append([]reading{{Name: adopted, seeds: readingSeeds}}, l.Readings...) {
		if err := l.perform(ctx, r, termsOf(l.Claims)); err != nil {
			return err
		}
		for i, c := range l.Claims {
			if c.Untestable == "" {
				findings[i].Alternatives = append(findings[i].Alternatives, alternative{r.Name, r.Set, len(l.seedsOf(r)), l.judge(r, c)})
			}
		}
	}
	return nil
}

func termsOf(claims []*claim) []term {
	var terms []term
	for _, c := range claims {
		terms = append(terms, c.terms()...)
	}
	return terms
}

func (l *lab) judge(r reading, c *claim) outcome {
	if c.Untestable != "" {
		return outcome{Verdict: verdict.NotTestable}
	}
	var leads []stats.Estimate
	var tallies []tally
	// The defaults lie on every sweep, and count once.
	seen := map[[3]string]bool{}
	for _, pair := range c.comparisons {
		key := [3]string{pair.label, l.templateOf(r, pair.high).id, l.templateOf(r, pair.low).id}
		if !seen[key] {
			seen[key] = true
			lead := pair.relation.lead(l.values(r, pair.high), l.values(r, pair.low))
			leads, tallies = append(leads, lead), count(tallies, pair.label, lead)
		}
	}
	if !c.isValue() {
		return outcome{Verdict: verdict.OfOrder(leads), Comparisons: tallies}
	}
	ours := l.estimate(r, c.measured)
	if len(c.measured) == 1 {
		return outcome{Verdict: verdict.OfValue(ours.Mean, c.Value, leads), Ours: &ours}
	}
	return outcome{Verdict: verdict.OfQuotient(ours.Mean, c.Value, leads[0]), Ours: &ours}
}

// estimate is the mean of one term, or of the quotient of two.
func (l *lab) estimate(r reading, terms []term) stats.Estimate {
	if len(terms) == 1 {
		return stats.Mean(l.values(r, terms[0]))
	}
	return quotient(l.values(r, terms[0]), l.values(r, terms[1]))
}

// lead estimates, seed by seed, a quantity that is positive if the relation holds.
func (r relation) lead(high, low []float64) stats.Estimate {
	leads := make([]float64, len(high))
	for i := range leads {
		gap, slack := high[i]-low[i], verdict.Tolerance*low[i]
		switch r {
		case above:
			leads[i] = gap
		case farAbove:
			leads[i] = gap - slack
		case equal:
			leads[i] = slack - math.Abs(gap)
		}
	}
	return stats.Mean(leads)
}

// quotient divides seed by seed, leaving out the seeds where that is undefined.
func quotient(over, under []float64) stats.Estimate {
	var quotients []float64
	for i := range over {
		if under[i] != 0 {
			quotients = append(quotients, over[i]/under[i])
		}
	}
	return stats.Mean(quotients)
}

func count(tallies []tally, label string, lead stats.Estimate) []tally {
	i := slices.IndexFunc(tallies, func(t tally) bool { return t.Label == label })
	if i < 0 {
		i, tallies = len(tallies), append(tallies, tally{Label: label})
	}
	tallies[i].Of++
	switch lead.Sign() {
	case 1:
		tallies[i].Hold++
	case -1:
		tallies[i].Reversed++
	}
	return tallies
}
