package experiment

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"decider/internal/fault"
	"decider/internal/input/units"
)

// keyError is an error in one key. Whoever knows where the key was set adds that.
type keyError struct {
	key string
	err error
}

func (e *keyError) Error() string { return e.err.Error() }
func (e *keyError) Unwrap() error { return e.err }

func keyErrorf(key, format string, args ...any) error {
	return &keyError{key, fault.Inputf("%s: %w", key, fmt.Errorf(format, args...))}
}

// reading is what the sections of one tree share. It keeps the first error, so
// that the code that reads keys need not check each; after an error, values are
// still within their bounds.
type reading struct {
	err      error
	sections []*section
	// segmented says that a packet, as a measure of a store, is a segment and not an object.
	segmented bool
}

// section reads one map of settings, and notes each value that it resolves.
type section struct {
	*reading
	path     string
	given    map[string]any
	resolved map[string]any
	parent   *section // set for a map under a key, which is left out if it stays empty
}

func openRoot(tree map[string]any) *section { return new(reading).open("", tree, sectionKeys[""]) }

func (r *reading) open(path string, v any, keys []string) *section {
	given, isMap := v.(map[string]any)
	s := &section{reading: r, path: path, given: given, resolved: map[string]any{}}
	r.sections = append(r.sections, s)
	if v != nil && !isMap {
		r.fail(keyErrorf(path, "must be a map, with keys among %s", strings.Join(keys, ", ")))
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(keys, name) {
			r.fail(unknownKey(path, name, keys))
		}
	}
	return s
}

func (r *reading) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (s *section) failf(name, format string, args ...any) {
	s.fail(keyErrorf(join(s.path, name), format, args...))
}

func unknownKey(path, name string, keys []string) error {
	key := join(path, name)
	if name != "" && name[0] >= '0' && name[0] <= '9' {
		return &keyError{key, fault.Inputf("unknown key %q; if a comma split a number, write decimals with a point and no separator between thousands", key)}
	}
	var known []string
	for _, k := range keys {
		known = append(known, join(path, k))
	}
	err := fault.Unknown("key", name, keys)
	if path != "" {
		err = fmt.Errorf("%s: %w", path, err)
	}
	// A key in the wrong section is as common as a misspelt one.
	for _, other := range allKeys() {
		if strings.HasSuffix("."+other, "."+name) && !slices.Contains(known, other) {
			err = fmt.Errorf("%w (there is a key %s)", err, other)
			break
		}
	}
	return &keyError{key, err}
}

// allKeys lists the keys of the fixed sections, dotted, outer ones first.
func allKeys() []string {
	var all []string
	for _, path := range slices.Sorted(maps.Keys(sectionKeys)) {
		for _, name := range sectionKeys[path] {
			all = append(all, join(path, name))
		}
	}
	return all
}

// finish returns the keys that were given but never read. They stay among the
// resolved settings, so that each run can warn of them.
func (r *reading) finish() (unused []string) {
	for _, s := range slices.Backward(r.sections) {
		for name, v := range s.given {
			if _, read := s.resolved[name]; !read && v != nil {
				unused = append(unused, join(s.path, name))
				s.resolved[name] = plain(v)
			}
		}
		if s.parent != nil && len(s.resolved) == 0 {
			name := s.path[strings.LastIndexByte(s.path, '.')+1:]
			s.parent.given = maps.Clone(s.parent.given)
			delete(s.parent.given, name)
			delete(s.parent.resolved, name)
		}
	}
	slices.Sort(unused)
	return unused
}

func (s *section) has(name string) bool { return s.given[name] != nil }

func (s *section) require(names ...string) {
	for _, name := range names {
		if !s.has(name) {
			s.failf(name, "is missing")
		}
	}
}

// section opens the map under a key: a fixed section, or one with these keys.
func (s *section) section(name string, keys ...string) *section {
	path := join(s.path, name)
	if keys == nil {
		keys = sectionKeys[path]
	}
	child := s.open(path, s.given[name], keys)
	child.parent, s.resolved[name] = s, child.resolved
	return child
}

