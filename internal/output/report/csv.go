package report

import (
	"encoding/csv"
	"errors"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/output/stats"
)

// sheet is a CSV file being written.
type sheet struct {
	csv   *csv.Writer
	cells []string
}

// writeSheet writes dir/name, whole or not at all, with the rows that fill adds.
func writeSheet(dir, name string, fill func(*sheet) error) error {
	draft, err := results.NewDraft(dir, name)
	if err != nil {
		return err
	}
	defer draft.Discard()
	s := &sheet{csv: csv.NewWriter(draft)}
	if err := fill(s); err != nil {
		return err
	}
	s.csv.Flush()
	return draft.Commit()
}

// add writes a row: the text of lead, then values, which may be text or numbers.
func (s *sheet) add(lead []string, values ...any) {
	s.cells = s.cells[:0]
	for _, cell := range lead {
		s.cells = append(s.cells, inert(cell))
	}
	for _, v := range values {
		s.cells = append(s.cells, inert(text(v)))
	}
	_ = s.csv.Write(s.cells) // the draft's Commit reports it
}

// inert puts an apostrophe before text that a spreadsheet would run as a formula.
func inert(cell string) string {
	if start := strings.TrimLeft(cell, " \t\r\n"); start == "" || !strings.Contains("=+-@", start[:1]) {
		return cell
	}
	if _, err := strconv.ParseFloat(cell, 64); err == nil && !strings.ContainsAny(cell, "iInNxX_") {
		return cell
	}
	return "'" + cell
}

// runHeadings and runCells are the columns that say which run a row belongs to.
func (s *study) runHeadings() []string {
	return slices.Concat([]string{"strategy", "engine"}, s.keys, []string{"seed"})
}

func (s *study) runCells(run experiment.Run) []string {
	return slices.Concat([]string{run.Strategy.Label, run.Engine}, s.sweptCells(run.Swept), []string{strconv.FormatUint(run.Seed, 10)})
}

func (s *study) sweptCells(swept map[string]any) []string {
	cells := make([]string, len(s.keys))
	for i, key := range s.keys {
		cells[i] = text(swept[key])
	}
	return cells
}

// flatten visits the fields of v under their JSON names, and the entries of its
// maps as "field.key". New metrics thus reach runs.csv by themselves.
func flatten(prefix string, v reflect.Value, visit func(name string, value any)) {
	switch v.Kind() {
	case reflect.Struct:
		means, hasMeans := v.Interface().(interface{ Lacks(field string) bool })
		for i := range v.NumField() {
			name, _, _ := strings.Cut(v.Type().Field(i).Tag.Get("json"), ",")
			if hasMeans && means.Lacks(name) {
				visit(prefix+name, nil)
			} else {
				flatten(prefix+name+".", v.Field(i), visit)
			}
		}
	case reflect.Map:
		for key, value := range v.Seq2() {
			flatten(prefix+key.String()+".", value, visit)
		}
	case reflect.Pointer:
		if v.IsNil() {
			visit(strings.TrimSuffix(prefix, "."), nil)
		} else {
			flatten(prefix, v.Elem(), visit)
		}
	default:
		visit(strings.TrimSuffix(prefix, "."), v.Interface())
	}
}

func (s *study) fillRuns(out *sheet) error {
	var columns []string
	flatten("", reflect.ValueOf(metrics.Summary{}), func(name string, _ any) { columns = append(columns, name) })
	optional := map[string]bool{}
	for _, r := range s.records {
		flatten("", reflect.ValueOf(r.Result.Summary), func(name string, _ any) { optional[name] = true })
	}
	for _, name := range columns {
		delete(optional, name)
	}
	columns = append(columns, slices.Sorted(maps.Keys(optional))...)
	out.add(slices.Concat(s.runHeadings(), columns))
	places := map[string]int{}
	for i, name := range columns {
		places[name] = i
	}
	for _, r := range s.records {
		values := make([]any, len(columns))
		flatten("", reflect.ValueOf(r.Result.Summary), func(name string, v any) { values[places[name]] = v })
		out.add(s.runCells(r.Run), values...)
	}
	return nil
}

