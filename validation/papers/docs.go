package papers

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"decider/validation/internal/page"
)

// The generated parts of the manual's page, besides a figure for each paper.
const (
	totalsPart   = "totals"
	readingsPart = "readings"
)

const reportHead = `# The papers' claims, one by one

Written by ` + "`decider validate papers`" + `; do not edit it. The manual's page on validation gives the method.
The readings were chosen after results under earlier ones were known.

Values are means with 95 %% intervals, on engine ` + "`%s`" + ` with %d seeds%s. "8/10, 1 reversed" says that 8 of 10
comparisons hold and one holds the other way round. "(fitted)" marks a value that a setting was fitted on. The tables
by reading use the first %d seeds, and no proofs. Unasked copies are pushes and prefetches.

`

func openDocs(path string) (*page.Page, error) {
	return page.Open(path, append([]string{totalsPart, readingsPart}, schemes...)...)
}

// appendixOf names the file beside the manual's page that holds the full tables.
func appendixOf(path string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + "-claims.md"
}

// writeDocs rewrites the generated parts of the page, and its appendix.
func writeDocs(ctx context.Context, path string, sections []section) error {
	docs, err := openDocs(path)
	if err != nil {
		return err
	}
	for _, s := range sections {
		image, err := s.saveFigure(ctx, docs)
		if err != nil {
			return err
		}
		docs.Set(s.scheme, image+"\n")
	}
	if len(sections) < len(schemes) {
		return docs.Save()
	}
	docs.Set(totalsPart, totals(sections).Markdown())
	if t := totalsByReading(sections); len(t) > 1 {
		docs.Set(readingsPart, t.Markdown())
	}
	if err := writeReport(ctx, appendixOf(path), sections, false); err != nil {
		return err
	}
	return docs.Save()
}

func (s *section) saveFigure(ctx context.Context, beside *page.Page) (markdown string, err error) {
	lines, err := s.draw(ctx)
	if err != nil {
		return "", err
	}
	return beside.Figure(s.scheme, lines)
}

// adoptedAndTrials is the table of the defaults without the readings that the table by reading has.
func (s *section) adoptedAndTrials() (kept page.Table) {
	repeats := false
	for _, row := range s.atDefaults {
		if row[0] != "" {
			repeats = slices.ContainsFunc(s.Readings, func(r reading) bool { return row[0] == s.headingOf(r) })
		}
		if !repeats {
			kept = append(kept, row)
		}
	}
	return kept
}

// writeReport writes the tables as Markdown: as the manual's appendix, or whole, to stand alone.
func writeReport(ctx context.Context, path string, sections []section, whole bool) error {
	first, size := sections[0], ""
	if first.options.Quick {
		size = ", in shortened runs"
	}
	report := page.New(path)
	report.Add(fmt.Sprintf(reportHead, first.options.Engine, len(first.seeds), size, min(len(first.seeds), readingSeeds)))
	if whole {
		report.AddTables(withRows(totals(sections), totalsByReading(sections))...)
	}
	digests := page.Table{{"Paper", "Digest"}}
	for _, s := range sections {
		report.Add("## " + strings.ToUpper(s.scheme) + "\n\n")
		if whole {
			image, err := s.saveFigure(ctx, report)
			if err != nil {
				return err
			}
			report.Add(image + "\n")
		} else {
			s.atDefaults = s.adoptedAndTrials()
		}
		report.AddTables(s.tables()...)
		digest, err := s.digest(ctx)
		if err != nil {
			return err
		}
		digests = append(digests, []string{s.scheme, digest})
	}
	report.Add("## Digests\n\nEach covers a paper's two files and a short run of each strategy. If one changes, that paper's tables are outdated.\n\n")
	report.AddTables(digests)
	return report.Save()
}

// digest changes with the paper's files, and with its strategies' decisions and counts in a
// short run.
func (p *paper) digest(ctx context.Context) (string, error) {
	l := newLab(p, Options{Engine: "go", Quick: true}, 1, 1)
	hash := sha256.New()
	fmt.Fprintf(hash, "%s%s", p.experiment, p.claims)
	for _, strategy := range p.strategies {
		t := term{strategy: strategy}
		if err := l.perform(ctx, reading{}, []term{t}); err != nil {
			return "", err
		}
		s := l.results[l.templateOf(reading{}, t).id][0].Summary
		fmt.Fprintln(hash, s.Digest, s.Requests, s.Hits, s.TotalHops, s.InterestPackets, s.DataPackets)
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil)), nil
}