// items opens each map in the list under a key.
func (s *section) items(name string, keys ...string) []*section {
	if !s.has(name) {
		return nil
	}
	list, ok := s.given[name].([]any)
	if !ok {
		s.failf(name, "must be a list of maps, with keys among %s", strings.Join(keys, ", "))
	}
	var items []*section
	resolved := []any{}
	for i, v := range list {
		item := s.open(join(join(s.path, name), strconv.Itoa(i)), v, keys)
		items, resolved = append(items, item), append(resolved, item.resolved)
	}
	s.resolved[name] = resolved
	return items
}

// scalar returns a key's value as text, if it has one.
func (s *section) scalar(name string) (string, bool) {
	text, ok := textOf(s.given[name])
	if !ok && s.has(name) {
		s.failf(name, "must be one value, not a list or a map; to try several, put them under sweep")
	}
	return text, ok
}

// text reads a key that has no default.
func (s *section) text(name string) string {
	text, ok := s.scalar(name)
	if ok {
		s.resolved[name] = text
	}
	return text
}

// auto is the value of a key whose default depends on the input files.
const auto = "auto"

// isAuto reports whether a key is absent or auto.
func (s *section) isAuto(name string) bool {
	text, _ := textOf(s.given[name])
	return !s.has(name) || strings.EqualFold(text, auto)
}

// choice reads one of the choices, of which the first is the default.
func (s *section) choice(name string, choices ...string) string {
	value := choices[0]
	if text, ok := s.scalar(name); ok {
		text = strings.ToLower(text)
		if slices.Contains(choices, text) {
			value = text
		} else {
			s.failf(name, "%w", fault.Unknown("value", text, slices.Compact(slices.Sorted(slices.Values(choices)))))
		}
	}
	s.resolved[name] = value
	return value
}

// optionalChoice reads one of the choices, or "" for auto.
func (s *section) optionalChoice(name string, choices ...string) string {
	if value := s.choice(name, append([]string{auto}, choices...)...); value != auto {
		return value
	}
	return ""
}

// bounded reads a value from least to most.
func bounded[T ~int64 | ~float64](s *section, name string, value, least, most T, parse func(string) (T, error), format func(T) string) T {
	text, ok := s.scalar(name)
	if !ok {
		return value
	}
	switch x, err := parse(text); {
	case err != nil:
		s.failf(name, "%w", err)
	case x < least:
		s.failf(name, "%.60s is below the minimum, %s", text, format(least))
	case x > most:
		s.failf(name, "%.60s is above the limit, %s", text, format(most))
	default:
		return x
	}
	return value
}

func (s *section) number(name string, value, least, most float64) float64 {
	value = bounded(s, name, value, least, most, parseNumber, formatNumber)
	s.resolved[name] = value
	return value
}

func (s *section) integer(name string, value, least, most int) int {
	x := bounded(s, name, float64(value), float64(least), float64(most), parseWhole, formatNumber)
	s.resolved[name] = x
	return int(x)
}

func (s *section) size(name string, value, least, most int64) int64 {
	value = bounded(s, name, value, least, most, units.ParseSize, units.FormatSize)
	s.resolved[name] = units.FormatSize(value)
	return value
}

func (s *section) bitRate(name string, value int64) int64 {
	value = bounded(s, name, value, 1, 1e15, units.ParseRate, units.FormatRate)
	s.resolved[name] = units.FormatRate(value)
	return value
}

func (s *section) duration(name string, value, least, most time.Duration) time.Duration {
	value = bounded(s, name, value, least, most, units.ParseDuration, units.FormatDuration)
	s.resolved[name] = units.FormatDuration(value)
	return value
}

func parseNumber(text string) (float64, error) {
	if strings.Contains(text, ",") {
		return 0, fmt.Errorf("%.60q has a comma; write decimals with a point, and no separator between thousands", text)
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.60q is not a finite number", text)
	}
	return x, nil
}

func parseWhole(text string) (float64, error) {
	x, err := parseNumber(text)
	if err != nil {
		return 0, err
	}
	// Where a point separates thousands, 2.000 is not 2.
	if x != math.Trunc(x) || strings.HasSuffix(text, ".000") {
		return 0, fmt.Errorf("%.60q is not a whole number without separators", text)
	}
	return x, nil
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