func (s *study) fillSummary(out *sheet) error {
	out.add(slices.Concat([]string{"strategy", "engine"}, s.keys),
		"metric", "seeds", "mean", "margin", "baseline", "difference", "difference_margin")
	base, all := s.baseline(), slices.Concat(s.metrics, s.unshown())
	all = slices.Concat(all, s.own, eachGroups(s.groups, slices.Concat([]metric{requests}, all)...))
	// One seed gives a mean, and two a margin too.
	cells := func(e stats.Estimate) []any { return []any{e.Mean, e.Margin}[:min(e.N, 2)] }
	for _, p := range s.points {
		for i, c := range s.contenders {
			lead := append([]string{c.label, c.engine}, s.sweptCells(p.swept)...)
			for _, m := range all {
				mean := p.cells[i].mean(m)
				if mean.N == 0 {
					continue
				}
				values := []any{m.key, mean.N, nil, nil, s.name(base), nil, nil}
				copy(values[2:], cells(mean))
				copy(values[5:], cells(p.cells[i].minus(p.cells[base], m)))
				out.add(lead, values...)
			}
		}
	}
	return nil
}

// optional leaves a cell empty where a run has no such value.
func optional[N int64 | float64](v *N) any {
	if v == nil {
		return nil
	}
	return *v
}

// fillDetails reads one run's details at a time.
func (s *study) fillDetails(nodes, links, series *sheet) error {
	nodes.add(s.runHeadings(), "node", "role", "tier", "capacity_bytes", "hits", "misses", "admissions", "evictions",
		"server_requests", "producer_data", "contents")
	links.add(s.runHeadings(), "a", "b", "interests", "data", "nacks", "bytes", "drops", "load_bps")
	headings := []any{"time_s", "traffic", "requests", "hit_ratio", "hops", "delay_ms", "link_cost", "timeouts", "server_load", "interest_hops"}
	own := s.own[:min(len(s.own), maxSeriesColumns)]
	for _, m := range own {
		headings = append(headings, m.key)
	}
	series.add(s.runHeadings(), headings...)
	for _, r := range s.records {
		r, err := r.Detailed()
		if err != nil {
			return err
		}
		run, all := s.runCells(r.Run), r.Result.Nodes
		for _, n := range all {
			nodes.add(run, n.Name, n.Role, n.Tier, n.Capacity, n.Hits, n.Misses, n.Admissions, n.Evictions,
				optional(n.ServerRequests), optional(n.ProducerData), strings.Join(n.Contents, " "))
		}
		for _, l := range r.Result.Links {
			links.add(run, all[l.A].Name, all[l.B].Name, l.Interests, l.Data, l.Nacks, l.Bytes, l.Drops, optional(l.Load))
		}
		for _, t := range r.Result.Series {
			row := sampleCells("all", &t)
			for _, m := range own {
				if v, _ := m.sample(&t); math.IsNaN(v) {
					row = append(row, nil)
				} else {
					row = append(row, v)
				}
			}
			series.add(run, row...)
			for _, kind := range slices.Sorted(maps.Keys(t.TrafficDelayMs)) {
				clear(row[1:])
				row[1], row[5] = kind, t.TrafficDelayMs[kind]
				series.add(run, row...)
			}
		}
		for _, group := range s.groups {
			for _, t := range r.Result.GroupSeries[group] {
				series.add(run, append(sampleCells(groupsPrefix+group, &t), make([]any, len(own))...)...)
			}
		}
	}
	return nil
}

func sampleCells(traffic string, t *sample) []any {
	row := []any{t.Time, traffic, t.Requests, t.HitRatio, t.Hops, t.DelayMs, t.LinkCost,
		optional(t.Timeouts), optional(t.ServerLoad), optional(t.InterestHops)}
	if t.Answered() == 0 {
		clear(row[4:7])
	}
	return row
}

// maxSeriesColumns is for strategies that make a counter for each object, most of which have no series.
const maxSeriesColumns = 256

func (s *study) writeSheets(dir string) error {
	return errors.Join(
		writeSheet(dir, runsFile, s.fillRuns),
		writeSheet(dir, summaryFile, s.fillSummary),
		writeSheet(dir, nodesFile, func(nodes *sheet) error {
			return writeSheet(dir, linksFile, func(links *sheet) error {
				return writeSheet(dir, seriesFile, func(series *sheet) error { return s.fillDetails(nodes, links, series) })
			})
		}))
}
