package theory

import (
	"context"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"decider/internal/metrics"
	"decider/internal/world/bound"
)

const (
	cheObjects   = 10_000
	cheTolerance = 0.005
	// Requests are far apart against the round trip, as the model assumes, and the
	// warm-up turns the largest cache over several times.
	cheRate, cheWarmupSeconds = 100, 200
)

// A cacheModel predicts the hit ratio of one cache from the objects' shares of the requests.
type cacheModel func(shares []float64, capacity int) float64

var cacheModels = map[string]cacheModel{"lru": lru, "fifo": fifo}

// zipfShares is written apart from the workload's law, which it is to check.
func zipfShares(objects int, alpha, q float64) []float64 {
	shares := make([]float64, objects)
	for i := range shares {
		shares[i] = math.Pow(float64(i+1)+q, -alpha)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// lru is the line that figures draw as Che's, so this checks that too.
func lru(shares []float64, capacity int) float64 {
	hitRatio, _ := bound.Che(shares, capacity)
	return hitRatio
}

// fifo is the model of Martina, Garetto and Leonardi (2014).
func fifo(shares []float64, capacity int) float64 {
	return fill(shares, capacity, func(p, time float64) float64 { return p * time / (1 + p*time) })
}

// twoLRU is the Markov model of Garetto, Leonardi and Martina (2016). The list of names
// is an LRU cache with a characteristic time of its own.
func twoLRU(shares []float64, capacity int) float64 {
	_, namesTime := bound.Che(shares, capacity)
	return fill(shares, capacity, func(p, time float64) float64 {
		enters, leaves := 1-math.Exp(-p*namesTime), math.Exp(-p*time)
		return 1 - (1+enters)*leaves/(enters+leaves)
	})
}

// fill finds by bisection the time at which the cache is just full, and returns the hit ratio there.
func fill(shares []float64, capacity int, present func(share, time float64) float64) (hitRatio float64) {
	for low, high := 1e-6, 1e12; high/low > 1+1e-9; {
		cached, time := 0.0, math.Sqrt(low*high)
		hitRatio = 0
		for _, p := range shares {
			chance := present(p, time)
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
				c, err := cacheCheck(ctx, o, policy, cacheModels[policy], alpha, capacity)
				if err != nil {
					return nil, err
				}
				checks = append(checks, c)
			}
		}
	}
	return checks, nil
}

func cacheCheck(ctx context.Context, o Options, policy string, model cacheModel, alpha float64, capacity int) (check, error) {
	theory := model(zipfShares(cheObjects, alpha, 0), capacity)
	return hitCheck(ctx, o, strings.ToUpper(policy), "{name: lce, eviction: "+policy+"}", alpha, capacity, theory)
}

func twoLRUChecks(ctx context.Context, o Options) ([]check, error) {
	const alpha, capacity = 1, 100
	c, err := hitCheck(ctx, o, "2-LRU", "k-lru", alpha, capacity, twoLRU(zipfShares(cheObjects, alpha, 0), capacity))
	return []check{c}, err
}

func hitCheck(ctx context.Context, o Options, name, strategy string, alpha float64, capacity int, theory float64) (check, error) {
	seeds, requests := o.size()
	ours, err := measure(ctx, o, fmt.Sprintf(`
topology: {generator: path, nodes: 2}
catalog: {objects: %d}
workload: {zipf: %g, rate: %d, warmup: %ds, duration: %ds}
cache: {size: %d objects}
strategies: [%s]`, cheObjects, alpha, cheRate, cheWarmupSeconds, cheWarmupSeconds+requests/cheRate, capacity, strategy),
		seeds, func(s metrics.Summary) float64 { return s.HitRatio })
	return compare(name+" hit ratio against Che", fmt.Sprintf("Zipf %g, %d of %d objects", alpha, capacity, cheObjects), theory, ours, cheTolerance), err
}
