package papers

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"decider/internal/output/stats"
	"decider/validation/internal/page"
	"decider/validation/internal/verdict"
)

func (s *section) tables() []page.Table {
	return withRows(s.claimsTable(), s.reasonsTable(), s.readingsTable(), s.atDefaults)
}

func withRows(tables ...page.Table) []page.Table {
	return slices.DeleteFunc(tables, func(t page.Table) bool { return len(t) < 2 })
}

// claimsTable has a row for each claim, but one for neighbours that are untestable alike.
func (s *section) claimsTable() page.Table {
	t := page.Table{{"Claim", "Setting", "Metric", "Subject", "Paper", "Verdict", "Ours"}}
	for rest := s.findings; len(rest) > 0; {
		f, count := rest[0], 1
		for count < len(rest) && untestableAlike(f, rest[count]) {
			count++
		}
		var subjects, printed []string
		for _, each := range rest[:count] {
			subjects = append(subjects, each.Subject)
			if each.PaperValue != nil {
				printed = append(printed, strconv.FormatFloat(*each.PaperValue, 'f', -1, 64))
			}
		}
		id, ours := f.ID, f.describe()+f.Reason
		if count > 1 {
			id += " to " + s.number(rest[count-1])
		}
		if f.Fitted {
			ours += " (fitted)"
		}
		t = append(t, []string{id, f.Setting, f.Metric, strings.Join(subjects, ", "), strings.Join(printed, ", "), string(f.Verdict), ours})
		rest = rest[count:]
	}
	return t
}

func untestableAlike(a, b finding) bool {
	return a.Reason != "" && a.Reason == b.Reason && a.Setting == b.Setting && a.Metric == b.Metric
}

func (s *section) number(f finding) string { return strings.TrimPrefix(f.ID, s.scheme+"-") }

func (o outcome) describe() string {
	if o.Ours != nil {
		return interval(*o.Ours)
	}
	var parts []string
	for _, t := range o.Comparisons {
		part := fmt.Sprintf("%s: %d/%d", t.Label, t.Hold, t.Of)
		if t.Reversed > 0 {
			part += fmt.Sprintf(", %d reversed", t.Reversed)
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}

// brief fits a cell of the readings table.
func (o outcome) brief() string {
	mark := map[verdict.Verdict]string{verdict.Reproduced: " R", verdict.DirectionOnly: " D"}[o.Verdict]
	if o.Ours != nil {
		return fmt.Sprintf("%.3f%s", o.Ours.Mean, mark)
	}
	var hold, of int
	for _, t := range o.Comparisons {
		hold, of = hold+t.Hold, of+t.Of
	}
	return fmt.Sprintf("%d/%d%s", hold, of, mark)
}

func interval(e stats.Estimate) string { return fmt.Sprintf("%.3f ± %.3f", e.Mean, e.Margin) }

// reasonsTable gives each proof, assumption and diagnosis once, with the claims that it is about.
func (s *section) reasonsTable() page.Table {
	t := page.Table{{"Claims", "Why ours differs"}}
	rowOf := map[string]int{}
	assumedFor := map[string]string{}
	for _, f := range s.findings {
		why, assumes := f.Diagnosis, ""
		if f.Proof != nil {
			why, assumes = "Cannot hold. "+f.Proof.Evidence, f.Proof.Assumes
		}
		if why == "" {
			continue
		}
		if row, known := rowOf[why+assumes]; known {
			t[row][0] += ", " + s.number(f)
			continue
		}
		rowOf[why+assumes] = len(t)
		if first, known := assumedFor[assumes]; known {
			why += " Assumes the same as for " + first + "."
		} else if assumes != "" {
			assumedFor[assumes] = f.ID
			why += " Assumes: " + assumes
		}
		t = append(t, []string{f.ID, why})
	}
	return t
}

func (s *section) readingsTable() page.Table {
	t := page.Table{{"Where readings differ (R reproduced, D direction only)"}}
	for _, a := range s.findings[0].Alternatives {
		t[0] = append(t[0], a.Reading)
	}
	for _, f := range s.findings {
		row := []string{f.ID}
		for _, a := range f.Alternatives {
			row = append(row, a.brief())
		}
		if slices.ContainsFunc(row[1:], func(cell string) bool { return cell != row[1] }) {
			t = append(t, row)
		}
	}
	return t
}

// tabulateDefaults sets what each strategy gains at the defaults beside what it sends, under
// the adopted reading and then under these.
func (l *lab) tabulateDefaults(ctx context.Context, others []reading) (page.Table, error) {
	t := page.Table{{"At the defaults", "Strategy"}}
	for _, metric := range l.Columns {
		t[0] = append(t[0], measures[metric].label)
	}
	for _, r := range append([]reading{{Name: adopted}}, others...) {
		var terms []term
		for _, strategy := range l.strategies {
			if r.Of == nil || slices.Contains(r.Of, strategy) {
				terms = append(terms, term{strategy: strategy})
			}
		}
		if err := l.perform(ctx, r, terms); err != nil {
			return nil, err
		}
		heading := l.headingOf(r)
		for _, of := range terms {
			row := []string{heading, of.strategy}
			heading = ""
			for i, metric := range l.Columns {
				of.metric = metric
				// A reading's own metrics would make its rows no match for the others.
				e := stats.Mean(l.values(reading{Set: r.Set, seeds: r.seeds}, of))
				row = append(row, strconv.FormatFloat(e.Mean, 'g', 3, 64))
				if i == 0 {
					row[len(row)-1] = interval(e)
				}
			}
			t = append(t, row)
		}
	}
	return t, nil
}

func (l *lab) headingOf(r reading) string {
	return fmt.Sprintf("%s, %d seeds", r.Name, len(l.seedsOf(r)))
}

func countsRow(verdicts []verdict.Verdict, of []verdict.Verdict, heads ...string) []string {
	counts := map[verdict.Verdict]int{}
	for _, v := range verdicts {
		counts[v]++
	}
	for _, v := range of {
		heads = append(heads, strconv.Itoa(counts[v]))
	}
	return heads
}

func countsHead(of []verdict.Verdict, heads ...string) page.Table {
	for _, v := range of {
		heads = append(heads, string(v))
	}
	return page.Table{heads}
}

// totals counts each paper's verdicts.
func totals(sections []section) page.Table {
	t := countsHead(verdict.All, "Paper")
	var all []verdict.Verdict
	for _, s := range sections {
		first := len(all)
		for _, f := range s.findings {
			all = append(all, f.Verdict)
		}
		t = append(t, countsRow(all[first:], verdict.All, s.scheme))
	}
	return append(t, countsRow(all, verdict.All, "all"))
}

// totalsByReading counts the verdicts that simulation alone gives under each reading.
func totalsByReading(sections []section) page.Table {
	simulated := []verdict.Verdict{verdict.Reproduced, verdict.DirectionOnly, verdict.NotReproduced}
	t := countsHead(simulated, "Paper", "Reading")
	for _, s := range sections {
		for i, a := range s.findings[0].Alternatives {
			var verdicts []verdict.Verdict
			for _, f := range s.findings {
				if f.Alternatives != nil {
					verdicts = append(verdicts, f.Alternatives[i].Verdict)
				}
			}
			t = append(t, countsRow(verdicts, simulated, s.scheme, a.Reading))
		}
	}
	return t
}
