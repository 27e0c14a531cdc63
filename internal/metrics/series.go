package metrics

import (
	"time"

	"decider/internal/model"
)

// tally sums requests of one traffic type.
type tally struct {
	requests, answered, hits, hops int64
	produced, interestHops         int64
	delay, cost                    float64
}

func (t *tally) add(u tally) {
	t.requests += u.requests
	t.answered += u.answered
	t.hits += u.hits
	t.hops += u.hops
	t.produced += u.produced
	t.interestHops += u.interestHops
	t.delay += u.delay
	t.cost += u.cost
}

func (t tally) hitRatio() float64 { return ratio(float64(t.hits), t.requests) }
func (t tally) meanHops() float64 { return ratio(float64(t.hops), t.answered) }
func (t tally) meanCost() float64 { return ratio(t.cost, t.answered) }
func (t tally) delayMs() float64  { return ratio(t.delay, t.answered) / float64(time.Millisecond) }

func (t tally) serverLoad() *float64       { return share(float64(t.produced), t.requests) }
func (t tally) meanInterestHops() *float64 { return share(float64(t.interestHops), t.answered) }

func ratio(sum float64, count int64) float64 {
	if count == 0 {
		return 0
	}
	return sum / float64(count)
}

// share is ratio for a metric that is absent where there is nothing to divide by.
func share(sum float64, count int64) *float64 {
	if count == 0 {
		return nil
	}
	return new(sum / float64(count))
}

type interval [model.TrafficTypes]tally

func (v *interval) add(w *interval) {
	for i := range v {
		v[i].add(w[i])
	}
}

func (v *interval) total() (sum tally) {
	for _, t := range v {
		sum.add(t)
	}
	return sum
}

// series keeps a bounded number of steps of time, widening them as the run goes on.
type series[T any] struct {
	steps  []T
	merge  func(earlier, later *T)
	width  time.Duration
	limit  int
	factor int // the next widening: 5 and 2 in turn, which keeps widths round
}

// newSeries takes the width that the user chose, or 0, and a multiple of the usual limit.
func newSeries[T any](width time.Duration, room int, merge func(earlier, later *T)) series[T] {
	if width > 0 {
		return series[T]{merge: merge, width: width, limit: 10_000 * room, factor: 5}
	}
	return series[T]{merge: merge, width: 10 * time.Millisecond, limit: 150 * room, factor: 5}
}

func (s *series[T]) at(t time.Duration) *T {
	i := int(t / s.width)
	for ; i >= s.limit; i = int(t / s.width) {
		s.widen()
	}
	if i >= len(s.steps) {
		s.steps = append(s.steps, make([]T, i+1-len(s.steps))...)
	}
	return &s.steps[i]
}

func (s *series[T]) widen() {
	merged := make([]T, (len(s.steps)+s.factor-1)/s.factor, s.limit)
	for i := range s.steps {
		s.merge(&merged[i/s.factor], &s.steps[i])
	}
	s.steps, s.width, s.factor = merged, s.width*time.Duration(s.factor), 10/s.factor
}

// over merges each step into the first sample that ends after the step begins, or
// else into the last, so that nothing is lost where no request was made.
func (s *series[T]) over(samples []Sample) []T {
	if len(samples) == 0 {
		return nil
	}
	merged, at := make([]T, len(samples)), 0
	for i := range s.steps {
		for at < len(samples)-1 && samples[at].Time <= (time.Duration(i)*s.width).Seconds() {
			at++
		}
		s.merge(&merged[at], &s.steps[i])
	}
	return merged
}

func samplesOf(s *series[interval], byTraffic bool) []Sample {
	var samples []Sample
	for i := range s.steps {
		t := s.steps[i].total()
		if t.requests == 0 {
			continue
		}
		sample := Sample{
			Time: (time.Duration(i+1) * s.width).Seconds(), Requests: t.requests,
			HitRatio: t.hitRatio(), Hops: t.meanHops(), DelayMs: t.delayMs(), LinkCost: t.meanCost(),
			Timeouts: new(t.requests - t.answered), ServerLoad: t.serverLoad(), InterestHops: t.meanInterestHops(),
		}
		if byTraffic {
			sample.TrafficDelayMs = map[string]float64{}
			for traffic, part := range s.steps[i] {
				if part.answered > 0 {
					sample.TrafficDelayMs[model.Traffic(traffic).String()] = part.delayMs()
				}
			}
		}
		samples = append(samples, sample)
	}
	return samples
}
