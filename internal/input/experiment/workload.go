package experiment

import (
	"math"
	"slices"
	"time"

	"decider/internal/input/trace"
	"decider/internal/input/units"
)

const (
	defaultRate       = 50
	maxRate           = 1e9
	defaultObjectSize = 1_000_000
	maxSamples        = 1_000_000
)

func readWorkload(s, catalog *section) Workload {
	warmup := readWarmup(s)
	w := Workload{Rate: defaultRate, Warmup: warmup.Time, WarmupRequests: warmup.Requests}
	switch {
	case everyClassHasRate(s):
		w.Rate = 0
	case s.has("rate_each") && s.has("rate"):
		s.failf("rate_each", "give the rate of all consumers or that of each, not both")
	case s.has("rate_each") && s.has("trace"):
		s.failf("rate_each", "a trace decides which consumer asks; give workload.rate for a trace without times")
	case s.has("rate_each"):
		w.RateEach = s.number("rate_each", 1, 1e-9, maxRate)
		w.Rate = w.RateEach
	case s.has("trace") && s.isAuto("rate"):
		s.resolved["rate"] = auto
	default:
		w.Rate = s.number("rate", defaultRate, 0, maxRate)
	}
	if s.has("requests") {
		w.Requests = int64(s.integer("requests", 1, 1, maxRequests))
	}
	if s.has("duration") || !s.has("requests") && !s.has("trace") {
		w.Duration = s.duration("duration", 200*time.Second, 1, MaxDuration)
	}
	if s.isAuto("sample") {
		s.resolved["sample"] = auto
	} else {
		w.Sample = s.duration("sample", 0, 0, MaxDuration)
	}
	if s.has("streams") {
		w.Streams = readStreams(s.section("streams"))
	}
	if !s.has("trace") {
		w.Classes = readClasses(s, catalog)
	}
	switch {
	case w.asks() || (w.Streams != nil && w.Duration > 0 && !s.has("trace")):
	case everyClassHasRate(s):
		s.failf("mix", "rates of 0 make no requests; they are allowed only with streams and a duration")
	default:
		s.failf("rate", "0 makes no requests; it is allowed only with streams and a duration")
	}
	if s.has("trace") {
		w.Trace = readTrace(s, catalog)
	} else {
		if w.HasRanking() {
			w.Ranking = s.choice("ranking", RankingShared, RankingUser, RankingGroup)
			w.Reshuffle = readReshuffle(s, w.Classes)
		}
		if s.has("pause") && slices.ContainsFunc(w.Classes, func(c Class) bool { return c.Video }) {
			w.Pause = s.duration("pause", 0, 0, time.Hour)
		}
		// The time that a count of requests takes is not known before the consumers are.
		if w.RateEach == 0 || w.Requests == 0 {
			s.fail(w.checkLength())
		}
	}
	return w
}

// Seconds returns for how long a synthetic workload is expected to make requests.
func (w Workload) Seconds() float64 {
	if w.Requests == 0 || !w.asks() {
		return w.Duration.Seconds()
	}
	seconds := w.timeOf(float64(w.Requests))
	if w.Duration > 0 {
		return min(seconds, w.Duration.Seconds())
	}
	return seconds
}

// Horizon returns a time in seconds by which the requests of any seed have ended.
func (w Workload) Horizon() float64 {
	if n := w.Requests; n > 0 {
		w.Requests += int64(8*math.Sqrt(float64(n))) + 20
	}
	return w.Seconds()
}

// CountConsumers turns each consumer's rate into that of all n.
func (w *Workload) CountConsumers(n int) error {
	w.Rate = w.RateEach * float64(n)
	if w.Rate > maxRate {
		return keyErrorf("workload.rate_each", "makes %.3g requests a second with %d consumers; the limit is %.0f", w.Rate, n, maxRate)
	}
	return w.checkLength()
}

func (w Workload) checkLength() error {
	seconds := w.Seconds()
	switch {
	case seconds > MaxDuration.Seconds():
		return keyErrorf("workload.requests", "would take %.3g s at this rate; the limit is %s", seconds, units.FormatDuration(MaxDuration))
	case w.Expected(seconds) > maxRequests*1.001:
		return keyErrorf("workload.duration", "makes %.3g requests at a rate of %g; the limit is %d", w.Expected(seconds), w.Expected(seconds)/seconds, maxRequests)
	}
	if err := w.checkChanges(); err != nil {
		return err
	}
	return w.CheckMeasures(seconds)
}

