package workload

import (
	"math"
	"math/rand/v2"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

// arrivals is a Poisson process that ends with the workload.
type arrivals struct {
	rng     *rand.Rand
	meanGap float64 // ns
	now     time.Duration
	carry   float64 // the fraction of a nanosecond that now leaves out
	end     time.Duration
	left    int64
}

func newArrivals(w experiment.Workload, seed uint64) arrivals {
	a := arrivals{rng: model.Rand(seed, "arrivals", 0), meanGap: 1e9 / w.Rate, end: w.Duration, left: w.Requests}
	if a.end == 0 {
		a.end = math.MaxInt64 / 2
	}
	if a.left == 0 && w.Rate > 0 {
		a.left = math.MaxInt64
	}
	return a
}

func (a *arrivals) next() (time.Duration, bool) {
	// The conversion stops a fused multiply-add, which would round differently
	// on some processors.
	gap := float64(a.rng.ExpFloat64()*a.meanGap) + a.carry
	if a.left == 0 || !(gap < float64(a.end-a.now)) {
		a.left = 0
		return 0, false
	}
	whole := time.Duration(gap)
	a.now, a.carry = a.now+whole, gap-float64(whole)
	a.left--
	return a.now, true
}
