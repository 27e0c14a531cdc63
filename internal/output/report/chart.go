package report

import (
	"cmp"
	"slices"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/output/figure"
)

// chart is one figure: a metric at some sweep points.
type chart struct {
	*study
	ask    experiment.Figure
	metric metric
	points []*point
}

// strand is one curve, or one colour of bars.
type strand struct {
	figure.Series
	who    int
	points []*point
}

// chosen lists the contenders that a figure names, in its order, or else all.
func (s *study) chosen(names []string) []int {
	var chosen []int
	for _, name := range names {
		labelled := slices.ContainsFunc(s.contenders, func(c contender) bool { return strings.EqualFold(c.label, name) })
		for who, c := range s.contenders {
			if (strings.EqualFold(c.label, name) || (!labelled && strings.EqualFold(c.strategy, name))) && !slices.Contains(chosen, who) {
				chosen = append(chosen, who)
			}
		}
	}
	for who := 0; len(names) == 0 && who < len(s.contenders); who++ {
		chosen = append(chosen, who)
	}
	return chosen
}

// splits groups the points by the value of the key that gives each its own curve.
func (c chart) splits() [][]*point {
	return groupBy(c.points, func(p *point) string { return text(p.swept[c.ask.By]) })
}

// splitName words a split's value. A bare number needs its key beside it.
func (c chart) splitName(split []*point) string {
	value := split[0].swept[c.ask.By]
	if _, isText := value.(string); isText || c.label(text(value)) != "" {
		return c.valueLabel(value)
	}
	return c.keyAxis(c.ask.By) + " " + text(value)
}

func (c chart) strands() []strand {
	var strands []strand
	chosen := c.chosen(c.ask.Strategies)
	for _, who := range chosen {
		for _, split := range c.splits() {
			// A strategy looks the same in every figure, unless it has several curves.
			look := figure.Series{Name: c.name(who), Style: who + 1}
			if c.ask.By != "" {
				look = (figure.Series{Name: c.splitName(split), Style: len(strands) + 1})
				if len(chosen) > 1 {
					look.Name = c.name(who) + ", " + look.Name
				}
			}
			strands = append(strands, strand{look, who, split})
		}
	}
	return strands
}

func (c chart) logOn(axis string) bool { return c.ask.Log == axis || c.ask.Log == "both" }

// frame returns the chart without its series.
func (c chart) frame(xLabel string) figure.Lines {
	return figure.Lines{
		Title: c.ask.Title,
		X:     figure.Axis{Label: cmp.Or(c.ask.XLabel, xLabel), Log: c.logOn("x")},
		Y:     figure.Axis{Label: cmp.Or(c.ask.YLabel, c.metricAxis(c.metric)), Log: c.logOn("y"), Range: c.metric.possible()},
	}
}

// logSpread is the ratio of the largest swept value to the smallest from which
// the axis is logarithmic, unless the values are evenly spaced.
const logSpread = 20

// ticks places the swept values. Choices, and all values under bars, stand at 0, 1 and so on.
func (c chart) ticks() (ticks []figure.Tick, places map[string]float64, choices bool) {
	values := valuesOf(c.points, c.ask.X)
	xs, numeric := quantities(values)
	choices, places = !numeric || c.ask.Kind == experiment.Bars, map[string]float64{}
	labels := c.relabelled(c.ask.Ticks)
	for i, v := range values {
		places[text(v)] = float64(i)
		if !choices {
			places[text(v)] = xs[i]
		}
		ticks = append(ticks, figure.Tick{Value: places[text(v)], Label: labels.valueLabel(v)})
	}
	slices.SortStableFunc(ticks, func(a, b figure.Tick) int { return cmp.Compare(a.Value, b.Value) })
	return ticks, places, choices
}

// alongKey draws curves or bars along a swept key.
func (c chart) alongKey() figure.Lines {
	lines, strands := c.frame(c.keyAxis(c.ask.X)), c.strands()
	ticks, places, choices := c.ticks()
	low, middle, high := ticks[0].Value, ticks[(len(ticks)-1)/2].Value, ticks[len(ticks)-1].Value
	lines.X.Ticks = ticks
	if c.ask.Log == "" && low > 0 && high >= logSpread*low && middle < high/4 {
		lines.X.Log = true
		if c.ask.XLabel == "" {
			lines.X.Label += ", log scale"
		}
	}
	// Choices have nothing between them, so their marks stand side by side, unjoined.
	spread := 0.0
	if c.ask.Kind == experiment.Bars {
		spread, lines.BarWidth = 0.8, 0.8/float64(len(strands))
	} else if choices {
		spread = 0.5
	}
	inOrder := func(s figure.Series) figure.Series {
		slices.SortStableFunc(s.Points, func(a, b figure.Point) int { return cmp.Compare(a.X, b.X) })
		s.NoLine = choices
		return s
	}
	for i, s := range strands {
		shift := spread * ((float64(i)+0.5)/float64(len(strands)) - 0.5)
		for _, p := range s.points {
			if e := p.cells[s.who].mean(c.metric); e.N > 0 {
				s.Points = append(s.Points, figure.Point{X: places[text(p.swept[c.ask.X])] + shift, Y: e.Mean, Margin: e.Margin})
			}
		}
		lines.Series = append(lines.Series, inOrder(s.Series))
	}
	for _, s := range c.references(func(p *point) []float64 { return []float64{places[text(p.swept[c.ask.X])]} }) {
		lines.Series = append(lines.Series, inOrder(s))
	}
	return lines
}

// sideBySide draws a named bar for each strand.
func (c chart) sideBySide() figure.Lines {
	lines := c.frame("")
	lines.BarWidth = 0.7
	places := map[*point][]float64{}
	c.study = c.relabelled(c.ask.Ticks)
	for i, s := range c.strands() {
		lines.X.Ticks = append(lines.X.Ticks, figure.Tick{Value: float64(i), Label: s.Name})
		if e := s.points[0].cells[s.who].mean(c.metric); e.N > 0 {
			lines.Series = append(lines.Series, figure.Series{Style: s.Style, Points: []figure.Point{{X: float64(i), Y: e.Mean, Margin: e.Margin}}})
		}
		places[s.points[0]] = append(places[s.points[0]], float64(i))
	}
	for _, s := range c.references(func(p *point) []float64 { return places[p] }) {
		s.NoLine = true
		lines.Series = append(lines.Series, s)
	}
	return lines
}

// lacking says whether a chart has no measurement, and which of its log axes would have to show 0.
func lacking(lines figure.Lines) (empty bool, noLog []string) {
	empty = true
	var zeroX, zeroY bool
	for _, s := range lines.Series {
		for _, pt := range s.Points {
			empty, zeroX, zeroY = empty && s.Reference, zeroX || pt.X <= 0, zeroY || pt.Y <= 0
		}
	}
	if lines.X.Log && zeroX {
		noLog = append(noLog, "x")
	}
	if lines.Y.Log && zeroY {
		noLog = append(noLog, "y")
	}
	return empty, noLog
}
