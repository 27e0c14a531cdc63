package papers

import (
	"cmp"
	"context"
	"encoding/json"
	"io"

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
	JSON            bool
	// Docs, if set, is a manual page whose generated parts are rewritten.
	Docs  string
	Batch sweep.Options
}

// section is what one paper's runs gave.
type section struct {
	*lab
	findings []finding
	traffic  page.Table
}

// Validate writes each claim's verdict to out. Only a quick run can fail on a
// verdict, and only by differing from the expected one.
func Validate(ctx context.Context, out io.Writer, o Options) error {
	papers, err := loadPapers(o.Papers)
	if err != nil {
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
	var sections []section
	var all []finding
	for _, p := range papers {
		s := section{lab: newLab(p, o, 1, seeds)}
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
	if !o.JSON {
		if err := totals(sections).Print(out); err != nil {
			return err
		}
	}
	if o.Docs != "" {
		return writeDocs(ctx, o.Docs, sections)
	}
	return changed(all)
}

func (s *section) work(ctx context.Context) (err error) {
	if s.findings, err = s.judgeAll(ctx); err != nil {
		return err
	}
	if !s.options.Quick && !s.options.DefaultReadings {
		if err := s.retry(ctx, s.findings); err != nil {
			return err
		}
	}
	if !s.options.JSON || s.options.Docs != "" {
		s.traffic, err = s.countTraffic(ctx)
	}
	return err
}

func (s *section) write(out io.Writer) error {
	if s.options.JSON {
		return writeLines(out, s.findings)
	}
	for _, t := range s.tables() {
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
