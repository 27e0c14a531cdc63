package experiment

import (
	"slices"
	"strconv"
	"time"
)

const (
	// LifetimesBefore is for how many lifetimes objects are born before a run, so that
	// it starts in the steady state. Older ones would have e^-10 of the requests.
	LifetimesBefore = 10

	maxReshuffles = 100_000
)

// ShotNoise makes a class's objects appear and fade.
type ShotNoise struct {
	Arrivals float64 // births a second
	Lifetime time.Duration
}

// Reshuffle changes the ranking at set times: Every so often, or else At these.
type Reshuffle struct {
	Every time.Duration
	At    []time.Duration // rising
	// Top, if not 0, leaves the ranking alone but for this many of the first ranks,
	// which change places with others.
	Top int
}

func readShotNoise(class *section) *ShotNoise {
	if class.isOff("shot_noise") {
		return nil
	}
	s := class.section("shot_noise", sectionKeys["workload.shot_noise"]...)
	s.require("arrivals", "lifetime")
	return &ShotNoise{
		Arrivals: s.number("arrivals", 1, 1e-9, maxRate),
		Lifetime: s.duration("lifetime", time.Second, time.Millisecond, MaxDuration),
	}
}

func readReshuffle(workload *section, classes []Class) *Reshuffle {
	if workload.isOff("reshuffle") {
		return nil
	}
	s, r := workload.section("reshuffle"), &Reshuffle{}
	switch {
	case s.has("every") == s.has("at"):
		workload.failf("reshuffle", "give either every, as in {every: 60s}, or at, as in {at: [60s, 90s]}")
	case s.has("every"):
		r.Every = s.duration("every", time.Second, 1, MaxDuration)
	default:
		r.At = s.times("at")
	}
	if s.has("top") {
		r.Top = s.integer("top", 1, 1, MaxObjects)
	}
	for _, c := range classes {
		if c.ranked() && 2*r.Top > c.Objects {
			s.failf("top", "%d ranks need as many others to change places with, and there are %d in all", r.Top, c.Objects)
		}
	}
	return r
}

// times reads one time or a rising list of them.
func (s *section) times(name string) []time.Duration {
	var times []time.Duration
	resolved := []any{}
	for i, value := range listOf(s.given[name]) {
		index := strconv.Itoa(i)
		item := s.open(join(s.path, name), map[string]any{index: value}, []string{index})
		item.require(index)
		at := item.duration(index, 1, 1, MaxDuration)
		if i > 0 && at <= times[i-1] {
			item.failf(index, "must be later than the time before it")
		}
		times, resolved = append(times, at), append(resolved, item.resolved[index])
	}
	s.resolved[name] = resolved
	if times == nil {
		s.failf(name, "lists no time")
	}
	return times
}

// HasRanking reports whether some objects are ranked, and not all born and fading.
func (w Workload) HasRanking() bool {
	return slices.ContainsFunc(w.Classes, Class.ranked)
}

func (c Class) ranked() bool { return c.ShotNoise == nil && !c.Missing }

// checkChanges bounds what grows with the length of the workload.
func (w Workload) checkChanges() error {
	seconds, objects, missing := w.Horizon(), 0.0, 0.0
	if r := w.Reshuffle; r != nil && r.Every > 0 && seconds/r.Every.Seconds() > maxReshuffles {
		return keyErrorf("workload.reshuffle.every", "makes %.3g rankings; the limit is %d", seconds/r.Every.Seconds(), maxReshuffles)
	}
	for _, c := range w.Classes {
		count := float64(c.Objects)
		if n := c.ShotNoise; n != nil {
			count = 1 + n.Arrivals*(seconds+LifetimesBefore*n.Lifetime.Seconds())
		}
		switch {
		case c.Missing:
			missing += w.MostOf(c)
		case c.HasObjects():
			objects += count * float64(c.Chunks)
		}
	}
	if objects > MaxObjects {
		return keyErrorf("workload.shot_noise", "%.3g objects and chunks in all, with those born in the %d lifetimes before the run; the limit is %d",
			objects, LifetimesBefore, MaxObjects)
	}
	if objects+missing > MaxObjects {
		return keyErrorf("workload.mix", "%.3g objects and missing names in all, since each request takes a new one; the limit is %d", objects+missing, MaxObjects)
	}
	return nil
}
