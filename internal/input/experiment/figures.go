package experiment

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// The kinds of figure.
const (
	Curves = "curves"
	Bars   = "bars"
	CDF    = "cdf"
	Table  = "table"
)

// OverTime is the axis of a figure that shows the time series.
const OverTime = "time"

// The lines of reference that a figure of the hit ratio can show.
const (
	BoundOnPath   = "on_path"
	BoundAnywhere = "anywhere"
	BoundChe      = "che"
)

const maxFigures = 200

// Figures says what to draw. It is no part of any run, so changing it reruns nothing.
type Figures struct {
	// Labels replaces the names of strategies, metrics, swept keys and swept values.
	// Its keys, like those of a Figure's maps, are in lower case.
	Labels map[string]string `json:"labels,omitempty"`
	Draw   []Figure          `json:"draw,omitempty"`
	// Baseline names the strategy that the others are compared with, seed by seed.
	Baseline string `json:"baseline,omitempty"`
	// Partial says that a flag has left out some of the file's strategies, and so their counters.
	Partial bool `json:"partial,omitempty"`
}

// Figure is one chart or table that the user asks for.
type Figure struct {
	From string `json:"from"` // "file:line", for messages
	Name string `json:"name,omitempty"`
	Kind string `json:"kind"`
	// Metrics has one entry, but in a table.
	Metrics []string `json:"metrics,omitempty"`
	// X is a swept key, OverTime or empty. By is a swept key whose values each get a curve.
	X  string `json:"x,omitempty"`
	By string `json:"by,omitempty"`
	// At picks sweep points by the values of their keys.
	At         map[string]string `json:"at,omitempty"`
	Strategies []string          `json:"strategies,omitempty"`
	// Log is "x", "y", "both", "none", or empty to let the swept values decide.
	Log    string            `json:"log,omitempty"`
	Title  string            `json:"title,omitempty"`
	XLabel string            `json:"x_label,omitempty"`
	YLabel string            `json:"y_label,omitempty"`
	Ticks  map[string]string `json:"ticks,omitempty"`
	Labels map[string]string `json:"labels,omitempty"`
	// Bounds is nil to let the runs decide, and empty for none.
	Bounds []string `json:"bounds"`
}

var figureKeys = []string{
	"name", "kind", "metric", "x", "by", "at", "strategies", "log", "title", "x_label", "y_label", "ticks", "labels", "bounds",
}

// LoadFigures reads the figures section of a file, and none of its other keys.
func LoadFigures(path string) (Figures, error) {
	content, err := textfile.ReadAll(path, maxFileBytes)
	if err != nil {
		return Figures{}, err
	}
	doc, err := readDocument(path, content)
	if err != nil {
		return Figures{}, err
	}
	if err := checkVersion(doc); err != nil {
		return Figures{}, err
	}
	if doc.tree["figures"] == nil {
		return Figures{}, fault.Inputf("%s has no figures section", path)
	}
	return layers{doc: doc, tree: doc.tree}.readFigures(func(*section, *Figure) {})
}

// figures also checks each figure against the sweep and the strategies as they are
// written. What a flag leaves out of those is no mistake in the figure.
func (l layers) figures(known []entry, dir string) (Figures, error) {
	if l.tree["figures"] == nil {
		return Figures{}, nil
	}
	sweeps, err := l.sweeps(dir)
	if err != nil {
		return Figures{}, err
	}
	var swept, labels []string
	for _, a := range slices.Concat(sweeps...) {
		if !slices.Contains(swept, a[0].key) {
			swept = append(swept, a[0].key)
		}
	}
	for _, e := range known {
		labels = append(labels, e.label)
	}
	unknown := func(name string) bool {
		return l.doc.tree["strategies"] != nil && !slices.ContainsFunc(known, func(e entry) bool { return e.answersTo(name) })
	}
	figures, err := l.readFigures(func(s *section, f *Figure) {
		mustBeSwept := func(name, key string) {
			switch {
			case key == "" || slices.Contains(swept, key):
			case swept == nil:
				s.failf(name, "%s is not swept; the file has no sweep", key)
			default:
				s.failf(name, "%w", fault.Unknown("swept key", key, swept))
			}
		}
		if f.X != OverTime {
			mustBeSwept("x", f.X)
		}
		mustBeSwept("by", f.By)
		for _, key := range slices.Sorted(maps.Keys(f.At)) {
			mustBeSwept("at", key)
		}
		for _, name := range f.Strategies {
			if unknown(name) {
				s.failf("strategies", "%w", fault.Unknown("strategy", name, labels))
			}
		}
	})
	if err == nil && figures.Baseline != "" && unknown(figures.Baseline) {
		err = l.locate(keyErrorf("figures.baseline", "%w", fault.Unknown("strategy", figures.Baseline, labels)))
	}
	return figures, err
}

