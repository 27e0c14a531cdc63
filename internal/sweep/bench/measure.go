// Package bench measures Decider's speed as ratios: the two sides of each run in
// turn, on the same topology and requests.
package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ErrUnavailable is wrapped by the error of a row that this machine cannot measure.
var ErrUnavailable = errors.New("cannot be measured here")

// Row is one measured ratio.
type Row struct {
	Name    string `json:"name"`
	Measure string `json:"measure"`
	// Value is the median of the rounds, and Low and High their range.
	Value  float64 `json:"value"`
	Low    float64 `json:"low"`
	High   float64 `json:"high"`
	Rounds int     `json:"rounds"`
	// Min and Max are the target, where they are not 0.
	Min     float64 `json:"min,omitempty"`
	Max     float64 `json:"max,omitempty"`
	Verdict Verdict `json:"verdict,omitempty"`
	Detail  string  `json:"detail"`
}

// Verdict holds a row's rounds against its target. It is empty where there is none.
type Verdict string

// The verdicts.
const (
	Met    Verdict = "met"    // by every round
	Missed Verdict = "missed" // by every round
	Noisy  Verdict = "noisy"  // the target lies within the rounds' range
)

func (r *Row) summarize(values []float64) {
	r.Value, r.Low, r.High, r.Rounds = median(values), slices.Min(values), slices.Max(values), len(values)
	meets := func(v float64) bool { return v >= r.Min && (r.Max == 0 || v <= r.Max) }
	switch {
	case r.Min == 0 && r.Max == 0:
	case meets(r.Low) != meets(r.High):
		r.Verdict = Noisy
	case meets(r.Low):
		r.Verdict = Met
	default:
		r.Verdict = Missed
	}
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// sample is what one run of a side took.
type sample struct {
	amount float64
	unit   string // and any remark
	// done sums up the work, for sides that must do the same.
	done string
}

// side is one half of a ratio.
type side struct {
	take func(context.Context) (sample, error)
	// once is for a side that is too slow to repeat, or that does not vary.
	once bool
}

// Measure is a row to be measured.
type Measure struct {
	Row
	// The row is the first side over the second, or the first alone.
	sides    []side
	sameWork bool
	rounds   int
}

// Take measures the row.
func (m Measure) Take(ctx context.Context) (Row, error) {
	if !slices.ContainsFunc(m.sides, func(s side) bool { return !s.once }) {
		m.rounds = 1
	}
	last, amounts := make([]sample, len(m.sides)), make([][]float64, len(m.sides))
	var values []float64
	for round := range m.rounds {
		for i, s := range m.sides {
			if round > 0 && s.once {
				continue
			}
			var err error
			if last[i], err = s.take(ctx); err != nil {
				return m.Row, err
			}
			amounts[i] = append(amounts[i], last[i].amount)
		}
		if m.sameWork && last[0].done != last[1].done {
			return m.Row, fmt.Errorf("the two sides did different work: %s and %s", last[0].done, last[1].done)
		}
		values = append(values, last[0].amount)
		if len(last) > 1 {
			values[round] /= last[1].amount
		}
	}
	details := make([]string, len(last))
	for i := range last {
		details[i] = fmt.Sprintf("%.4g %s", median(amounts[i]), last[i].unit)
	}
	m.Detail = strings.Join(details, ", ")
	m.summarize(values)
	return m.Row, nil
}
