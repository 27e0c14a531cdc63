package bridge

import (
	"math"
	"testing"
	"time"
)

func TestPollsOnlyWhileACoreIsSpare(t *testing.T) {
	const span = time.Minute
	for name, c := range map[string]struct {
		spare    func(now time.Duration, polling bool) bool
		from, to float64 // share of the time
	}{
		"idle":              {func(time.Duration, bool) bool { return true }, 0.99, 1},
		"busy":              {func(time.Duration, bool) bool { return false }, 0, 0},
		"brief visitors":    {func(now time.Duration, _ bool) bool { return now%(10*lookEvery) >= 2*lookEvery }, 0.99, 1},
		"one core to share": {func(_ time.Duration, polling bool) bool { return !polling }, 0, 0.01},
		"busy half-way":     {func(now time.Duration, _ bool) bool { return now < span/2 }, 0.49, 0.51},
		"idle half-way":     {func(now time.Duration, polling bool) bool { return now > span/2 || !polling }, 0.33, 0.51},
	} {
		var s spareCores
		var polled time.Duration
		for now := time.Duration(0); now < span; now += lookEvery {
			if now >= s.next {
				s.note(now, c.spare(now, s.yes))
			}
			if s.yes {
				polled += lookEvery
			}
		}
		if share := float64(polled) / float64(span); share < c.from || share > c.to {
			t.Errorf("%s: polled for %.3f of the time", name, share)
		}
	}
	if n := runnable(); n < 1 || n == math.MaxInt {
		t.Errorf("%d threads are runnable, though this one runs", n)
	}
}

func TestTellsARivalByTheTimeSpentWaitingForACore(t *testing.T) {
	const ms = time.Millisecond
	before := queued{at: 100 * ms, client: 20 * ms, server: 30 * ms, thread: 7}
	for after, want := range map[queued]bool{
		{110 * ms, 21 * ms, 30 * ms, 7}: true,
		{110 * ms, 25 * ms, 30 * ms, 7}: false,
		{110 * ms, 20 * ms, 35 * ms, 7}: false,
		{110 * ms, 20 * ms, 90 * ms, 8}: true, // another thread's past says nothing
		{110 * ms, -1, 30 * ms, 7}:      false,
	} {
		if got := after.hardlySince(before); got != want {
			t.Errorf("%+v gives %v", after, got)
		}
	}
	if got := timeQueued("0"); got != -1 {
		t.Errorf("no process has waited for %v", got)
	}
}
