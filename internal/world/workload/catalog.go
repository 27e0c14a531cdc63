package workload

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

// dealOrigins gives each producer an equal share of n objects, at random.
func dealOrigins(n int, producers []int32, rng *rand.Rand) []int32 {
	origins := make([]int32, n)
	turn := rng.Perm(len(producers))
	for i := range origins {
		origins[i] = producers[turn[i%len(turn)]]
	}
	if len(producers) > 1 {
		rng.Shuffle(n, func(i, j int) { origins[i], origins[j] = origins[j], origins[i] })
	}
	return origins
}

func appendSizes(sizes []int64, n int, z experiment.Sizes, rng *rand.Rand) []int64 {
	sizes = slices.Grow(sizes, n)
	for range n {
		sizes = append(sizes, drawSize(z, rng))
	}
	return sizes
}

func drawSize(z experiment.Sizes, rng *rand.Rand) int64 {
	x := float64(z.Mean)
	switch z.Distribution {
	case experiment.Uniform:
		return z.Min + rng.Int64N(z.Max-z.Min+1)
	case experiment.Lognormal:
		x *= math.Exp(z.Sigma * (rng.NormFloat64() - z.Sigma/2))
	case experiment.Pareto:
		x = float64(z.Min) * math.Exp(rng.ExpFloat64()/z.Shape)
	}
	return int64(min(max(math.Round(x), float64(z.Min)), float64(z.Max)))
}

// DrawFreshness returns the FreshnessPeriods of n objects, or one for all.
func DrawFreshness(f experiment.Freshness, n int, seed uint64) []time.Duration {
	if f.Distribution == experiment.Constant {
		return []time.Duration{f.Mean}
	}
	rng, periods := model.Rand(seed, "freshness", 0), make([]time.Duration, n)
	least, most := f.Min.Milliseconds(), f.Max.Milliseconds()
	for i := range periods {
		var ms int64
		if f.Distribution == experiment.Uniform {
			ms = least + rng.Int64N(most-least+1)
		} else {
			ms = min(max(int64(math.Round(rng.ExpFloat64()*float64(f.Mean.Milliseconds()))), least), most)
		}
		periods[i] = time.Duration(ms) * time.Millisecond
	}
	return periods
}

// setSizes sets the mean size, and keeps each object's only if they differ.
func setSizes(c *model.Catalog, sizes []int64) {
	var sum int64
	for _, size := range sizes {
		sum += size
	}
	n := int64(len(sizes))
	c.Size = (sum + n/2) / n
	if slices.Min(sizes) != slices.Max(sizes) {
		c.Sizes = sizes
	}
}
