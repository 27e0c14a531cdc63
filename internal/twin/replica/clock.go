package replica

import (
	"math"
	"math/bits"
	"time"

	"decider/internal/model"
	"decider/internal/twin/recording"
)

// clock turns seconds into nanoseconds as the scenario's ns-3 does.
type clock recording.Clock

// seconds is ns3::Seconds. Like inSeconds, it goes by way of a number with 64 bits after the point.
func (c clock) seconds(s float64) time.Duration {
	whole, fraction := math.Modf(min(math.Abs(s), recording.MaxTime.Seconds()))
	ns, rest := bits.Mul64(uint64(math.Round(fraction*(1<<64))), uint64(time.Second))
	switch {
	case c.RoundsSeconds:
		ns += rest >> 63
	case s < 0 && rest != 0:
		ns++ // down is away from 0
	}
	length := time.Duration(whole)*time.Second + time.Duration(ns)
	if s < 0 {
		return -length
	}
	return length
}

// inSeconds is ns3::Time::GetSeconds.
func inSeconds(d time.Duration) float64 {
	whole, ns := uint64(d.Abs()/time.Second), uint64(d.Abs()%time.Second)
	fraction, _ := bits.Div64(ns, 0, uint64(time.Second))
	// It is rounded to a long double's 64 bits first.
	width := bits.Len64(whole)
	mantissa := whole<<(64-width) | fraction>>width
	if width > 0 && fraction>>(width-1)&1 != 0 && (fraction<<(65-width) != 0 || mantissa&1 != 0) {
		mantissa++
	}
	return math.Copysign(math.Ldexp(float64(mantissa), width-64), float64(d))
}

func (c clock) sendingTime(bytes int32, rate int64) time.Duration {
	if c.SendsByIntegers {
		return model.SendingTime(int(bytes), rate)
	}
	return c.seconds(float64(bytes) * 8 / float64(rate))
}
