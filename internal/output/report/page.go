package report

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/output/results"
)

// The files of a report.
const (
	PageFile    = "report.html"
	runsFile    = "runs.csv"
	summaryFile = "summary.csv"
	nodesFile   = "nodes.csv"
	linksFile   = "links.csv"
	seriesFile  = "series.csv"
	latexFile   = "summary.tex"
	figuresDir  = "figures"
)

// Files lists the files that Write replaces, beside its figures.
var Files = []string{PageFile, runsFile, summaryFile, nodesFile, linksFile, seriesFile}

// Past this limit the page says what it leaves to the CSV files.
const maxSweepCharts = 60

//go:embed page.html
var pageSource string

// page is what page.html shows.
type page struct {
	Title, Caption, OwnCaption string
	Setup                      string
	Runs                       int
	Versions, Warnings         []string
	// RunWarnings are those that the runs gave, which were printed then.
	RunWarnings                                []string
	Summary, Groups, Further, Own, Differences table
	Baseline                                   string
	// Bounds says what the bounds assume, or why there are none.
	Bounds string
	// Featured describes the sweep point of the figures that show only one.
	Featured                                            string
	Asked, Means, Spreads, OwnMeans, Gains, Times, Maps []*picture
	Tables                                              []askedTable
	Sweeps                                              []sweepSection
	MapSeed                                             uint64
	// These count what the limits left out.
	CurvesLeft, MapsLeft int
	Recipe               recipe
	Sheets               []string
}

type askedTable struct {
	Name  string
	Table table
}

type sweepSection struct {
	Key, Held string
	Pictures  []*picture
}

// Write puts the CSV files, the tables, the figures and the page in dir. It returns
// what the user should know of them.
func Write(dir string, records []results.Record) (warnings []string, err error) {
	if len(records) == 0 {
		return nil, errors.New("there is no finished run to report")
	}
	s := arrange(records)
	asked, err := KeptFigures(dir)
	if err != nil {
		return nil, err
	}
	if s.bounds, err = KeptBounds(dir); err != nil {
		return nil, err
	}
	whole, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	s.labels, s.against = asked.Labels, asked.Baseline
	if err := s.writeSheets(dir); err != nil {
		return nil, err
	}
	p, g := newPage(filepath.Base(whole), s), newGallery()
	cold, err := s.coldCaches()
	if err != nil {
		return nil, err
	}
	if cold != "" {
		p.Warnings = append(p.Warnings, cold)
	}
	if s.against != "" && len(s.chosen([]string{s.against})) == 0 {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the baseline %s has not run, so differences are taken against %s", s.against, p.Baseline))
	}
	var mistyped []error
	for _, f := range asked.Draw {
		if err := s.checkNames(f, asked.Partial); err != nil {
			mistyped = append(mistyped, err)
			continue
		}
		if err := p.addAsked(s, f, g); err != nil {
			return nil, err
		}
	}
	featured := s.featured()
	p.addMeans(s, featured, g)
	p.addSweeps(s, g)
	for _, step := range []func() error{
		func() error { return p.addDetails(s, featured, g) },
		func() error { return p.addMaps(s, featured, g) },
		func() error { return g.save(filepath.Join(dir, figuresDir)) },
		func() error { return p.saveLaTeX(dir) },
		func() error { return p.save(dir) },
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	for _, w := range p.Warnings {
		warnings = append(warnings, printable(w))
	}
	if mistyped != nil {
		return warnings, Incomplete{errors.Join(mistyped...)}
	}
	return warnings, nil
}

// Incomplete is the error of a report that was written, but for figures that are wrong.
type Incomplete struct{ error }

func (i Incomplete) Unwrap() error { return i.error }

func newPage(title string, s *study) *page {
	p := &page{
		Title: title, Setup: s.setup(), Caption: s.caption(), OwnCaption: s.ownCaption(), Runs: len(s.records), Versions: s.versions(),
		Warnings: s.misleading(), RunWarnings: s.runWarnings(),
		Summary: s.summary().cut(), Groups: s.groupTable().cut(),
		Further: s.means(s.points, s.chosen(nil), s.unshown()).cut(), Own: s.ownTable().cut(),
		Differences: s.differences().cut(), Baseline: s.name(s.baseline()), Featured: s.setting(s.featured().swept),
		Bounds: s.bounds.Assumes, Sheets: append(slices.Clone(Files[1:]), latexFile), Recipe: s.recipe(),
	}
	if why := s.unbounded(s.points); why != "" && len(s.bounds.ByRun) > 0 {
		p.Bounds = strings.TrimSpace(p.Bounds + " Where no bound is drawn: " + why + ".")
	}
	return p
}

// saveLaTeX spares a file of the user's, which a results folder may have under that name.
func (p *page) saveLaTeX(dir string) error {
	file := filepath.Join(dir, latexFile)
	if there, err := os.ReadFile(file); err == nil && !bytes.HasPrefix(there, []byte(latexStart)) {
		p.Warnings = append(p.Warnings, file+" is not Decider's, and is left as it is; move it away to get the summary in LaTeX")
		return nil
	}
	draft, err := results.NewDraft(dir, latexFile)
	if err != nil {
		return err
	}
	defer draft.Discard()
	_, _ = draft.Write(p.Summary.latex(p.Caption)) // Commit reports it
	return draft.Commit()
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
