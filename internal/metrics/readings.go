package metrics

import (
	"maps"
	"slices"
	"time"
)

const (
	// maxSeries bounds the memory of a strategy that makes a counter for each object.
	// Further counters and gauges have only their totals.
	maxSeries = 64
	// finer keeps a reading's intervals no wider than the requests', although
	// strategies go on counting after the last request.
	finer = 10
)

// Counter is a count of the strategy's own.
type Counter struct {
	total  int64
	series *series[int64]
}

// Add raises the count.
func (c *Counter) Add(now time.Duration, n int64) {
	c.total += n
	if c.series != nil {
		*c.series.at(now) += n
	}
}

// Gauge is a real value of the strategy's own, which holds until it is set again.
type Gauge struct {
	level
	series *series[level]
}

type level struct {
	value float64
	set   bool
}

func (l *level) follow(later *level) {
	if later.set {
		*l = *later
	}
}

// Set takes a finite value.
func (g *Gauge) Set(now time.Duration, value float64) {
	g.level = level{value, true}
	if g.series != nil {
		*g.series.at(now) = g.level
	}
}

// readings holds the strategy's counters and gauges by name.
type readings struct {
	counters map[string]*Counter
	gauges   map[string]*Gauge
}

// Counter returns the counter of that name, creating it on first use.
func (r *Recorder) Counter(name string) *Counter {
	rs := &r.readings
	if rs.counters == nil {
		rs.counters = map[string]*Counter{}
	}
	if rs.counters[name] == nil {
		rs.counters[name] = &Counter{}
		if len(rs.counters) <= maxSeries {
			rs.counters[name].series = new(newSeries(r.world.Sample, finer, func(sum, n *int64) { *sum += *n }))
		}
	}
	return rs.counters[name]
}

// Gauge returns the gauge of that name, creating it on first use.
func (r *Recorder) Gauge(name string) *Gauge {
	rs := &r.readings
	if rs.gauges == nil {
		rs.gauges = map[string]*Gauge{}
	}
	if rs.gauges[name] == nil {
		rs.gauges[name] = &Gauge{}
		if len(rs.gauges) <= maxSeries {
			rs.gauges[name].series = new(newSeries(r.world.Sample, finer, (*level).follow))
		}
	}
	return rs.gauges[name]
}

func (rs *readings) endWarmup() {
	for _, c := range rs.counters {
		c.total = 0
		if c.series != nil {
			clear(c.series.steps)
		}
	}
}

// report adds the readings to a result that has its samples.
func (rs *readings) report(res *Result) {
	for _, name := range slices.Sorted(maps.Keys(rs.counters)) {
		c := rs.counters[name]
		put(&res.Summary.Counters, name, c.total)
		if c.series != nil {
			for i, n := range c.series.over(res.Series) {
				put(&res.Series[i].Counters, name, n)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(rs.gauges)) {
		g := rs.gauges[name]
		if !g.set {
			continue
		}
		put(&res.Summary.Gauges, name, g.value)
		if g.series != nil {
			var held level
			for i, l := range g.series.over(res.Series) {
				held.follow(&l)
				if held.set {
					put(&res.Series[i].Gauges, name, held.value)
				}
			}
		}
	}
}

func put[V any](m *map[string]V, name string, value V) {
	if *m == nil {
		*m = map[string]V{}
	}
	(*m)[name] = value
}
