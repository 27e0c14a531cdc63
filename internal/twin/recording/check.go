package recording

import (
	"errors"
	"fmt"
	"math"
	"time"
)

func within[T int16 | int32 | int64 | time.Duration | float64](value, least, most T) bool {
	return value >= least && value <= most
}

// check refuses values that no scenario has, since a user may edit the description.
func (t *Twin) check() error {
	own := t.OwnInterest
	if !within(own.Lifetime, 0, MaxTime) || !within(own.HopLimit, -1, math.MaxUint8) || !within(own.OtherBytes, 0, MaxBytes) {
		return errors.New("own_interest has a value that is out of range")
	}
	for i, f := range t.Faces {
		if err := f.check(); err != nil {
			return fmt.Errorf("face %d %w", i, err)
		}
	}
	return nil
}

func (f Face) check() error {
	a, d := f.Application, f.Device
	switch {
	case (a == nil) == (d == nil):
		return errors.New("must have either an application or a device")
	case d != nil && (!within(d.MTU, -1, MaxBytes) || !within(d.MarkInterval, 0, MaxTime)):
		return errors.New("has an mtu or a mark_interval_ns that is out of range")
	case d != nil:
		return nil
	case a.Pace != nil && (a.Timeouts == nil || !within(a.Pace.Gap, 0, MaxTime)):
		return errors.New("has a pace without timeouts, or with a gap_ns that is out of range")
	case a.Timeouts != nil && !a.Timeouts.valid():
		return errors.New("has timeouts with a value that is out of range")
	case a.Answer != nil && !a.Answer.valid():
		return errors.New("has an answer with a value that is out of range")
	}
	return nil
}

func (t *Timeouts) valid() bool {
	return within(t.CheckPeriod, 1, MaxTime) && within(t.FirstCheck, 0, MaxTime) && within(t.Estimate, 0, MaxTime) &&
		t.Least >= 0 && t.Most >= 0 && within(t.MostMultiplier, 0, math.MaxUint16) && within(t.Gain, 0, 1) && within(t.VarianceGain, 0, 1)
}

func (a *Answer) valid() bool {
	return within(a.Payload, 0, MaxBytes) && within(a.Freshness, 0, MaxTime) && within(a.OtherBytes, 0, MaxBytes) && within(a.Delay, 0, MaxTime)
}
