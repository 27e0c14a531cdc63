package report

import (
	"fmt"
	"math"
	"slices"

	"decider/internal/input/experiment"
	"decider/internal/output/figure"
	"decider/internal/output/stats"
)

func (s *study) rowOf(who int, e stats.Estimate) figure.Row {
	if e.N == 0 {
		e.Mean = math.NaN()
	}
	return figure.Row{Name: s.name(who), Value: e.Mean, Margin: e.Margin, Series: who}
}

func (s *study) meanChart(at *point, m metric) figure.Dots {
	means := figure.Dots{Title: s.setting(at.swept), Label: s.metricAxis(m), Range: m.possible(), Bars: true}
	for who, c := range at.cells {
		if e := c.mean(m); e.N > 0 || (len(c) > 0 && m.better != 0) {
			means.Rows = append(means.Rows, s.rowOf(who, e))
		}
	}
	bounds := chart{study: s, metric: m, points: []*point{at}}.references(func(*point) []float64 { return []float64{0} })
	for _, b := range bounds {
		means.Rows = append(means.Rows, figure.Row{Name: b.Name, Value: b.Points[0].Y, Reference: true})
	}
	return means
}

func (p *page) addMeans(s *study, at *point, g *gallery) {
	base := s.baseline()
	for _, m := range s.compared() {
		p.Means = append(p.Means, g.add("mean-"+m.key, "Mean "+m.name, s.meanChart(at, m)))
		gains := figure.Dots{Title: p.Featured, Label: m.asDifference().axis() + ", minus " + p.Baseline}
		for who, c := range at.cells {
			if who != base && len(c) > 0 && len(at.cells[base]) > 0 {
				gains.Rows = append(gains.Rows, s.rowOf(who, c.minus(at.cells[base], m)))
			}
		}
		if len(gains.Rows) > 0 {
			p.Gains = append(p.Gains, g.add("difference-"+m.key, "Difference in "+m.name, gains))
		}
	}
	for _, m := range s.firstOwn() {
		// One bar says no more than its row of the table.
		if means := s.meanChart(at, m); len(means.Rows) > 1 {
			p.OwnMeans = append(p.OwnMeans, g.add("mean-"+m.key, "Mean "+m.name, means))
		}
	}
}

func (p *page) addSweeps(s *study, g *gallery) {
	curves, shown := s.curves(), slices.Concat(s.compared(), s.firstOwn())
	room := min(len(curves), max(1, maxSweepCharts/len(shown)))
	p.CurvesLeft = len(curves) - room
	for _, c := range curves[:room] {
		section := sweepSection{Key: c.key, Held: s.setting(c.held)}
		for _, m := range shown {
			name := fmt.Sprint("sweep ", c.key, " ", m.key, " ", Point(c.held))
			section.Pictures = append(section.Pictures, g.add(name, m.axis()+" by "+c.key, s.sweepChart(c, m)))
		}
		p.Sweeps = append(p.Sweeps, section)
	}
}

// addDetails draws the distributions and the time series that the runs have.
func (p *page) addDetails(s *study, at *point, g *gallery) error {
	c := chart{study: s, ask: experiment.Figure{Title: p.Featured}, points: []*point{at}}
	runs, err := c.details()
	if err != nil {
		return err
	}
	add := func(to *[]*picture, name, caption string, lines figure.Lines) {
		if empty, _ := lacking(lines); !empty {
			*to = append(*to, g.add(name, caption, lines))
		}
	}
	for _, of := range spreads {
		add(&p.Spreads, "cdf-"+of.key, "Distribution of "+of.name, c.distribution(of, runs))
	}
	for _, c.metric = range slices.Concat(s.metrics, s.drawnOfGroups(), s.firstOwn()) {
		if c.metric.sample != nil {
			add(&p.Times, "time-"+c.metric.key, c.metric.axis()+" over time", c.overTime(runs))
		}
	}
	return nil
}

// addMaps shows one seed, because each seed may have its own graph.
func (p *page) addMaps(s *study, at *point, g *gallery) error {
	p.MapSeed = slices.Concat(at.cells...)[0].Run.Seed
	var drawn atlas
	for who, c := range at.cells {
		for _, summarised := range c {
			if summarised.Run.Seed != p.MapSeed {
				continue
			}
			r, err := summarised.Detailed()
			if err != nil {
				return err
			}
			if len(r.Result.Nodes) > 0 && !drawn.add(s.name(who), &r.Result) {
				p.MapsLeft++
			}
		}
	}
	for _, m := range drawn.maps {
		p.Maps = append(p.Maps, g.add("map-"+m.Title, "Hits and load under "+m.Title, m))
	}
	return nil
}
