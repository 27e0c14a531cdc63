package workload

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

// shots is the shot noise model of Traverso, Ahmed, Garetto, Giaccone, Leonardi and
// Niccolini (CCR 2013). Objects are born as a Poisson process. One born at b with
// volume V is requested at a rate proportional to V·exp(−(t−b)/lifetime).
//
// All objects fade alike, so their odds against each other change only at a birth.
// Rates are kept as logarithms, which neither heavy tails nor long runs overflow.
type shots struct {
	lifetime float64 // s
	horizon  float64 // s
	born     []time.Duration
	// An object's rate at t is exp(level − t/lifetime) times the class's mean rate.
	level []float64
	upTo  []float64 // the level of this and all earlier objects together
	// due is how many seconds' worth of the mean rate are requested before each birth.
	due []float64
}

func newShots(c experiment.Class, horizon float64, rng *rand.Rand) *shots {
	s := &shots{lifetime: c.ShotNoise.Lifetime.Seconds(), horizon: horizon}
	sum := math.Inf(-1)
	for t := -experiment.LifetimesBefore * s.lifetime; t < horizon; t += rng.ExpFloat64() / c.ShotNoise.Arrivals {
		// Volumes are Pareto with shape 1/zipf, so that they fall with their rank as Zipf's law has it.
		level := float64(c.Zipf*rng.ExpFloat64()) + t/s.lifetime
		sum = addLogs(sum, level)
		s.born = append(s.born, time.Duration(math.Ceil(max(t, 0)*1e9)))
		s.level, s.upTo = append(s.level, level), append(s.upTo, sum)
	}
	// The volumes are scaled so that the run as a whole has the workload's rate.
	total := math.Inf(-1)
	for i := range s.born {
		total = addLogs(total, s.logMass(s.level[i], s.born[i].Seconds(), horizon))
	}
	scale, due := math.Log(horizon)-total, 0.0
	for i := range s.born {
		s.level[i] += scale
		s.upTo[i] += scale
		if i > 0 {
			due += math.Exp(s.logMass(s.upTo[i-1], s.born[i-1].Seconds(), s.born[i].Seconds()))
		}
		s.due = append(s.due, due)
	}
	return s
}

func addLogs(a, b float64) float64 {
	a, b = max(a, b), min(a, b)
	if math.IsInf(b, -1) {
		return a
	}
	return a + math.Log1p(math.Exp(b-a))
}

// logMass integrates the rate of a level between two times.
func (s *shots) logMass(level, from, to float64) float64 {
	return level - from/s.lifetime + math.Log(-s.lifetime*math.Expm1(min(from-to, 0)/s.lifetime))
}

// overall returns each object's share of the requests that the mean rate brings between two times.
func (s *shots) overall(from, to float64) []float64 {
	shares := make([]float64, len(s.born))
	for i := 0; i < len(shares) && from < to; i++ {
		shares[i] = math.Exp(s.logMass(s.level[i], max(from, s.born[i].Seconds()), to)) / (to - from)
	}
	return shares
}

// youngest returns the last object born by a time.
func (s *shots) youngest(at time.Duration) int {
	count, _ := slices.BinarySearch(s.born, at+1)
	return count - 1
}

// pace returns the class's rate at a time, over its mean rate.
func (s *shots) pace(at time.Duration) float64 {
	return math.Exp(s.upTo[s.youngest(at)] - at.Seconds()/s.lifetime)
}

func (s *shots) paceOf(object int32, at time.Duration) float64 {
	if s.born[object] > at {
		return 0
	}
	return math.Exp(s.level[object] - at.Seconds()/s.lifetime)
}

func (s *shots) draw(at time.Duration, rng *rand.Rand) int32 {
	last := s.youngest(at)
	object, _ := slices.BinarySearch(s.upTo[:last], s.upTo[last]-rng.ExpFloat64())
	return int32(object)
}

// warp turns the times of a Poisson process of the mean rate into those of the class's requests.
func (s *shots) warp(even time.Duration) time.Duration {
	after, _ := slices.BinarySearch(s.due, math.Nextafter(even.Seconds(), math.Inf(1)))
	i, end := after-1, time.Duration(s.horizon*1e9)
	if after < len(s.born) {
		end = s.born[after]
	}
	left := s.lifetime * s.pace(s.born[i]) // what the objects born so far would still bring
	wait := -s.lifetime * math.Log1p(-(even.Seconds()-s.due[i])/left) * 1e9
	if !(wait < float64(end-s.born[i])) { // by rounding
		return max(s.born[i], end-1)
	}
	return s.born[i] + time.Duration(wait)
}

// shotSource merges the requests of each class of shots with those of the other classes.
type shotSource struct {
	*syntheticSource
	feeds []feed
}

type feed struct {
	arrivals
	class *class // nil for the classes without shots
	at    time.Duration
}

const never = time.Duration(math.MaxInt64)

func newShotSource(s *syntheticSource) *shotSource {
	merged := &shotSource{syntheticSource: s}
	add := func(c *class, share float64) {
		w := experiment.Workload{Rate: s.settings.Rate * share, Duration: time.Duration(s.settings.Horizon() * 1e9)}
		f := feed{arrivals: newArrivals(w, s.seed), class: c}
		f.rng = model.Rand(s.seed, "arrivals", len(merged.feeds))
		f.advance()
		merged.feeds = append(merged.feeds, f)
	}
	add(nil, s.steady)
	for _, c := range s.common {
		if c.shots != nil {
			add(c, c.Share)
		}
	}
	return merged
}

func (f *feed) advance() {
	switch at, ok := f.next(); {
	case !ok:
		f.at = never
	case f.class != nil:
		f.at = max(f.at, f.class.shots.warp(at))
	default:
		f.at = at
	}
}

func (s *shotSource) Read(buf []model.Request) (int, error) {
	for n := range buf {
		first := &s.feeds[0]
		for i := range s.feeds {
			if s.feeds[i].at < first.at {
				first = &s.feeds[i]
			}
		}
		if first.at == never || s.arrivals.left == 0 {
			return n, endOfRequests(n)
		}
		s.arrivals.left--
		c := first.class
		if c == nil {
			c = s.drawClass(s.steady)
		}
		buf[n] = s.request(c, first.at)
		first.advance()
	}
	return len(buf), nil
}