// CheckMeasures checks the warm-up and the sampling against the time for which
// requests are made. For a trace, that is known only once it has been read.
func (w Workload) CheckMeasures(seconds float64) error {
	switch {
	case w.Warmup > 0 && w.Warmup.Seconds() >= seconds:
		return keyErrorf("workload.warmup", "leaves nothing to measure in a workload of %g s", seconds)
	case w.Requests > 0 && w.WarmupRequests >= w.Requests:
		return keyErrorf("workload.warmup", "leaves nothing to measure, since workload.requests counts the warm-up's too")
	case w.Sample > 0 && seconds/w.Sample.Seconds() > maxSamples:
		return keyErrorf("workload.sample", "makes %.3g points in the time series; the limit is %d", seconds/w.Sample.Seconds(), maxSamples)
	}
	return nil
}

// sizes reads one size, or a distribution.
func (s *section) sizes(name string) Sizes {
	if _, isMap := s.given[name].(map[string]any); !isMap {
		return constantSize(s.size(name, defaultObjectSize, 1, MaxObjectSize))
	}
	d := s.section(name, "distribution", "min", "max", "mean", "sigma", "shape")
	z := Sizes{Distribution: d.choice("distribution", Uniform, Constant, Lognormal, Pareto)}
	switch z.Distribution {
	case Constant:
		d.require("mean")
		return constantSize(d.size("mean", 1, 1, MaxObjectSize))
	case Uniform:
		d.require("min", "max")
	case Lognormal:
		d.require("mean")
		z.Mean, z.Sigma = d.size("mean", 1, 1, MaxObjectSize), d.number("sigma", 1, 0, 10)
	case Pareto:
		d.require("min")
		z.Shape = d.number("shape", 1.5, 0.01, 1000)
	}
	z.Min = d.size("min", 1, 1, MaxObjectSize)
	z.Max = d.size("max", MaxObjectSize, z.Min, MaxObjectSize)
	return z
}

func constantSize(size int64) Sizes {
	return Sizes{Distribution: Constant, Min: size, Max: size, Mean: size}
}

func readTrace(s, catalog *section) *Trace {
	t := &Trace{
		File:      s.file("trace"),
		Format:    s.optionalChoice("format", trace.Formats()...),
		DateOrder: s.optionalChoice("date_order", "dmy", "mdy"),
		RateGiven: !s.isAuto("rate"),
		OwnSizes:  catalog.isAuto("size"),
		Size:      constantSize(defaultObjectSize),
		Separator: s.separator(),
		Columns:   s.columns(),
		Confirmed: s.confirmed(),
	}
	if t.OwnSizes {
		catalog.resolved["size"] = auto
	} else {
		t.Size = catalog.sizes("size")
	}
	if s.has("time_unit") {
		t.TimeUnit = bounded(s, "time_unit", time.Second, 1, MaxDuration, units.ParseTimeUnit, units.FormatDuration)
		s.resolved["time_unit"] = units.FormatDuration(t.TimeUnit)
	}
	if s.has("order") {
		t.Order = s.choice("order", auto, "time", "file")
	}
	if s.has("time_scale") {
		t.TimeScale = s.number("time_scale", 1, 1e-15, 1e15)
	}
	return t
}

func readStreams(s *section) *Streams {
	s.require("rate")
	streams := &Streams{Rate: s.bitRate("rate", 1), Start: s.duration("start", time.Second, 0, MaxDuration)}
	if s.isAuto("size") {
		s.resolved["size"] = auto
	} else {
		streams.Size = s.size("size", 1, 1, MaxObjectSize)
	}
	text, _ := textOf(s.given["subscribers"])
	if _, err := parseNumber(text); err == nil {
		streams.Subscribers = Selector{Key: join(s.path, "subscribers"), Among: AmongAny, Count: s.integer("subscribers", 1, 1, maxExact)}
	} else {
		streams.Subscribers = s.selector("subscribers", nil, AmongAny)
	}
	return streams
}
