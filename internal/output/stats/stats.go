// Package stats estimates means, and differences of means, from independent seeds.
package stats

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// upperTail leaves 2.5 % above it, for a two-sided 95 % interval.
const upperTail = 0.975

// Estimate is a mean with its 95 % Student interval, Mean ± Margin.
type Estimate struct {
	Mean float64 `json:"mean"`
	// Margin is 0 where N is below 2, since one value gives no interval.
	Margin float64 `json:"margin"`
	N      int     `json:"n"`
}

// Mean estimates the mean of what values were drawn from. With no values it
// returns the zero Estimate.
func Mean(values []float64) Estimate {
	n := len(values)
	if n == 0 {
		return Estimate{}
	}
	// Summing equal values would give a spread of rounding errors.
	if slices.Min(values) == slices.Max(values) {
		return Estimate{Mean: values[0], N: n}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	t := distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(upperTail)
	return Estimate{Mean: mean, Margin: t * deviation / math.Sqrt(float64(n)), N: n}
}

// Paired estimates the mean of a − b over the seeds that both have. Strategies
// see the same requests under one seed, so pairing removes the variance they share.
func Paired(a, b map[uint64]float64) Estimate {
	var differences []float64
	for _, seed := range slices.Sorted(maps.Keys(a)) {
		if other, ok := b[seed]; ok {
			differences = append(differences, a[seed]-other)
		}
	}
	return Mean(differences)
}

// HasInterval reports whether there were enough values for Margin to mean anything.
func (e Estimate) HasInterval() bool { return e.N > 1 }

// Sign is +1 or -1 where the whole interval lies above or below zero, and 0 where
// it holds zero or there is no interval.
func (e Estimate) Sign() int {
	switch {
	case !e.HasInterval() || math.Abs(e.Mean) <= e.Margin:
		return 0
	case e.Mean > 0:
		return 1
	}
	return -1
}
