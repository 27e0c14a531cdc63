package papers

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"decider/internal/model"
	"decider/internal/output/figure"
	"decider/internal/output/stats"
	"decider/internal/world/bound"
)

// curve is a paper's figure: our values as lines, and the printed ones as lone markers.
type curve struct {
	Metric string
	// Of lists strategies or quotients; by default, every strategy.
	Of []string
	// The points are those Along a sweep, or else these settings At these places.
	Along string
	At    map[float64]string
	// X and Y label the axes. X names the unit that a sweep writes its values in.
	X, Y string
	Log  bool
	// Bound names the bound to draw, if any: "on-path" or "any placement".
	Bound string
}

func (c curve) points(p *paper) (xs []float64, points []point, err error) {
	for _, x := range slices.Sorted(maps.Keys(c.At)) {
		xs, points = append(xs, x), append(points, p.setting(c.At[x]))
	}
	if c.Along == "" {
		return xs, points, nil
	}
	for _, at := range p.sweeps[c.Along] {
		_, value, _ := strings.Cut(at.set[0], "=")
		x, err := strconv.ParseFloat(strings.TrimSuffix(value, "MB"), 64)
		if err != nil {
			return nil, nil, err
		}
		xs, points = append(xs, x), append(points, at)
	}
	return xs, points, nil
}

func (l *lab) draw(ctx context.Context) (figure.Lines, error) {
	c := l.Figure
	lines := figure.Lines{Title: strings.ToUpper(l.scheme), X: figure.Axis{Label: c.X, Log: c.Log}, Y: figure.Axis{Label: c.Y, FromZero: true}}
	xs, points, err := c.points(l.paper)
	if err != nil {
		return lines, err
	}
	subjects := c.Of
	if subjects == nil {
		subjects = l.strategies
	}
	for style, subject := range subjects {
		ours, printed := figure.Series{Name: subject, Style: style + 1, NoMarkers: true}, figure.Series{Name: "printed", Style: style + 1, NoLine: true}
		for i, at := range points {
			terms := termsFor(subject, c.Metric, at)
			if err := l.perform(ctx, reading{}, terms); err != nil {
				return lines, err
			}
			e := l.estimate(reading{}, terms)
			ours.Points = append(ours.Points, figure.Point{X: xs[i], Y: e.Mean, Margin: e.Margin})
			if value, ok := l.printed(terms); ok {
				printed.Points = append(printed.Points, figure.Point{X: xs[i], Y: value})
			}
		}
		lines.Series = append(lines.Series, ours, printed)
	}
	if c.Bound != "" {
		series, err := l.boundSeries(xs, points)
		lines.Series = append(lines.Series, series)
		return lines, err
	}
	return lines, nil
}

// printed returns the paper's value of these terms, if it gives one.
func (l *lab) printed(terms []term) (float64, bool) {
	for _, c := range l.Claims {
		if slices.EqualFunc(c.measured, terms, func(a, b term) bool {
			return a.metric == b.metric && l.templateOf(reading{}, a).id == l.templateOf(reading{}, b).id
		}) {
			return c.Value, true
		}
	}
	return 0, false
}

func (l *lab) boundSeries(xs []float64, points []point) (figure.Series, error) {
	series := figure.Series{Name: l.Figure.Bound + " bound", Reference: true}
	of, ok := map[string]func(*model.World) (float64, error){
		"any placement": ceiling,
		"on-path": func(w *model.World) (float64, error) {
			b, err := bound.Of(w)
			return b.OnPath, err
		},
	}[l.Figure.Bound]
	if !ok {
		return series, fmt.Errorf("there is no %s", series.Name)
	}
	for i, at := range points {
		values, err := l.ofWorlds(reading{}, term{strategy: l.scheme, at: at}, of)
		if err != nil {
			return series, err
		}
		series.Points = append(series.Points, figure.Point{X: xs[i], Y: stats.Mean(values).Mean})
	}
	return series, nil
}
