package report

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/output/figure"
)

// maxPanels bounds the figures that one entry of the figures section makes.
const maxPanels = 24

// checkFigure finds what is wrong with a figure whatever the runs hold.
func checkFigure(f experiment.Figure) error {
	for _, name := range f.Metrics {
		m, err := metricNamed(name)
		switch {
		case f.Kind == experiment.CDF:
			_, err = spreadNamed(name)
		case err == nil && f.X == experiment.OverTime && m.sample == nil:
			err = fmt.Errorf("%s has no time series; hit_ratio, hops, interest_hops, delay_ms, link_cost, server_load, timeout_percent, counters and gauges do", name)
		}
		if err == nil && len(f.Bounds) > 0 && m.key != hitRatio.key {
			err = errors.New("only a figure of hit_ratio has bounds")
		}
		if err != nil {
			return fault.Inputf("%s: %w", f.From, err)
		}
	}
	return nil
}

// checkNames finds a group, a counter or a gauge that no run has. Only the runs tell which
// there are. If they are partial, a strategy that was left out may have the counter.
func (s *study) checkNames(f experiment.Figure, partial bool) error {
	var known []string
	for _, m := range s.own {
		known = append(known, m.key)
	}
	for _, name := range f.Metrics {
		if m, _ := metricNamed(name); m.group != "" && !slices.Contains(s.groups, m.group) {
			return fault.Inputf("%s: %w", f.From, fault.Unknown("group", m.group, s.groups))
		}
		if isOwn(name) && !partial && !slices.Contains(known, name) {
			return fault.Inputf("%s: %w", f.From, fault.Unknown("counter or gauge", name, known))
		}
	}
	return nil
}

// addAsked draws one entry of the figures section. What the runs cannot show is a
// warning, since flags may have left runs out.
func (p *page) addAsked(s *study, f experiment.Figure, g *gallery) error {
	if err := checkFigure(f); err != nil {
		return err
	}
	warn := func(format string, args ...any) {
		if w := f.From + ": " + fmt.Sprintf(format, args...); !slices.Contains(p.Warnings, w) {
			p.Warnings = append(p.Warnings, w)
		}
	}
	s = s.relabelled(f.Labels)
	points := s.pick(f)
	switch {
	case len(points) == 0:
		warn("the figure is not drawn, since no finished run has %s", wanted(f))
		return nil
	case len(s.chosen(f.Strategies)) == 0:
		warn("the figure is not drawn, since none of its strategies has run")
		return nil
	case f.Kind == experiment.Table:
		p.addTable(s, f, points, g)
		return nil
	}
	panels := panelsOf(points, f)
	if len(panels) > maxPanels {
		warn("only %d of its %d figures are drawn; pick sweep points with at", maxPanels, len(panels))
	}
	for _, panel := range panels[:min(len(panels), maxPanels)] {
		c := chart{study: s, ask: f, points: panel.points}
		name := cmp.Or(f.Name, strings.Join([]string{f.Kind, f.Metrics[0], f.X}, " "))
		if len(panels) > 1 {
			name += " " + s.setting(panel.held)
			c.ask.Title = strings.Trim(f.Title+", "+s.setting(panel.held), ", ")
		}
		lines, err := c.draw()
		if err != nil {
			return err
		}
		empty, noLog := lacking(lines)
		if empty {
			warn("the figure is not drawn, since its runs have no %s", f.Metrics[0])
			continue
		}
		for _, axis := range noLog {
			warn("%s has no log scale, since it is not a quantity above 0 throughout", axis)
		}
		if why := s.unbounded(panel.points); len(f.Bounds) > 0 && why != "" {
			warn("a bound is missing: %s", why)
		}
		picture := g.add(name, "", lines)
		picture.Caption = picture.Name
		p.Asked = append(p.Asked, picture)
	}
	return nil
}

// draw takes a chart whose figure has been checked.
func (c chart) draw() (figure.Lines, error) {
	c.metric, _ = metricNamed(c.ask.Metrics[0])
	switch {
	case c.ask.Kind == experiment.Bars && c.ask.X == "":
		return c.sideBySide(), nil
	case c.ask.Kind != experiment.CDF && c.ask.X != experiment.OverTime:
		return c.alongKey(), nil
	}
	runs, err := c.details()
	if err != nil {
		return figure.Lines{}, err
	}
	if c.ask.Kind != experiment.CDF {
		return c.overTime(runs), nil
	}
	of, _ := spreadNamed(c.ask.Metrics[0])
	c.metric = of.metric
	return c.distribution(of, runs), nil
}

