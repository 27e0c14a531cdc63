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
	return slices.DeleteFunc([]page.Table{s.claimsTable(), s.readingsTable(), s.traffic}, func(t page.Table) bool { return len(t) < 2 })
}

func (s *section) claimsTable() page.Table {
	t := page.Table{{"Claim", "Setting", "Metric", "Subject", "Paper", "Verdict", "Ours"}}
	for _, f := range s.findings {
		paper := ""
		if f.PaperValue != nil {
			paper = strconv.FormatFloat(*f.PaperValue, 'f', -1, 64)
		}
		ours := f.describe() + f.Reason
		if f.Fitted {
			ours += " (fitted)"
		}
		t = append(t, []string{f.ID, f.Setting, f.Metric, f.Subject, paper, string(f.Verdict), ours})
	}
	return t
}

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

func (s *section) readingsTable() page.Table {
	t := page.Table{{"Other readings (R reproduced, D direction only)", "default"}}
	for _, v := range s.variants() {
		t[0] = append(t[0], v.Name)
	}
	for _, f := range s.findings {
		if len(f.Alternatives) == 0 {
			continue
		}
		row := []string{f.ID, f.brief()}
		for _, a := range f.Alternatives {
			row = append(row, a.brief())
		}
		t = append(t, row)
	}
	return t
}

// countTraffic sets what each strategy gains at the defaults beside what it sends.
// A flood hides much of that, so a paper that floods gets shortest paths too.
func (l *lab) countTraffic(ctx context.Context) (page.Table, error) {
	t := page.Table{{"At the defaults", "Hit ratio", "Scheme's gain", "Data packets a request", "Unasked copies a request", "Used", "Signalling"}}
	variants := []variant{{}}
	if l.floods {
		variants = append(variants, l.otherForwarding())
	}
	var terms []term
	for _, strategy := range l.strategies {
		terms = append(terms, term{strategy: strategy, metric: "hit_ratio"})
	}
	for _, v := range variants {
		if err := l.perform(ctx, v, terms); err != nil {
			return nil, err
		}
		for _, hits := range terms {
			t = append(t, l.trafficRow(v, hits))
		}
	}
	return t, nil
}

func (l *lab) trafficRow(v variant, hits term) []string {
	mean := func(metric string) float64 {
		return stats.Mean(l.values(v, term{strategy: hits.strategy, metric: metric})).Mean
	}
	name, gain, unasked, used, signalling := hits.strategy, "", "", "", ""
	if v.Name != "" {
		name += ", " + v.Name
	}
	if hits.strategy != l.scheme {
		gain = interval(above.lead(l.values(v, term{strategy: l.scheme, metric: hits.metric}), l.values(v, hits)))
	}
	if copies := mean("unasked"); copies > 0 {
		unasked, used = fmt.Sprintf("%.3f", copies), fmt.Sprintf("%.1f %%", 100*mean("used"))
	}
	if share := mean("signalling"); share > 0 {
		signalling = fmt.Sprintf("%.3f %%", 100*share)
	}
	return []string{name, interval(stats.Mean(l.values(v, hits))), gain, fmt.Sprintf("%.2f", mean("data")), unasked, used, signalling}
}

// totals counts each paper's verdicts.
func totals(sections []section) page.Table {
	t := page.Table{{"Paper"}}
	for _, v := range verdict.All {
		t[0] = append(t[0], string(v))
	}
	row := func(name string, findings []finding) []string {
		counts := map[verdict.Verdict]int{}
		for _, f := range findings {
			counts[f.Verdict]++
		}
		cells := []string{name}
		for _, v := range verdict.All {
			cells = append(cells, strconv.Itoa(counts[v]))
		}
		return cells
	}
	var all []finding
	for _, s := range sections {
		t, all = append(t, row(s.scheme, s.findings)), append(all, s.findings...)
	}
	return append(t, row("all", all))
}
