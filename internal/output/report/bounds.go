package report

import (
	"cmp"
	"slices"

	"decider/internal/input/experiment"
	"decider/internal/output/figure"
	"decider/internal/output/results"
	"decider/internal/output/stats"
)

// boundsFile is hidden for the same reason as figuresFile.
const boundsFile = ".bounds.json"

// Bounds holds what hit ratios the runs' worlds allow.
type Bounds struct {
	Assumes string `json:"assumes"`
	// ByRun is keyed by the runs' fingerprints.
	ByRun map[string]Bound `json:"by_run"`
}

// Bound is keyed by the names that a figure's bounds take. Why says why it is empty.
type Bound struct {
	HitRatios map[string]float64 `json:"hit_ratios,omitempty"`
	Why       string             `json:"why,omitempty"`
}

// KeptBounds returns the bounds that a results folder has.
func KeptBounds(dir string) (Bounds, error) { return recall[Bounds](dir, boundsFile) }

// KeepBounds replaces them.
func KeepBounds(dir string, b Bounds) error { return keep(dir, boundsFile, b) }

var boundNames = map[string]string{
	experiment.BoundOnPath: "on-path bound", experiment.BoundAnywhere: "bound for any placement", experiment.BoundChe: "one LRU cache (Che)",
}

// boundAt is the mean over a point's seeds, in percent. It needs all of them.
func (s *study) boundAt(p *point, kind string) (float64, bool) {
	var values []float64
	for _, r := range slices.MaxFunc(p.cells, func(a, b cell) int { return len(a) - len(b) }) {
		v, ok := s.bounds.ByRun[r.Fingerprint].HitRatios[kind]
		if !ok {
			return 0, false
		}
		values = append(values, 100*v)
	}
	return stats.Mean(values).Mean, true
}

// boundKinds picks, unless the figure does, the tightest bound on each strategy shown.
func (c chart) boundKinds() []string {
	if c.metric.key != hitRatio.key {
		return nil
	}
	if c.ask.Bounds != nil {
		return c.ask.Bounds
	}
	for _, s := range c.strands() {
		for _, p := range s.points {
			if slices.ContainsFunc(p.cells[s.who], leavesRoutes) {
				return []string{experiment.BoundOnPath, experiment.BoundAnywhere}
			}
		}
	}
	return []string{experiment.BoundOnPath}
}

func leavesRoutes(r *results.Record) bool {
	return r.Result.Summary.Steered+r.Result.Summary.Forwarded > 0
}

// references returns the chart's bounds, at the places that each point has on X.
func (c chart) references(places func(*point) []float64) []figure.Series {
	var series []figure.Series
	for _, kind := range c.boundKinds() {
		name, first := cmp.Or(c.label(kind), boundNames[kind]), len(series)
		for _, split := range c.splits() {
			s := figure.Series{Name: name, Reference: true, Style: len(series) + 1}
			if c.ask.By != "" {
				s.Name += ", " + c.splitName(split)
			}
			for _, p := range split {
				if y, ok := c.boundAt(p, kind); ok {
					for _, x := range places(p) {
						s.Points = append(s.Points, figure.Point{X: x, Y: y})
					}
				}
			}
			if len(s.Points) > 0 {
				series = append(series, s)
			}
		}
		// A strategy's parameter leaves the bound as it is.
		differs := func(s figure.Series) bool { return !slices.Equal(s.Points, series[first].Points) }
		if len(series) > first+1 && !slices.ContainsFunc(series[first:], differs) {
			series, series[first].Name = series[:first+1], name
		}
	}
	return series
}

// unbounded says why the first of these points that has no bound has none, or is "".
func (s *study) unbounded(points []*point) string {
	for _, p := range points {
		for _, r := range slices.Concat(p.cells...) {
			if b := s.bounds.ByRun[r.Fingerprint]; b.HitRatios == nil {
				return cmp.Or(b.Why, "`decider run` has worked out none for these runs")
			}
		}
	}
	return ""
}
