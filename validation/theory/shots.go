package theory

import (
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"

	"decider/internal/model"
)

// shotFile makes five objects for each draw. The draws come from the first ones, so
// the end of the run cuts no life short.
const shotFile = "workload: {shot_noise: {arrivals: 5, lifetime: 30s}, zipf: 0.4, rate: 10, duration: %ds}"

// longestGap bounds the search for a birth. A gap exceeds it with a chance of e^-50.
const longestGap = 10 * time.Second

func shotLaws() []law {
	return []law{
		{"shot noise: gaps between births, exponential", shotFile, ofLives(func(before, l life) []float64 {
			return []float64{float64(l.born - before.born)}
		}), distuv.Exponential{Rate: 5 / 1e9}.CDF},
		{"shot noise: ages at a request, exponential", shotFile, ofLives(func(_, l life) []float64 { return l.ages }), distuv.Exponential{Rate: 1 / 30e9}.CDF},
		{"shot noise: requests for an object, Poisson of Pareto", shotFile, ofLives(func(_, l life) []float64 {
			return []float64{float64(len(l.ages))}
		}), poissonOfPareto(10.0/5, 1/0.4)},
	}
}

// poissonOfPareto is the law of a Poisson count whose mean is itself a Pareto draw.
func poissonOfPareto(mean, shape float64) func(float64) float64 {
	volumes, known := distuv.Pareto{Xm: mean * (shape - 1) / shape, Alpha: shape}, map[float64]float64{}
	return func(k float64) float64 {
		if _, ok := known[k]; !ok {
			known[k] = quad.Fixed(func(u float64) float64 { return distuv.Poisson{Lambda: volumes.Quantile(u)}.CDF(k) }, 0, 1, 400, nil, 0)
		}
		return known[k]
	}
}

// life is an object's birth, as strategies are told it, and its age at each request.
type life struct {
	born time.Duration
	ages []float64
}

// ofLives draws from the first quarter of the objects, without those born before the run.
func ofLives(of func(before, l life) []float64) func(*model.World) ([]float64, error) {
	return func(w *model.World) ([]float64, error) {
		lives := make([]life, w.Catalog.Objects()/4)
		for o := 1; o < len(lives); o++ {
			before := lives[o-1].born
			lives[o].born = before + time.Duration(sort.Search(int(longestGap), func(after int) bool {
				return w.PopularityAt(int32(o), before+time.Duration(after)) > 0
			}))
		}
		err := model.EachRequest(w.Requests, func(r model.Request) bool {
			if int(r.Object) < len(lives) {
				l := &lives[r.Object]
				l.ages = append(l.ages, float64(r.At-l.born))
			}
			return true
		})
		var draws []float64
		for o := slices.IndexFunc(lives, func(l life) bool { return l.born > 0 }) + 1; o < len(lives); o++ {
			draws = append(draws, of(lives[o-1], lives[o])...)
		}
		return draws, err
	}
}
