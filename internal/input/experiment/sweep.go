package experiment

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"decider/internal/fault"
)

// axis is one swept key, with a setting for each of its values.
type axis []setting

// sweep is the cross product of its axes, of which the last varies fastest.
type sweep []axis

// sweeps reads the sweep key: one map, or a list of them.
func (l layers) sweeps(dir string) ([]sweep, error) {
	value := l.tree["sweep"]
	if value == nil {
		return nil, nil
	}
	_, isList := value.([]any)
	var sweeps []sweep
	for i, item := range listOf(value) {
		path := "sweep"
		if isList {
			path = join(path, strconv.Itoa(i))
		}
		m, ok := item.(map[string]any)
		if !ok {
			return nil, l.locate(keyErrorf(path, "must map keys to lists of values, as in {cache.size: [10MB, 50MB]}"))
		}
		s, err := l.axes(m, path, "", dir)
		if err != nil {
			return nil, l.locate(err)
		}
		slices.SortStableFunc(s, func(a, b axis) int {
			return cmp.Compare(l.doc.places[join(path, a[0].key)].order, l.doc.places[join(path, b[0].key)].order)
		})
		for j, a := range s {
			if slices.ContainsFunc(s[:j], func(b axis) bool { return a[0].key == b[0].key }) {
				return nil, fault.Inputf("%s: %s is swept twice", a[0].from, a[0].key)
			}
		}
		sweeps = append(sweeps, s)
	}
	return sweeps, nil
}

// axes reads a sweep whose keys may be dotted or nested, as TOML makes them.
func (l layers) axes(m map[string]any, path, prefix, dir string) (sweep, error) {
	const maxAxes = 100
	var s sweep
	for _, name := range slices.Sorted(maps.Keys(m)) {
		key := join(prefix, name)
		written := join(path, key)
		if nested, ok := m[name].(map[string]any); ok {
			inner, err := l.axes(nested, path, key, dir)
			if err != nil {
				return nil, err
			}
			s = append(s, inner...)
			continue
		}
		if first, _, _ := strings.Cut(key, "."); slices.Contains(experimentKeys, first) {
			return nil, keyErrorf(written, "%s cannot be swept; sweep a setting, or a parameter as STRATEGY.parameter", first)
		}
		var a axis
		for i, value := range listOf(m[name]) {
			a = append(a, setting{key, value, l.at(join(written, strconv.Itoa(i))), dir})
		}
		if len(a) == 0 || m[name] == nil {
			return nil, keyErrorf(written, "has no values")
		}
		s = append(s, a)
	}
	if len(s) > maxAxes {
		return nil, keyErrorf(path, "has %d keys; the limit is %d", len(s), maxAxes)
	}
	return s, nil
}

// without removes axes. A sweep that loses all of its own goes too.
func without(sweeps []sweep, gone func(key string) bool) []sweep {
	var kept []sweep
	for _, s := range sweeps {
		left := slices.DeleteFunc(slices.Clone(s), func(a axis) bool { return gone(a[0].key) })
		if len(left) > 0 || len(s) == 0 {
			kept = append(kept, left)
		}
	}
	return kept
}

// countPoints is a float so that it cannot overflow.
func countPoints(sweeps []sweep) float64 {
	var sum float64
	for _, s := range sweeps {
		product := 1.0
		for _, a := range s {
			product *= float64(len(a))
		}
		sum += product
	}
	return max(sum, 1)
}

// expand lists the settings of each point, leaving out repeats.
func expand(sweeps []sweep) [][]setting {
	if len(sweeps) == 0 {
		return [][]setting{nil}
	}
	var points [][]setting
	seen := map[string]bool{}
	for _, s := range sweeps {
		for n := range int(countPoints([]sweep{s})) {
			point := make([]setting, len(s))
			for i, a := range slices.Backward(s) {
				point[i], n = a[n%len(a)], n/len(a)
			}
			if id := fmt.Sprintf("%#v", sweptValues(point)); !seen[id] {
				seen[id] = true
				points = append(points, point)
			}
		}
	}
	return points
}

func sweptValues(point []setting) map[string]any {
	swept := map[string]any{}
	for _, s := range point {
		swept[s.key] = plain(s.value)
	}
	return swept
}
