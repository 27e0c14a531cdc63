package metrics

import (
	"time"

	"decider/internal/model"
)

// tally sums requests of one traffic type.
type tally struct {
	requests, answered, hits, hops int64
	delay, cost                    float64
}

func (t *tally) add(u tally) {
	t.requests += u.requests
	t.answered += u.answered
	t.hits += u.hits
	t.hops += u.hops
	t.delay += u.delay
	t.cost += u.cost
}

func (t tally) hitRatio() float64 { return ratio(float64(t.hits), t.requests) }
func (t tally) meanHops() float64 { return ratio(float64(t.hops), t.answered) }
func (t tally) meanCost() float64 { return ratio(t.cost, t.answered) }
func (t tally) delayMs() float64  { return ratio(t.delay, t.answered) / float64(time.Millisecond) }

func ratio(sum float64, count int64) float64 {
	if count == 0 {
		return 0
	}
	return sum / float64(count)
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

// series keeps a bounded number of intervals, widening them as the run goes on.
type series struct {
	intervals []interval
	width     time.Duration
	limit     int
	factor    int // the next widening: 5 and 2 in turn, which keeps widths round
}

func newSeries(width time.Duration) series {
	if width > 0 {
		return series{width: width, limit: 10_000, factor: 5}
	}
	return series{width: 10 * time.Millisecond, limit: 150, factor: 5}
}

func (s *series) at(t time.Duration) *interval {
	i := int(t / s.width)
	for ; i >= s.limit; i = int(t / s.width) {
		s.widen()
	}
	for i >= len(s.intervals) {
		s.intervals = append(s.intervals, interval{})
	}
	return &s.intervals[i]
}

func (s *series) widen() {
	merged := make([]interval, (len(s.intervals)+s.factor-1)/s.factor, s.limit)
	for i := range s.intervals {
		merged[i/s.factor].add(&s.intervals[i])
	}
	s.intervals, s.width, s.factor = merged, s.width*time.Duration(s.factor), 10/s.factor
}

func (s *series) samples(byTraffic bool) []Sample {
	var samples []Sample
	for i := range s.intervals {
		t := s.intervals[i].total()
		if t.requests == 0 {
			continue
		}
		sample := Sample{
			Time: (time.Duration(i+1) * s.width).Seconds(), Requests: t.requests,
			HitRatio: t.hitRatio(), Hops: t.meanHops(), DelayMs: t.delayMs(), LinkCost: t.meanCost(),
		}
		if byTraffic {
			sample.TrafficDelayMs = map[string]float64{}
			for traffic, part := range s.intervals[i] {
				if part.answered > 0 {
					sample.TrafficDelayMs[model.Traffic(traffic).String()] = part.delayMs()
				}
			}
		}
		samples = append(samples, sample)
	}
	return samples
}
