package report

import (
	"maps"
	"math"
	"slices"

	"decider/internal/output/figure"
	"decider/internal/output/results"
	"decider/internal/output/stats"
)

// maxSteps is about as many points as a curve can show at column width.
const maxSteps = 30

func (m metric) seriesOf(r results.Record) []sample {
	if m.group != "" {
		return r.Result.GroupSeries[m.group]
	}
	return r.Result.Series
}

// stepsOf returns the time at which to draw each sample. Where samples are more than
// a curve can show, neighbours share a time.
func (m metric) stepsOf(runs []results.Record) map[float64]float64 {
	steps := map[float64]float64{}
	for _, r := range runs {
		for _, sample := range m.seriesOf(r) {
			steps[sample.Time] = 0
		}
	}
	for group := range slices.Chunk(slices.Sorted(maps.Keys(steps)), max(1, (len(steps)+maxSteps-1)/maxSteps)) {
		for _, time := range group {
			steps[time] = group[len(group)-1]
		}
	}
	return steps
}

// atSteps merges a run's samples.
func (m metric) atSteps(r results.Record, steps map[float64]float64) map[float64]float64 {
	values, weights, total := map[float64]float64{}, map[float64]float64{}, 0.0
	series := m.seriesOf(r)
	for i := range series {
		s := &series[i]
		v, weight := m.sample(s)
		if m.merge == runningTotal && math.IsNaN(v) && m.value(&r.Result.Summary) == 0 {
			v = 0 // the run never made the counter
		}
		switch step := steps[s.Time]; {
		case math.IsNaN(v) || weight <= 0:
		case m.merge == runningTotal:
			total += v
			values[step] = total
		case m.merge == latest:
			values[step] = v
		default:
			weights[step] += weight
			values[step] += (v - values[step]) * weight / weights[step]
		}
	}
	return values
}

// overTime takes each strand's runs, with their details.
func (c chart) overTime(runs [][]results.Record) figure.Lines {
	lines, steps := c.frame("Simulated time (s)"), c.metric.stepsOf(slices.Concat(runs...))
	if c.metric.merge == runningTotal && c.ask.YLabel == "" {
		lines.Y.Label += " so far"
	}
	for i, s := range c.strands() {
		values := map[float64][]float64{} // by step, one for each seed
		for _, r := range runs[i] {
			for step, v := range c.metric.atSteps(r, steps) {
				values[step] = append(values[step], v)
			}
		}
		for _, step := range slices.Sorted(maps.Keys(values)) {
			// A step that few seeds reach would swamp the chart with its interval.
			if e := stats.Mean(values[step]); 2*e.N > len(runs[i]) {
				s.Points = append(s.Points, figure.Point{X: step, Y: e.Mean, Margin: e.Margin})
			}
		}
		lines.Series = append(lines.Series, s.Series)
	}
	if times := slices.Sorted(maps.Values(steps)); len(times) > 0 {
		lines.Series = append(lines.Series, c.references(func(*point) []float64 { return []float64{times[0], times[len(times)-1]} })...)
	}
	return lines
}

// details reads each strand's runs from the folder.
func (c chart) details() ([][]results.Record, error) {
	var runs [][]results.Record
	for _, s := range c.strands() {
		var seeds []results.Record
		for _, summarised := range s.points[0].cells[s.who] {
			r, err := summarised.Detailed()
			if err != nil {
				return nil, err
			}
			r.Result.Summary, r.Result.Nodes = summarised.Result.Summary, nil
			seeds = append(seeds, r)
		}
		runs = append(runs, seeds)
	}
	return runs, nil
}
