package report

import (
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"math"
	"path/filepath"
	"slices"

	"decider/internal/output/figure"
	"decider/internal/output/results"
	"decider/internal/output/stats"
)

// The files of a report.
const (
	PageFile    = "report.html"
	runsFile    = "runs.csv"
	summaryFile = "summary.csv"
	nodesFile   = "nodes.csv"
	linksFile   = "links.csv"
	seriesFile  = "series.csv"
	figuresDir  = "figures"
)

// Files lists the files that Write replaces, beside its figures.
var Files = []string{PageFile, runsFile, summaryFile, nodesFile, linksFile, seriesFile}

// Past these limits the page says what it leaves to the CSV files.
const (
	maxRows        = 1000
	maxSweepCharts = 60
)

//go:embed page.html
var pageSource string

// page is what page.html shows.
type page struct {
	Title, Caption       string
	Runs                 int
	Versions             []string
	Summary, Differences table
	Baseline             string
	// Featured describes the sweep point of the figures that show only one.
	Featured                  string
	Means, Gains, Times, Maps []*picture
	Sweeps                    []sweepSection
	MapSeed                   uint64
	// These count what the limits left out.
	RowsLeft, CurvesLeft, MapsLeft int
	Recipe                         recipe
	Sheets                         []string
}

type sweepSection struct {
	Key, Held string
	Pictures  []*picture
}

// Write puts the CSV files, the figures and the page in dir.
func Write(dir string, records []results.Record) error {
	if len(records) == 0 {
		return errors.New("there is no finished run to report")
	}
	s := arrange(records)
	if err := s.writeSheets(dir); err != nil {
		return err
	}
	whole, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	p := &page{
		Title: filepath.Base(whole), Caption: s.caption(), Runs: len(records), Versions: s.versions(),
		Summary: s.summary(), Differences: s.differences(), Baseline: s.name(s.baseline()), Sheets: Files[1:],
		Recipe: s.recipe(),
	}
	p.RowsLeft = max(0, len(p.Summary.Rows)-maxRows)
	for _, t := range []*table{&p.Summary, &p.Differences} {
		t.Rows = t.Rows[:min(len(t.Rows), maxRows)]
	}
	g := &gallery{taken: map[string]bool{}}
	featured := s.featured()
	p.Featured = Point(featured.swept)
	p.addMeans(s, featured, g)
	p.addSweeps(s, g)
	if err := p.addDetails(s, featured, g); err != nil {
		return err
	}
	if err := g.save(filepath.Join(dir, figuresDir)); err != nil {
		return err
	}
	return p.save(dir)
}

func (p *page) save(dir string) error {
	draft, err := results.NewDraft(dir, PageFile)
	if err != nil {
		return err
	}
	defer draft.Discard()
	if err := template.Must(template.New(PageFile).Parse(pageSource)).Execute(draft, p); err != nil {
		return fmt.Errorf("writing %s: %w", filepath.Join(dir, PageFile), err)
	}
	return draft.Commit()
}

func (s *study) versions() []string {
	var versions []string
	for _, r := range s.records {
		for _, v := range []string{"Decider " + r.ToolVersion, "engine " + r.Run.Engine + " (" + r.EngineVersion + ")"} {
			if !slices.Contains(versions, v) {
				versions = append(versions, v)
			}
		}
	}
	return versions
}

func (p *page) addMeans(s *study, at *point, g *gallery) {
	rowOf := func(who int, e stats.Estimate) figure.Row {
		if e.N == 0 {
			e.Mean = math.NaN()
		}
		return figure.Row{Name: s.name(who), Value: e.Mean, Margin: e.Margin, Series: who}
	}
	base := s.baseline()
	for _, m := range s.compared() {
		means := figure.Dots{Title: p.Featured, Label: m.axis(), Bars: true}
		gains := figure.Dots{Title: p.Featured, Label: m.asDifference().axis() + ", minus " + p.Baseline}
		for who, c := range at.cells {
			if len(c) == 0 {
				continue
			}
			means.Rows = append(means.Rows, rowOf(who, c.mean(m)))
			if who != base && len(at.cells[base]) > 0 {
				gains.Rows = append(gains.Rows, rowOf(who, c.minus(at.cells[base], m)))
			}
		}
		p.Means = append(p.Means, g.add("mean-"+m.key, "Mean "+m.name, means))
		if len(gains.Rows) > 0 {
			p.Gains = append(p.Gains, g.add("difference-"+m.key, "Difference in "+m.name, gains))
		}
	}
}

func (p *page) addSweeps(s *study, g *gallery) {
	curves, shown := s.curves(), s.compared()
	room := min(len(curves), max(1, maxSweepCharts/len(shown)))
	p.CurvesLeft = len(curves) - room
	for _, c := range curves[:room] {
		section := sweepSection{Key: c.key, Held: Point(c.held)}
		for _, m := range shown {
			name := fmt.Sprint("sweep ", c.key, " ", m.key, " ", section.Held)
			section.Pictures = append(section.Pictures, g.add(name, m.axis()+" by "+c.key, s.sweepChart(c, m)))
		}
		p.Sweeps = append(p.Sweeps, section)
	}
}

// addDetails draws the time series and the maps. A map shows one seed, because
// each seed may have its own graph.
func (p *page) addDetails(s *study, at *point, g *gallery) error {
	p.MapSeed = slices.Concat(at.cells...)[0].Run.Seed
	series := make(timeline, len(at.cells))
	var drawn atlas
	for who, c := range at.cells {
		for _, summarised := range c {
			r, err := summarised.Detailed()
			if err != nil {
				return err
			}
			series[who] = append(series[who], r.Result.Series)
			if r.Run.Seed == p.MapSeed && len(r.Result.Nodes) > 0 && !drawn.add(s.name(who), &r.Result) {
				p.MapsLeft++
			}
		}
	}
	for _, m := range drawn.maps {
		p.Maps = append(p.Maps, g.add("map-"+m.Title, "Hits and load under "+m.Title, m))
	}
	steps := series.steps()
	for _, m := range s.metrics {
		if m.sample != nil && len(steps) > 0 {
			chart := s.timeChart(series, steps, m)
			chart.Title = p.Featured
			p.Times = append(p.Times, g.add("time-"+m.key, m.axis()+" over time", chart))
		}
	}
	return nil
}
