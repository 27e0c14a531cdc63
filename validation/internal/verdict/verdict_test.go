package verdict

import (
	"testing"

	"decider/internal/output/stats"
)

func TestRules(t *testing.T) {
	lead := func(mean float64) stats.Estimate { return stats.Estimate{Mean: mean, Margin: 1, N: 10} }
	leads := func(means ...float64) (all []stats.Estimate) {
		for _, mean := range means {
			all = append(all, lead(mean))
		}
		return all
	}
	for name, c := range map[string]struct{ got, want Verdict }{
		"a value 9 % low":                 {OfValue(0.455, 0.5, leads(-2)), Reproduced},
		"a value 11 % high, in order":     {OfValue(0.555, 0.5, leads(2, 3)), DirectionOnly},
		"a value 11 % low, order unclear": {OfValue(0.445, 0.5, leads(2, 0.5)), NotReproduced},
		"a value off, with no peers":      {OfValue(1, 0.5, nil), NotReproduced},
		"a near quotient":                 {OfQuotient(1.02, 1.04, lead(2)), Reproduced},
		"a near quotient, wrong winner":   {OfQuotient(0.98, 1.04, lead(-2)), NotReproduced},
		"a far quotient, right winner":    {OfQuotient(1.2, 2, lead(2)), DirectionOnly},
		"a clear order":                   {OfOrder(leads(2, 3)), Reproduced},
		"an order within its interval":    {OfOrder(leads(0.5, 3)), DirectionOnly},
		"an order with a tie":             {OfOrder(leads(0, 3)), NotReproduced},
		"an order with a wrong mean":      {OfOrder(leads(0.5, -0.1)), NotReproduced},
	} {
		if c.got != c.want {
			t.Errorf("%s: %s, want %s", name, c.got, c.want)
		}
	}
}
