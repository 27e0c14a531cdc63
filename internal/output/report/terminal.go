package report

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"decider/internal/output/results"
)

// Table prints each strategy's means and intervals at each sweep point.
func Table(w io.Writer, records []results.Record) error {
	if len(records) == 0 {
		return nil
	}
	s := arrange(records)
	text := s.summary().plain(s.caption())
	if len(s.groups) > 0 {
		text += "\n" + s.groupTable().plain(groupCaption)
	}
	if len(s.own) > 0 {
		text += "\n" + s.ownTable().plain(s.ownCaption())
	}
	if setup := s.setup(); setup != "" {
		text += "\n" + wrapped(printable(setup))
	}
	_, err := io.WriteString(w, text)
	return err
}

// wrapped breaks a paragraph into lines that a narrow terminal shows whole.
func wrapped(paragraph string) string {
	const width = 80
	var lines []string
	for word := range strings.FieldsSeq(paragraph) {
		if last := len(lines) - 1; last >= 0 && uniseg.StringWidth(lines[last]+word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

func (t table) plain(caption string) string {
	grouped := t.grouped()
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
		if line > 1 && t.Rows[line-1].Opens && grouped {
			b.WriteByte('\n')
		}
		var cells []string
		for _, column := range columns {
			cells = append(cells, column[line])
		}
		b.WriteString(strings.TrimRight(strings.Join(cells, "   "), " ") + "\n")
	}
	return fmt.Sprintf("%s\n%s\n", &b, printable(caption))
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
		cells[i] = c + gap
		if right {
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
