package report

import (
	"cmp"
	"maps"
	"slices"
	"sort"
	"strings"

	"decider/internal/fault"
	"decider/internal/metrics"
	"decider/internal/output/figure"
	"decider/internal/output/results"
	"decider/internal/output/stats"
)

// spread is a quantity of which a run has many values.
type spread struct {
	metric
	of     string // what has the values
	values func(*metrics.Result) metrics.Distribution
}

var spreads = []spread{
	{delay, "answered requests", func(r *metrics.Result) metrics.Distribution { return r.Delays }},
	{metric{key: "link_load", field: "load_bps", name: "link load", unit: "Mbit/s"}, "links", linkLoads},
}

func spreadNamed(name string) (spread, error) {
	for _, s := range spreads {
		if strings.EqualFold(name, s.key) || (s.field != "" && strings.EqualFold(name, s.field)) {
			return s, nil
		}
	}
	return spread{}, fault.Inputf("a cdf shows %s or %s, not %q", spreads[0].key, spreads[1].key, name)
}

func linkLoads(r *metrics.Result) (d metrics.Distribution) {
	counts := map[float64]int64{}
	for _, l := range r.Links {
		if l.Load != nil {
			counts[*l.Load/mega]++
		}
	}
	for _, load := range slices.Sorted(maps.Keys(counts)) {
		d.Values, d.Counts = append(d.Values, load), append(d.Counts, counts[load])
	}
	return d
}

// cumulative holds rising values, and the percentage of a run's that do not exceed each.
type cumulative struct{ values, percents []float64 }

func cumulate(d metrics.Distribution) cumulative {
	c, total, seen := cumulative{values: d.Values}, float64(d.Total()), int64(0)
	for _, n := range d.Counts {
		seen += n
		c.percents = append(c.percents, 100*float64(seen)/total)
	}
	return c
}

func (c cumulative) at(x float64) float64 {
	if n := sort.Search(len(c.values), func(i int) bool { return c.values[i] > x }); n > 0 {
		return c.percents[n-1]
	}
	return 0
}

// leastRise is the smallest step of a drawn distribution, in points. It bounds a
// figure's size, and is finer than its line.
const leastRise = 0.4

// stairs returns the mean of the seeds' distribution functions.
func stairs(seeds []cumulative, fromAboveZero bool) []figure.Point {
	var xs []float64
	for _, c := range seeds {
		xs = append(xs, c.values...)
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	var points []figure.Point
	var below figure.Point
	percents := make([]float64, len(seeds))
	for i, x := range xs {
		sum := 0.0
		for j, c := range seeds {
			percents[j] = c.at(x)
			sum += percents[j]
		}
		if sum/float64(len(seeds)) < below.Y+leastRise && i > 0 && i < len(xs)-1 {
			continue
		}
		e := stats.Mean(percents)
		top := figure.Point{X: x, Y: e.Mean, Margin: e.Margin}
		below.X = x
		if x > 0 || !fromAboveZero {
			points = append(points, below, top)
		}
		below = top
	}
	return points
}

// distribution takes each strand's runs, with their details.
func (c chart) distribution(of spread, runs [][]results.Record) figure.Lines {
	lines := c.frame(c.metricAxis(of.metric))
	lines.X.Range = of.possible()
	lines.Y.Label, lines.Y.Range = cmp.Or(c.ask.YLabel, "CDF (% of "+of.of+")"), figure.Range{High: 100}
	for i, s := range c.strands() {
		var seeds []cumulative
		for _, r := range runs[i] {
			if d := of.values(&r.Result); d.Total() > 0 && len(d.Values) == len(d.Counts) {
				seeds = append(seeds, cumulate(d))
			}
		}
		s.Points, s.Band = stairs(seeds, lines.X.Log), true
		if lines.Y.Log {
			s.Points = slices.DeleteFunc(s.Points, func(pt figure.Point) bool { return pt.Y == 0 })
		}
		lines.Series = append(lines.Series, s.Series)
	}
	return lines
}