func (p *page) addTable(s *study, f experiment.Figure, points []*point, g *gallery) {
	shown := s.metrics
	if len(f.Metrics) > 0 {
		shown = nil
	}
	for _, name := range f.Metrics {
		m, _ := metricNamed(name)
		shown = append(shown, m)
	}
	// A value that the figure has picked needs no column.
	var rows []*point
	for _, at := range points {
		free := maps.Clone(at.swept)
		maps.DeleteFunc(free, func(key string, _ any) bool { _, picked := f.At[key]; return picked })
		rows = append(rows, &point{free, at.cells})
	}
	t := s.means(rows, s.chosen(f.Strategies), shown).cut()
	p.Tables = append(p.Tables, askedTable{g.addText(cmp.Or(f.Name, "table"), t.latex(s.caption())), t})
}

// axesOf lists the swept keys that a figure runs along.
func axesOf(f experiment.Figure) []string {
	return slices.DeleteFunc([]string{f.X, f.By}, func(key string) bool { return key == "" || key == experiment.OverTime })
}

func wanted(f experiment.Figure) string {
	var parts []string
	for _, key := range axesOf(f) {
		parts = append(parts, key+" swept")
	}
	for _, key := range slices.Sorted(maps.Keys(f.At)) {
		parts = append(parts, key+" swept to "+f.At[key])
	}
	return strings.Join(parts, " and ")
}

// pick returns the points that sweep a figure's keys, to the values that it asks for.
// A chart that names no key shows the unchanged experiment, where that is a point.
func (s *study) pick(f experiment.Figure) []*point {
	unswept := slices.IndexFunc(s.points, func(p *point) bool { return len(p.swept) == 0 })
	if wanted(f) == "" && f.Kind != experiment.Table && unswept >= 0 {
		return s.points[unswept : unswept+1]
	}
	return slices.DeleteFunc(slices.Clone(s.points), func(p *point) bool {
		for key, want := range f.At {
			if value, ok := p.swept[key]; !ok || !s.isValue(value, want) {
				return true
			}
		}
		return slices.ContainsFunc(axesOf(f), func(key string) bool { _, ok := p.swept[key]; return !ok })
	})
}

// isValue takes 1 for 1.0, 1GB for 1000MB, and a file's name for its path.
func (s *study) isValue(value any, want string) bool {
	if both, ok := quantities([]any{value, want}); ok {
		return both[0] == both[1]
	}
	return strings.EqualFold(text(value), want) || strings.EqualFold(s.fileNames[text(value)], want)
}

// panel is the points of one figure, and the other swept values that they share.
type panel struct {
	held   map[string]any
	points []*point
}

// panelsOf makes a figure for each setting of the keys that the figure says nothing
// of. A key that moves in step with an axis is part of that axis.
func panelsOf(points []*point, f experiment.Figure) []panel {
	var panels []panel
	axes := axesOf(f)
	for _, family := range families(points) {
		free := slices.DeleteFunc(slices.Sorted(maps.Keys(family[0].swept)), func(key string) bool {
			_, picked := f.At[key]
			return picked || slices.ContainsFunc(axes, func(axis string) bool { return key == axis || follows(family, key, axis) })
		})
		held := func(p *point) map[string]any {
			values := map[string]any{}
			for _, key := range free {
				values[key] = p.swept[key]
			}
			return values
		}
		for _, part := range groupBy(family, func(p *point) string { return Point(held(p)) }) {
			panels = append(panels, panel{held(part[0]), part})
		}
	}
	return panels
}

// follows reports whether key has a value of its own for each of the axis's.
func follows(points []*point, key, axis string) bool {
	pairs := groupBy(points, func(p *point) string { return text(p.swept[axis]) + "\n" + text(p.swept[key]) })
	return len(pairs) > 1 && len(pairs) == len(valuesOf(points, key)) && len(pairs) == len(valuesOf(points, axis))
}
