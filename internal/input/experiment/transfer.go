package experiment

import (
	"strings"
	"time"
)

const (
	defaultWindow = 8
	maxWindow     = 10_000
)

// Segments says how objects are split for the way. Size is 0 where they travel whole.
type Segments struct {
	Size   int64
	Window int // how many a consumer waits for at a time
}

// Freshness is a distribution of FreshnessPeriods: Constant, Uniform or
// Exponential. Draws are whole milliseconds from Min to Max.
type Freshness struct {
	Distribution   string
	Min, Max, Mean time.Duration
}

// isOff reports whether a key is absent or switched off, as one point of a sweep may be.
func (s *section) isOff(name string) bool {
	text, _ := textOf(s.given[name])
	switch strings.ToLower(text) {
	case "none", "never", "off", "false":
		s.resolved[name] = "none"
		return true
	}
	return !s.has(name)
}

func readSegments(catalog, interest *section) Segments {
	if catalog.isOff("segment") {
		return Segments{}
	}
	size := catalog.size("segment", 1, 1, MaxObjectSize)
	if size > maxPayload {
		catalog.failf("segment", "a segment is one Data packet, which holds at most %d bytes", maxPayload)
	}
	catalog.segmented = true
	return Segments{Size: size, Window: interest.integer("window", defaultWindow, 1, maxWindow)}
}

func readFreshness(catalog *section) *Freshness {
	if catalog.isOff("freshness") {
		return nil
	}
	if _, isMap := catalog.given["freshness"].(map[string]any); !isMap {
		return &Freshness{Distribution: Constant, Mean: catalog.milliseconds("freshness", time.Second, time.Millisecond, MaxDuration)}
	}
	s := catalog.section("freshness", "distribution", "min", "max", "mean")
	f := &Freshness{Distribution: s.choice("distribution", Uniform, Constant, Exponential)}
	if f.Distribution == Uniform {
		s.require("min", "max")
	} else {
		s.require("mean")
		f.Mean = s.milliseconds("mean", time.Second, time.Millisecond, MaxDuration)
	}
	if f.Distribution != Constant {
		f.Min = s.milliseconds("min", time.Millisecond, time.Millisecond, MaxDuration)
		f.Max = s.milliseconds("max", MaxDuration, f.Min, MaxDuration)
	}
	return f
}

// milliseconds reads a duration that a packet carries.
func (s *section) milliseconds(name string, value, least, most time.Duration) time.Duration {
	value = s.duration(name, value, least, most)
	if value%time.Millisecond != 0 {
		s.failf(name, "must be whole milliseconds, as on the wire")
	}
	return value
}