// readFigures takes a list of figures, or a map with that list under draw.
func (l layers) readFigures(check func(*section, *Figure)) (Figures, error) {
	var figures Figures
	s, list := new(reading).open("", map[string]any{"figures": l.tree["figures"]}, []string{"figures"}), "figures"
	if _, isMap := l.tree["figures"].(map[string]any); isMap {
		s, list = s.section("figures", "labels", "baseline", "draw"), "draw"
		figures.Labels, figures.Baseline = s.textsByKey("labels"), s.text("baseline")
	}
	for i, item := range s.items(list, figureKeys...) {
		f := readFigure(item)
		f.From = l.at(join(join(s.path, list), strconv.Itoa(i)))
		if f.Name != "" && slices.ContainsFunc(figures.Draw, func(g Figure) bool { return strings.EqualFold(g.Name, f.Name) }) {
			item.failf("name", "two figures are named %q", f.Name)
		}
		check(item, &f)
		figures.Draw = append(figures.Draw, f)
		if i == maxFigures {
			s.failf(list, "lists more than %d figures", maxFigures)
		}
	}
	return figures, l.locate(s.err)
}

func readFigure(s *section) Figure {
	f := Figure{
		Name: s.text("name"), Kind: s.optionalChoice("kind", Curves, Bars, CDF, Table), Metrics: s.texts("metric"),
		X: strings.ToLower(s.text("x")), By: strings.ToLower(s.text("by")), At: s.textsByKey("at"), Strategies: s.texts("strategies"),
		Log: s.optionalChoice("log", "x", "y", "both", "none"), Title: s.text("title"), XLabel: s.text("x_label"), YLabel: s.text("y_label"),
		Ticks: s.textsByKey("ticks"), Labels: s.textsByKey("labels"), Bounds: readBounds(s),
	}
	if f.Kind == "" {
		f.Kind = Curves
		if f.X == "" {
			f.Kind = Bars
		}
	}
	refuse := func(why string, names ...string) {
		for _, name := range names {
			if s.has(name) {
				s.failf(name, "%s", why)
			}
		}
	}
	switch f.Kind {
	case Table:
		refuse("has no meaning in a table", "x", "by", "log", "title", "x_label", "y_label", "ticks", "bounds")
		return f
	case CDF:
		refuse("has no meaning in a cdf, whose axis is the metric; by gives a curve to each value of a swept key", "x", "ticks")
	case Curves:
		if f.X == "" {
			s.failf("x", "is missing; curves run along a swept key, or %s", OverTime)
		}
	case Bars:
		if f.X == OverTime {
			s.failf("x", "bars stand along a swept key; use kind: curves for %s", OverTime)
		}
		if f.Log == "x" || f.Log == "both" {
			s.failf("log", "bars can have a log scale only on y")
		}
	}
	s.require("metric")
	switch {
	case len(f.Metrics) != 1:
		s.failf("metric", "must be one metric; only a table takes several")
	case f.By != "" && f.By == f.X:
		s.failf("by", "%s is the axis already", f.By)
	}
	return f
}

func readBounds(s *section) []string {
	names := s.texts("bounds")
	known := []string{BoundOnPath, BoundAnywhere, BoundChe}
	switch strings.ToLower(strings.Join(names, ",")) {
	case auto, "true":
		return nil
	case "none", "false":
		return []string{}
	}
	for i := range names {
		names[i] = strings.ToLower(names[i])
		if !slices.Contains(known, names[i]) {
			s.failf("bounds", "%w", fault.Unknown("bound", names[i], append(known, "none")))
		}
	}
	return names
}

// texts reads one value or a list of them. It returns nil only for an absent key.
func (s *section) texts(name string) []string {
	if !s.has(name) {
		return nil
	}
	texts := []string{}
	for _, v := range listOf(s.given[name]) {
		text, ok := textOf(v)
		if !ok {
			s.failf(name, "must be a name, or a list of names")
		}
		texts = append(texts, text)
	}
	return texts
}

// textsByKey reads a map whose keys may be dotted or nested, as TOML makes them.
func (s *section) textsByKey(name string) map[string]string {
	if !s.has(name) {
		return nil
	}
	texts := map[string]string{}
	var visit func(key string, v any)
	visit = func(key string, v any) {
		if m, isMap := v.(map[string]any); isMap {
			for inner, value := range m {
				visit(join(key, inner), value)
			}
		} else if text, ok := textOf(v); ok && key != "" {
			texts[key] = text
		} else {
			s.failf(name, "must map names to single values, as in {name: value}; put quotes around text with a comma")
		}
	}
	visit("", s.given[name])
	return texts
}
