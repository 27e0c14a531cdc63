package theory

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"decider/internal/metrics"
)

const (
	cheObjects   = 10_000
	cheTolerance = 0.005
	// Requests are far apart against the round trip, as the model assumes, and the
	// warm-up turns the largest cache over several times.
	cheRate, cheWarmupSeconds = 100, 200
)

// presence gives an object's chance to be cached, from the number of requests for it
// that are expected in the cache's characteristic time.
var presence = map[string]func(requests float64) float64{
	"lru":  func(x float64) float64 { return 1 - math.Exp(-x) }, // Che, Tung, Wang 2002
	"fifo": func(x float64) float64 { return x / (1 + x) },      // Martina, Garetto, Leonardi 2014
}

// zipfShares is written apart from the workload's law, which it is to check.
func zipfShares(objects int, alpha, q float64) []float64 {
	shares := make([]float64, objects)
	for i := range shares {
		shares[i] = math.Pow(float64(i+1)+q, -alpha)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// che finds by bisection the time at which the cache is just full, and returns the
// hit ratio there.
func che(shares []float64, capacity int, present func(float64) float64) (hitRatio float64) {
	for low, high := 1e-6, 1e12; high/low > 1+1e-9; {
		time, cached := math.Sqrt(low*high), 0.0
		hitRatio = 0
		for _, p := range shares {
			chance := present(p * time)
			cached += chance
			hitRatio += p * chance
		}
		if cached < float64(capacity) {
			low = time
		} else {
			high = time
		}
	}
	return hitRatio
}

func cacheChecks(ctx context.Context, o Options) ([]check, error) {
	var checks []check
	for _, policy := range []string{"lru", "fifo"} {
		for _, alpha := range []float64{0.6, 1.0} {
			for _, capacity := range []int{100, 1000} {
				c, err := cacheCheck(ctx, o, policy, presence[policy], alpha, capacity)
				if err != nil {
					return nil, err
				}
				checks = append(checks, c)
			}
		}
	}
	return checks, nil
}

func cacheCheck(ctx context.Context, o Options, policy string, present func(float64) float64, alpha float64, capacity int) (check, error) {
	seeds, requests := o.size()
	ours, err := measure(ctx, o, fmt.Sprintf(`
topology: {generator: path, nodes: 2}
catalog: {objects: %d}
workload: {zipf: %g, rate: %d, warmup: %ds, duration: %ds}
cache: {size: %d objects, eviction: %s}
strategies: [lce]`, cheObjects, alpha, cheRate, cheWarmupSeconds, cheWarmupSeconds+requests/cheRate, capacity, policy),
		seeds, func(s metrics.Summary) float64 { return s.HitRatio })
	return compare(strings.ToUpper(policy)+" hit ratio against Che", fmt.Sprintf("Zipf %g, %d of %d objects", alpha, capacity, cheObjects),
		che(zipfShares(cheObjects, alpha, 0), capacity, present), ours, cheTolerance), err
}
