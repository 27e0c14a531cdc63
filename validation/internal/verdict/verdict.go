// Package verdict holds the one set of rules by which every paper's claims are
// judged.
package verdict

import (
	"math"

	"decider/internal/output/stats"
)

// Tolerance is how far a value may lie from the paper's, as a share of the paper's.
// It also bounds "equal", and is the least margin of "much better".
const Tolerance = 0.10

// Verdict is what became of a claim.
type Verdict string

// The verdicts.
const (
	Reproduced    Verdict = "reproduced"
	DirectionOnly Verdict = "direction only"
	NotReproduced Verdict = "not reproduced"
	// CannotHold is for a claim that does not reproduce, and contradicts a bound or a
	// closed form in its paper's own set-up.
	CannotHold  Verdict = "cannot hold"
	NotTestable Verdict = "not testable"
)

// All lists the verdicts, the best first.
var All = []Verdict{Reproduced, DirectionOnly, NotReproduced, CannotHold, NotTestable}

// Near reports whether ours is within the tolerance of the paper's value.
func Near(ours, paper float64) bool { return math.Abs(ours-paper) <= Tolerance*math.Abs(paper) }

// OfValue judges a printed value. Each lead is a seed-by-seed difference that the
// paper's values make positive.
func OfValue(ours, paper float64, leads []stats.Estimate) Verdict {
	switch {
	case Near(ours, paper):
		return Reproduced
	case OfOrder(leads) == Reproduced:
		return DirectionOnly
	}
	return NotReproduced
}

// OfQuotient judges a printed quotient of two strategies. A quotient near 1 can be
// within the tolerance and still have the wrong winner, so the direction comes first.
func OfQuotient(ours, paper float64, lead stats.Estimate) Verdict {
	if lead.Sign() <= 0 {
		return NotReproduced
	}
	return OfValue(ours, paper, []stats.Estimate{lead})
}

// OfOrder judges an order or a trend by the differences that it says are positive.
func OfOrder(leads []stats.Estimate) Verdict {
	if len(leads) == 0 {
		return NotReproduced
	}
	v := Reproduced
	for _, lead := range leads {
		switch {
		case !(lead.Mean > 0):
			return NotReproduced
		case lead.Sign() == 0:
			v = DirectionOnly
		}
	}
	return v
}
