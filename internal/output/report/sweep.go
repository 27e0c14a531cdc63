package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/units"
	"decider/internal/output/figure"
)

// curve is a run of sweep points that differ in one key.
type curve struct {
	key    string
	held   map[string]any // the other swept values
	points []*point
}

// families groups the points that sweep the same keys: a cross product, or one
// part of a union.
func (s *study) families() [][]*point {
	return groupBy(s.points, func(p *point) string { return strings.Join(slices.Sorted(maps.Keys(p.swept)), "\n") })
}

// curves draws each family along one of its keys.
func (s *study) curves() []*curve {
	var curves []*curve
	for _, family := range s.families() {
		if len(family) < 2 {
			continue
		}
		key := alongKey(family)
		held := func(p *point) map[string]any {
			others := maps.Clone(p.swept)
			delete(others, key)
			return others
		}
		parts := groupBy(family, func(p *point) string { return Point(held(p)) })
		if len(parts) == len(family) {
			// The keys move together, so no other is held.
			curves = append(curves, &curve{key, nil, family})
			continue
		}
		for _, points := range parts {
			curves = append(curves, &curve{key, held(points[0]), points})
		}
	}
	return curves
}

// groupBy keeps the order of first appearance.
func groupBy(points []*point, id func(*point) string) [][]*point {
	var groups [][]*point
	places := map[string]int{}
	for _, p := range points {
		id := id(p)
		if _, ok := places[id]; !ok {
			places[id] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[id]] = append(groups[places[id]], p)
	}
	return groups
}

// alongKey prefers a quantity to a choice, and then the key with the most values.
func alongKey(family []*point) string {
	score := func(key string) int {
		values := valuesOf(family, key)
		if _, ok := quantities(values); ok && len(values) > 1 {
			return len(family) + len(values)
		}
		return len(values)
	}
	return slices.MaxFunc(slices.Sorted(maps.Keys(family[0].swept)), func(a, b string) int { return score(a) - score(b) })
}

// quantities reads values that are all numbers, or all sizes, durations or rates,
// or all in one other unit, such as "5%" or "100 objects".
func quantities(values []any) ([]float64, bool) {
	unit := strings.TrimLeft(text(values[0]), "0123456789. ")
	for _, parse := range []func(string) (float64, error){
		func(s string) (float64, error) { return strconv.ParseFloat(s, 64) },
		func(s string) (float64, error) { n, err := units.ParseSize(s); return float64(n), err },
		func(s string) (float64, error) { n, err := units.ParseDuration(s); return float64(n), err },
		func(s string) (float64, error) { n, err := units.ParseRate(s); return float64(n), err },
		func(s string) (float64, error) {
			number, ok := strings.CutSuffix(s, unit)
			if !ok {
				return 0, strconv.ErrSyntax
			}
			return strconv.ParseFloat(strings.TrimSpace(number), 64)
		},
	} {
		var numbers []float64
		for _, v := range values {
			if n, err := parse(text(v)); err == nil && !math.IsNaN(n) && !math.IsInf(n, 0) {
				numbers = append(numbers, n)
			}
		}
		if len(numbers) == len(values) {
			return numbers, true
		}
	}
	return nil, false
}

// axisNames words the keys that are swept most. Other values carry their own unit.
var axisNames = map[string]string{
	"cache.eviction":    "Replacement policy",
	"cache.size":        "Cache size",
	"catalog.objects":   "Catalogue size (objects)",
	"topology.nodes":    "Network size (nodes)",
	"workload.duration": "Duration",
	"workload.rate":     "Request rate (requests/s)",
	"workload.zipf":     "Zipf exponent",
}

// logSpread is the ratio of the largest swept value to the smallest from which
// the axis is logarithmic, unless the values are evenly spaced.
const logSpread = 20

func (s *study) sweepChart(c *curve, m metric) figure.Lines {
	var values []any
	for _, p := range c.points {
		values = append(values, p.swept[c.key])
	}
	xs, numeric := quantities(values)
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
		if !numeric {
			xs = append(xs, float64(i))
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
	low, middle, high := xs[order[0]], xs[order[(len(order)-1)/2]], xs[order[len(order)-1]]
	chart := figure.Lines{
		Title: Point(c.held),
		X:     figure.Axis{Label: cmp.Or(axisNames[c.key], c.key), Log: low > 0 && high >= logSpread*low && middle < high/4},
		Y:     figure.Axis{Label: m.axis()},
	}
	if chart.X.Log {
		chart.X.Label += ", log scale"
	}
	for _, i := range order {
		chart.X.Ticks = append(chart.X.Ticks, figure.Tick{Value: xs[i], Label: text(values[i])})
	}
	for who := range s.contenders {
		// Choices have nothing between them, so their marks stand side by side, unjoined.
		series, shift := figure.Series{Name: s.name(who), NoLine: !numeric}, 0.0
		if !numeric {
			shift = 0.5 * ((float64(who)+0.5)/float64(len(s.contenders)) - 0.5)
		}
		for _, i := range order {
			if e := c.points[i].cells[who].mean(m); e.N > 0 {
				series.Points = append(series.Points, figure.Point{X: xs[i] + shift, Y: e.Mean, Margin: e.Margin})
			}
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}
