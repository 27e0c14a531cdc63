package papers

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"decider/internal/fault"
	"decider/internal/output/results"
	"decider/internal/sweep"
	"decider/validation/internal/page"
)

// The numbers of seeds, unless the user gives one.
const (
	fullSeeds  = 10
	quickSeeds = 5
)

// Options say what to validate, and how.
type Options struct {
	// Papers names the schemes whose papers are repeated. Empty means all.
	Papers []string
	Engine string
	// Seeds is 0 for the usual number.
	Seeds int
	// Quick shortens the runs, tries no other readings, and holds the verdicts against
	// the expected ones: those in the file Expected, or else the embedded ones.
	Quick    bool
	Expected string
	// DefaultReadings tries no other readings.
	DefaultReadings bool
	// Reading names a trial under which every claim is judged too.
	Reading string
	JSON    bool
	// Out, if set, is a folder for the report, and for the runs, which a later command reuses.
	Out string
	// Docs, if set, is a manual page whose generated parts and appendix are rewritten.
	Docs  string
	Batch sweep.Options
}

// section is what one paper's runs gave.
type section struct {
	*lab
	findings   []finding
	atDefaults page.Table
}

// Validate writes each claim's verdict to out. Only a quick run can fail on a
// verdict, and only by differing from the expected one.
func Validate(ctx context.Context, out io.Writer, o Options) error {
	papers, err := loadPapers(o.Papers)
	if err != nil {
		return err
	}
	if err := promoteTrial(papers, o.Reading); err != nil {
		return err
	}
	if o.Docs != "" {
		if _, err := openDocs(o.Docs); err != nil {
			return err
		}
	}
	seeds := cmp.Or(o.Seeds, fullSeeds)
	var expected expectations
	if o.Quick && o.Seeds == 0 {
		seeds = quickSeeds
		if expected, err = readExpected(o.Expected); err != nil {
			return err
		}
	}
	var kept *results.Folder
	if o.Out != "" {
		notify := func(message string) { fmt.Fprintln(cmp.Or(o.Batch.Stderr, io.Discard), message) }
		if kept, err = openRuns(ctx, o.Out, notify); err != nil {
			return err
		}
		defer kept.Close()
	}
	var sections []section
	var all []finding
	for _, p := range papers {
		s := section{lab: newLab(p, o, 1, seeds)}
		s.kept = kept
		if err := s.work(ctx); err != nil {
			return err
		}
		for i := range s.findings {
			s.findings[i].Expected = expected[s.findings[i].ID]
		}
		if err := s.write(out); err != nil {
			return err
		}
		sections, all = append(sections, s), append(all, s.findings...)
	}
	if err := conclude(ctx, out, sections, o); err != nil {
		return err
	}
	return changed(all)
}

// promoteTrial makes a reading of each trial of that name.
func promoteTrial(papers []*paper, name string) error {
	var names []string
	for _, p := range papers {
		for _, r := range p.Readings {
			names = append(names, r.Name, cmp.Or(r.Alias, r.Name))
		}
		for _, r := range p.Trials {
			names = append(names, r.Name)
			if r.Name == name {
				r.seeds = readingSeeds
				p.Readings = append(p.Readings, r)
			}
		}
		p.Trials = slices.DeleteFunc(p.Trials, func(r reading) bool { return r.Name == name })
	}
	if name != "" && !slices.Contains(names, name) {
		return fault.Unknown("reading", name, slices.Compact(slices.Sorted(slices.Values(names))))
	}
	return nil
}

// conclude writes what needs all the papers.
func conclude(ctx context.Context, out io.Writer, sections []section, o Options) error {
	if !o.JSON {
		if err := printTables(out, withRows(totalsByReading(sections), totals(sections))); err != nil {
			return err
		}
	}
	if o.Out != "" {
		if err := writeReport(ctx, filepath.Join(o.Out, "report.md"), sections, true); err != nil {
			return err
		}
	}
	if o.Docs != "" {
		return writeDocs(ctx, o.Docs, sections)
	}
	return nil
}

func (s *section) work(ctx context.Context) (err error) {
	if s.findings, err = s.judgeAll(ctx); err != nil {
		return err
	}
	var others []reading
	if !s.options.Quick && !s.options.DefaultReadings {
		if err := s.compareReadings(ctx, s.findings); err != nil {
			return err
		}
		others = slices.Concat(s.Readings, s.Trials)
	}
	if !s.options.JSON || s.options.Docs != "" || s.options.Out != "" {
		s.atDefaults, err = s.tabulateDefaults(ctx, others)
	}
	return err
}

func (s *section) write(out io.Writer) error {
	if s.options.JSON {
		return writeLines(out, s.findings)
	}
	return printTables(out, s.tables())
}

func printTables(out io.Writer, tables []page.Table) error {
	for _, t := range tables {
		if err := t.Print(out); err != nil {
			return err
		}
		if _, err := io.WriteString(out, "\n"); err != nil {
			return err
		}
	}
	return nil
}

func writeLines[T any](out io.Writer, lines []T) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	for _, line := range lines {
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return nil
}
