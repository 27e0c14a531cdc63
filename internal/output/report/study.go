// Package report shows finished runs: as a terminal table, JSON lines, CSV files,
// LaTeX tables, figures and an HTML page.
package report

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/output/results"
	"decider/internal/output/stats"
)

// study is an experiment's runs, arranged by sweep point and contender.
type study struct {
	records    []results.Record
	points     []*point
	contenders []contender
	keys       []string // every swept key
	engines    []string
	metrics    []metric // those that say something here
	own        []metric // the strategies' counters and gauges
	groups     []string // those of measure.groups
	// labels replaces names, and fileNames shortens swept paths.
	labels, fileNames map[string]string
	bounds            Bounds
	// against names the baseline, if the user has.
	against string
}

// contender is a strategy on an engine: a row of a table, or a curve.
type contender struct{ label, strategy, engine string }

func contenderOf(run experiment.Run) contender {
	return contender{run.Strategy.Label, run.Strategy.Name, run.Engine}
}

// point is one setting of the swept keys.
type point struct {
	swept map[string]any
	cells []cell // by contender; some may be empty
}

// cell holds the runs that differ only in seed.
type cell []*results.Record

func arrange(records []results.Record) *study {
	s := &study{records: slices.Clone(records)}
	slices.SortStableFunc(s.records, func(a, b results.Record) int { return a.Order - b.Order })
	places := map[contender]int{}
	keys := map[string]bool{}
	for _, r := range s.records {
		c := contenderOf(r.Run)
		if _, ok := places[c]; !ok {
			places[c] = len(s.contenders)
			s.contenders = append(s.contenders, c)
		}
		if !slices.Contains(s.engines, c.engine) {
			s.engines = append(s.engines, c.engine)
		}
		for key := range r.Run.Swept {
			keys[key] = true
		}
	}
	s.keys = slices.Sorted(maps.Keys(keys))
	points := map[string]*point{}
	for i := range s.records {
		run := s.records[i].Run
		id := Point(run.Swept)
		if points[id] == nil {
			points[id] = &point{swept: run.Swept, cells: make([]cell, len(s.contenders))}
			s.points = append(s.points, points[id])
		}
		c := &points[id].cells[places[contenderOf(run)]]
		*c = append(*c, &s.records[i])
	}
	zeroUnusedCounters(s.records)
	s.groups = groupsIn(s.records)
	s.metrics, s.own, s.fileNames = metricsFor(s.records), ownMetrics(s.records), s.nameFiles()
	return s
}

// featured is the point that gets the figures which show only one: that of the
// first sweep where each key has its middle value.
func (s *study) featured() *point {
	family := families(s.points)[0]
	middle := map[string]any{}
	for key := range family[0].swept {
		values := valuesOf(family, key)
		middle[key] = values[len(values)/2]
	}
	// That point may be missing, if its runs failed.
	return family[max(0, slices.IndexFunc(family, func(p *point) bool { return Point(p.swept) == Point(middle) }))]
}

// valuesOf lists the distinct values of a swept key, in order of appearance.
func valuesOf(points []*point, key string) []any {
	var values []any
	seen := map[string]bool{}
	for _, p := range points {
		if v, ok := p.swept[key]; ok && !seen[text(v)] {
			seen[text(v)] = true
			values = append(values, v)
		}
	}
	return values
}

// baseline is the contender that the others are compared with: the one that the user
// names, or lce, the field's usual yardstick, or else the first.
func (s *study) baseline() int {
	if named := s.chosen([]string{s.against}); len(named) > 0 {
		return named[0]
	}
	return max(0, slices.IndexFunc(s.contenders, func(c contender) bool { return c.label == "lce" }))
}

// seeds returns the fewest and the most runs in any cell that has some.
func (s *study) seeds() (fewest, most int) {
	fewest = math.MaxInt
	for _, p := range s.points {
		for _, c := range p.cells {
			if len(c) > 0 {
				fewest, most = min(fewest, len(c)), max(most, len(c))
			}
		}
	}
	return fewest, most
}

func (c cell) mean(m metric) stats.Estimate {
	var values []float64
	for _, r := range c {
		if v := m.value(&r.Result.Summary); !math.IsNaN(v) {
			values = append(values, v)
		}
	}
	return stats.Mean(values)
}

func (c cell) bySeed(m metric) map[uint64]float64 {
	values := map[uint64]float64{}
	for _, r := range c {
		if v := m.value(&r.Result.Summary); !math.IsNaN(v) {
			values[r.Run.Seed] = v
		}
	}
	return values
}

// minus is the seed-by-seed difference from base.
func (c cell) minus(base cell, m metric) stats.Estimate {
	return stats.Paired(c.bySeed(m), base.bySeed(m))
}

// Point writes swept values as "a = 1, b = 2".
func Point(swept map[string]any) string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(swept)) {
		parts = append(parts, key+" = "+text(swept[key]))
	}
	return strings.Join(parts, ", ")
}

// text writes a setting's value the same way before and after it has been stored.
func text(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return v
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	case int, int64, bool:
		return fmt.Sprint(v)
	}
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	if encoder.Encode(value) != nil {
		return fmt.Sprint(value)
	}
	return strings.TrimSpace(b.String())
}
