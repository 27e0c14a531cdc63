package replica

import (
	"time"

	"decider/internal/twin/recording"
)

// estimator is ndnSIM's RttMeanDeviation: Jacobson's estimate of the round trip, to the nanosecond.
type estimator struct {
	recording.Timeouts
	clock           clock
	mean, deviation time.Duration
	shortest        time.Duration // of all time-outs
	multiplier      float64
	sampled         bool
}

func newEstimator(t recording.Timeouts, c clock) estimator {
	return estimator{Timeouts: t, clock: c, mean: t.Estimate, multiplier: 1, shortest: c.seconds(min(t.Least, t.Most))}
}

func (r *estimator) measure(sample time.Duration) {
	r.multiplier = 1
	if !r.sampled {
		r.mean, r.deviation, r.sampled = sample, r.clock.seconds(inSeconds(sample)/2), true
		return
	}
	miss := sample - r.mean
	r.mean += r.clock.seconds(inSeconds(miss) * r.Gain)
	r.deviation += r.clock.seconds(inSeconds(miss.Abs()-r.deviation) * r.VarianceGain)
}

// timeout returns how long an Interest may wait.
func (r *estimator) timeout() time.Duration {
	estimate := inSeconds(r.mean) + 4*inSeconds(r.deviation)
	return r.clock.seconds(min(r.Most, r.multiplier*max(r.Least, estimate)))
}
