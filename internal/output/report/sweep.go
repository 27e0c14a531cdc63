package report

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/input/units"
	"decider/internal/output/figure"
)

// curve is a run of sweep points that differ in one key.
type curve struct {
	key string
	panel
}

// families groups the points that sweep the same keys: a cross product, or one
// part of a union.
func families(points []*point) [][]*point {
	return groupBy(points, func(p *point) string { return strings.Join(slices.Sorted(maps.Keys(p.swept)), "\n") })
}

// curves draws each family along one of its keys.
func (s *study) curves() []curve {
	var curves []curve
	for _, family := range families(s.points) {
		if len(family) < 2 {
			continue
		}
		key := bestAxis(family)
		for _, p := range panelsOf(family, experiment.Figure{X: key}) {
			curves = append(curves, curve{key, p})
		}
	}
	return curves
}

func (s *study) sweepChart(c curve, m metric) figure.Lines {
	return chart{s, experiment.Figure{X: c.key, Title: s.setting(c.held)}, m, c.points}.alongKey()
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

// bestAxis prefers a quantity to a choice, and then the key with the most values.
func bestAxis(family []*point) string {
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
