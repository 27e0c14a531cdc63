package report

import (
	"maps"
	"math"
	"slices"

	"decider/internal/metrics"
	"decider/internal/output/figure"
	"decider/internal/output/stats"
)

// maxSteps is about as many points as a curve can show at column width.
const maxSteps = 30

// timeline holds a point's time series: by contender, then by seed.
type timeline [][][]metrics.Sample

// steps returns the time at which to draw each sample. Where samples are more than
// a curve can show, neighbours share a time.
func (t timeline) steps() map[float64]float64 {
	steps := map[float64]float64{}
	for _, run := range slices.Concat(t...) {
		for _, sample := range run {
			steps[sample.Time] = 0
		}
	}
	if len(steps) == 0 {
		return nil
	}
	for group := range slices.Chunk(slices.Sorted(maps.Keys(steps)), (len(steps)+maxSteps-1)/maxSteps) {
		for _, time := range group {
			steps[time] = group[len(group)-1]
		}
	}
	return steps
}

func (s *study) timeChart(t timeline, steps map[float64]float64, m metric) figure.Lines {
	chart := figure.Lines{X: figure.Axis{Label: "Simulated time (s)"}, Y: figure.Axis{Label: m.axis()}}
	for who, runs := range t {
		values := map[float64][]float64{} // by step, one for each seed
		for _, run := range runs {
			sums, requests := map[float64]float64{}, map[float64]float64{}
			for i := range run {
				if v := m.sample(&run[i]); !math.IsNaN(v) && run[i].Requests > 0 {
					sums[steps[run[i].Time]] += v * float64(run[i].Requests)
					requests[steps[run[i].Time]] += float64(run[i].Requests)
				}
			}
			for step, sum := range sums {
				values[step] = append(values[step], sum/requests[step])
			}
		}
		series := figure.Series{Name: s.name(who)}
		for _, step := range slices.Sorted(maps.Keys(values)) {
			// A step that few seeds reach would swamp the chart with its interval.
			if e := stats.Mean(values[step]); 2*e.N > len(runs) {
				series.Points = append(series.Points, figure.Point{X: step, Y: e.Mean, Margin: e.Margin})
			}
		}
		chart.Series = append(chart.Series, series)
	}
	return chart
}
