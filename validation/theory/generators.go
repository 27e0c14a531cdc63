package theory

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"decider/internal/model"
	"decider/internal/output/stats"
	"decider/internal/world"
)

// falseAlarm bounds the chance that a right generator fails its check.
const falseAlarm = 1e-4

// law pairs draws of a generator with the distribution that they should have. All
// draws are whole numbers: ranks, nanoseconds, bytes or counts.
type law struct {
	name string
	// file is an experiment, with %d for the number of draws.
	file  string
	draws func(*model.World) ([]float64, error)
	cdf   func(float64) float64
}

func laws() []law {
	const requests = "\nworkload: {requests: %d, "
	const sizes = "workload: {requests: 1}\ncatalog: {objects: %d, size: "
	const freshness = "workload: {requests: 1}\ncatalog: {objects: %d, freshness: "
	object := perRequest(func(r model.Request, _ time.Duration) int64 { return int64(r.Object) })
	return []law{
		{"ranks, Zipf 0.8", "catalog: {objects: 1000}" + requests + "zipf: 0.8}", object, cumulative(zipfShares(1000, 0.8, 0))},
		{"ranks, Zipf 1.2 with q = 5", "catalog: {objects: 1000}" + requests + "zipf: 1.2, q: 5}", object, cumulative(zipfShares(1000, 1.2, 5))},
		{
			"gaps between requests, exponential", requests + "rate: 50}",
			perRequest(func(_ model.Request, gap time.Duration) int64 { return int64(gap) }), distuv.Exponential{Rate: 50 / 1e9}.CDF,
		},
		{
			"consumers, uniform", "topology: {generator: path, nodes: 21, consumers: 'r*'}" + requests + "}",
			perRequest(func(r model.Request, _ time.Duration) int64 { return int64(r.Node) }), func(k float64) float64 { return k / 20 },
		},
		{
			"chunks viewed, geometric", requests + "chunks: 10, correlation: 0.9}",
			perRequest(func(r model.Request, _ time.Duration) int64 { return int64(r.Chunks) }), viewedAtMost(10, 0.9),
		},
		{"sizes, uniform", sizes + "{min: 0.1MB, max: 1.9MB}}", objectSizes, distuv.Uniform{Min: 1e5, Max: 1.9e6}.CDF},
		{"sizes, lognormal", sizes + "{distribution: lognormal, mean: 1MB, sigma: 1}}", objectSizes, distuv.LogNormal{Mu: math.Log(1e6) - 0.5, Sigma: 1}.CDF},
		{"sizes, Pareto", sizes + "{distribution: pareto, min: 1MB, shape: 1.5}}", objectSizes, distuv.Pareto{Xm: 1e6, Alpha: 1.5}.CDF},
		{"freshness, uniform", freshness + "{min: 1s, max: 60s}}", freshnessMs, distuv.Uniform{Min: 1e3, Max: 60e3}.CDF},
		{"freshness, exponential", freshness + "{distribution: exponential, mean: 10s}}", freshnessMs, distuv.Exponential{Rate: 1 / 10e3}.CDF},
		{
			// With m links for each new node, a share m(m+1) / ((k+1)(k+2)) has more than k.
			"degrees, Barabási–Albert", "workload: {requests: 1}\ntopology: {generator: barabasi-albert, degree: 4, nodes: %d}",
			degrees, func(k float64) float64 { return max(0, 1-6/((k+1)*(k+2))) },
		},
	}
}

func cumulative(shares []float64) func(float64) float64 {
	sums := floats.CumSum(make([]float64, len(shares)), shares)
	return func(rank float64) float64 {
		if rank < 0 {
			return 0
		}
		return sums[min(int(rank), len(sums)-1)]
	}
}

func viewedAtMost(chunks, correlation float64) func(float64) float64 {
	return func(k float64) float64 {
		if k >= chunks {
			return 1
		}
		return 1 - math.Pow(correlation, k)
	}
}

// perRequest draws a number from each request and the time since the one before.
func perRequest(of func(r model.Request, gap time.Duration) int64) func(*model.World) ([]float64, error) {
	return func(w *model.World) ([]float64, error) {
		var draws []float64
		var last time.Duration
		err := model.EachRequest(w.Requests, func(r model.Request) bool {
			draws, last = append(draws, float64(of(r, r.At-last))), r.At
			return true
		})
		return draws, err
	}
}

func freshnessMs(w *model.World) ([]float64, error) {
	var draws []float64
	for _, period := range w.Catalog.Freshness {
		draws = append(draws, float64(period.Milliseconds()))
	}
	return draws, nil
}

func objectSizes(w *model.World) ([]float64, error) {
	draws := make([]float64, w.Catalog.Objects())
	for i := range draws {
		draws[i] = float64(w.Catalog.SizeOf(int32(i)))
	}
	return draws, nil
}

func degrees(w *model.World) ([]float64, error) {
	var draws []float64
	for _, faces := range w.Graph.Faces() {
		draws = append(draws, float64(len(faces)))
	}
	return draws, nil
}

// distance is Kolmogorov's, for whole numbers: the largest gap between the draws'
// cumulative distribution and the law's.
func distance(draws []float64, cdf func(float64) float64) (largest float64) {
	slices.Sort(draws)
	n := float64(len(draws))
	for i, x := range draws {
		largest = max(largest, float64(i+1)/n-cdf(x), cdf(x-1)-float64(i)/n)
	}
	return largest
}

func (l law) check(draws int) (check, error) {
	runs, err := parse(fmt.Sprintf(l.file, draws), "go", 1)
	if err != nil {
		return check{}, err
	}
	w, _, err := world.Build(runs[0])
	if err != nil {
		return check{}, err
	}
	values, err := l.draws(w)
	if err != nil {
		return check{}, err
	}
	if len(values) < draws {
		return check{}, fmt.Errorf("%s: asked for %d draws and got %d", l.name, draws, len(values))
	}
	// The Dvoretzky-Kiefer-Wolfowitz bound holds for discrete laws too.
	bound := math.Sqrt(math.Log(2/falseAlarm) / (2 * float64(draws)))
	return compare("Kolmogorov distance", l.name, 0, stats.Mean([]float64{distance(values[:draws], l.cdf)}), bound), nil
}

func generatorChecks(ctx context.Context, o Options) ([]check, error) {
	_, draws := o.size()
	var checks []check
	for _, l := range append(laws(), shotLaws()...) {
		c, err := l.check(draws)
		if err := errors.Join(err, ctx.Err()); err != nil {
			return nil, err
		}
		checks = append(checks, c)
	}
	return checks, nil
}
