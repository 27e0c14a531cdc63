package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"decider/internal/output/results"
	"decider/internal/output/stats"
)

// table is what the terminal and the page both show.
type table struct {
	Labels  []string // headings of the text columns
	Figures []string // headings of the number columns
	Rows    []row
}

type row struct {
	Labels  []string
	Figures []entry
	// Opens marks the first row of a sweep point.
	Opens bool
}

type entry struct {
	Mean, Margin string
	// Verdict is "better", "worse" or empty.
	Verdict string
}

func entryOf(e stats.Estimate, m metric, signed bool) entry {
	if e.N == 0 {
		return entry{Mean: "-"}
	}
	format := "%.*f"
	if signed {
		format = "%+.*f"
	}
	out := entry{Mean: fmt.Sprintf(format, m.decimals, e.Mean)}
	if e.HasInterval() {
		out.Margin = fmt.Sprintf("%.*f", m.decimals, e.Margin)
	}
	return out
}

// tabulate makes a row for each cell for which figures returns some.
func (s *study) tabulate(headings []string, figures func(p *point, i int) []entry) table {
	// A union of sweeps would leave a column for each key mostly empty.
	union := slices.ContainsFunc(s.points, func(p *point) bool { return len(p.swept) != len(s.keys) })
	t := table{Labels: slices.Clone(s.keys), Figures: headings}
	if union {
		t.Labels = []string{"setting"}
	}
	t.Labels = append(t.Labels, "strategy")
	if len(s.engines) > 1 {
		t.Labels = append(t.Labels, "engine")
	}
	for _, p := range s.points {
		setting := []string{Point(p.swept)}
		if !union {
			setting = s.sweptCells(p.swept)
		}
		opens := true
		for i, c := range s.contenders {
			if len(p.cells[i]) == 0 {
				continue
			}
			if entries := figures(p, i); entries != nil {
				labels := slices.Concat(setting, []string{c.label, c.engine})[:len(t.Labels)]
				t.Rows = append(t.Rows, row{labels, entries, opens})
				opens = false
			}
		}
	}
	return t
}

func (s *study) sweptCells(swept map[string]any) []string {
	cells := make([]string, len(s.keys))
	for i, key := range s.keys {
		cells[i] = text(swept[key])
	}
	return cells
}

func (s *study) summary() table {
	var headings []string
	for _, m := range s.metrics {
		headings = append(headings, m.heading())
	}
	fewest, most := s.seeds()
	if fewest != most {
		headings = append(headings, "seeds")
	}
	return s.tabulate(headings, func(p *point, i int) []entry {
		var entries []entry
		for _, m := range s.metrics {
			entries = append(entries, entryOf(p.cells[i].mean(m), m, false))
		}
		if fewest != most {
			entries = append(entries, entry{Mean: strconv.Itoa(len(p.cells[i]))})
		}
		return entries
	})
}

// differences compares each contender with the baseline, seed by seed.
func (s *study) differences() table {
	var headings []string
	for _, m := range s.compared() {
		headings = append(headings, m.asDifference().heading())
	}
	base := s.baseline()
	return s.tabulate(headings, func(p *point, i int) []entry {
		if i == base || len(p.cells[base]) == 0 {
			return nil
		}
		var entries []entry
		for _, m := range s.compared() {
			difference := p.cells[i].minus(p.cells[base], m)
			e := entryOf(difference, m, true)
			e.Verdict = [...]string{"worse", "", "better"}[1+difference.Sign()*m.better]
			entries = append(entries, e)
		}
		return entries
	})
}

// compared are the metrics by which one strategy can beat another.
func (s *study) compared() []metric {
	return slices.DeleteFunc(slices.Clone(s.metrics), func(m metric) bool { return m.better == 0 })
}

// caption says what the summary's numbers are.
func (s *study) caption() string {
	fewest, most := s.seeds()
	what := fmt.Sprintf("Means over %d seeds ± 95 %% intervals", most)
	switch {
	case most == 1:
		what = "One seed, so no intervals"
	case fewest != most:
		what = "Means over seeds ± 95 % intervals"
	}
	if len(s.engines) > 1 {
		return what + "."
	}
	return fmt.Sprintf("%s; engine %s.", what, s.engines[0])
}

// Table prints each strategy's means and intervals at each sweep point.
func Table(w io.Writer, records []results.Record) error {
	if len(records) == 0 {
		return nil
	}
	s := arrange(records)
	t := s.summary()
	var columns [][]string
	for i, heading := range t.Labels {
		column := []string{heading}
		for _, r := range t.Rows {
			column = append(column, r.Labels[i])
		}
		columns = append(columns, align(column, false))
	}
	for i, heading := range t.Figures {
		columns = append(columns, align(append([]string{heading}, t.numbers(i)...), true))
	}
	var b strings.Builder
	for line := range len(t.Rows) + 1 {
		if line > 1 && t.Rows[line-1].Opens && len(s.contenders) > 1 {
			b.WriteByte('\n')
		}
		var cells []string
		for _, column := range columns {
			cells = append(cells, column[line])
		}
		b.WriteString(strings.TrimRight(strings.Join(cells, "   "), " ") + "\n")
	}
	_, err := fmt.Fprintf(w, "%s\n%s\n", &b, printable(s.caption()))
	return err
}

// numbers writes a column so that its means and its margins both line up.
func (t table) numbers(column int) []string {
	widest := 0
	for _, r := range t.Rows {
		widest = max(widest, len(r.Figures[column].Margin))
	}
	var cells []string
	for _, r := range t.Rows {
		switch e := r.Figures[column]; {
		case e.Margin != "":
			cells = append(cells, fmt.Sprintf("%s ± %*s", e.Mean, widest, e.Margin))
		case widest > 0:
			cells = append(cells, e.Mean+strings.Repeat(" ", widest+3))
		default:
			cells = append(cells, e.Mean)
		}
	}
	return cells
}

func align(cells []string, right bool) []string {
	widest := 0
	for i := range cells {
		cells[i] = printable(cells[i])
		widest = max(widest, uniseg.StringWidth(cells[i]))
	}
	for i, c := range cells {
		gap := strings.Repeat(" ", widest-uniseg.StringWidth(c))
		if cells[i] = c + gap; right {
			cells[i] = gap + c
		}
	}
	return cells
}

// printable keeps users' text from steering the terminal.
func printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '?'
		}
		return r
	}, s)
}
