package trace

import (
	"bytes"
	"slices"

	"decider/internal/input/textfile"
)

const (
	// maxCellLines is how many lines a quoted cell may span.
	maxCellLines = 20

	emptyRow     skip = "" // passed over without a word
	tooManyCells skip = "skipped: more cells than the table has columns"
	openQuote    skip = "skipped: a quote is never closed"
	headerAgain  skip = "skipped: the header again"
	totalRow     skip = "skipped: a row of totals"
	notAnID      skip = "skipped: the mark * is no id"
)

// table cuts a trace's lines into cells, and knows what each holds.
type table struct {
	lines    *textfile.Lines
	splitter textfile.Splitter
	split    func(line []byte) ([][]byte, error)
	titles   []string
	at       columns
	date     int // a column with the day, where the time's has only the clock; or -1
	width    int // the most cells that a row may have; 0 for any number
	// known says that the titles are a published format's, whose other columns do not matter.
	known bool
	// parts gives, by title, the columns that split joins to a role's own.
	parts   map[string]role
	entered int // how many columns are in the account

	joined, stamp []byte
}

// splitCells is split for a table with a separator.
func (t *table) splitCells(line []byte) ([][]byte, error) {
	row, closed := t.splitter.Split(line)
	if !closed {
		row, closed = t.splitLines(line)
	}
	switch {
	case !closed:
		return nil, openQuote
	case len(row) == 0:
		return nil, emptyRow
	case t.width > 0 && len(row) > t.width:
		return nil, tooManyCells
	case t.width == 1 && string(row[0]) == "*": // a divider in the LIRS traces
		return nil, notAnID
	case slices.EqualFunc(row, t.titles, func(cell []byte, title string) bool { return string(cell) == title }):
		return nil, headerAgain
	case t.at[objectRole] != 0 && t.at[nodeRole] != 0 && len(row[0]) == len("total") && bytes.EqualFold(row[0], []byte("total")):
		return nil, totalRow
	}
	return row, nil
}

// splitLines reads a row with a quoted cell that goes on over the next lines.
func (t *table) splitLines(line []byte) (row [][]byte, closed bool) {
	t.joined = append(t.joined[:0], line...)
	for n := 1; n <= maxCellLines; n++ {
		next, ok := t.lines.Peek(n)
		if !ok {
			break
		}
		t.joined = append(append(t.joined, '\n'), next...)
		if !bytes.Contains(next, []byte(`"`)) {
			continue
		}
		// A line that is whole by itself is a row, not the end of this cell.
		if bytes.Count(next, []byte(`"`))%2 == 0 && !bytes.Contains(next, []byte(`""`)) {
			break
		}
		if row, closed = t.splitter.Split(t.joined); closed {
			for range n {
				t.lines.Scan()
			}
			return row, true
		}
	}
	return nil, false
}

// cell returns what the row has for a role.
func (r *textReader) cell(row [][]byte, of role) []byte {
	switch {
	case r.options.without[of]:
		return nil
	case of == timeRole && r.date >= 0:
		r.stamp = append(append(append(r.stamp[:0], textfile.Cell(row, r.date)...), ' '), textfile.Cell(row, r.at[of])...)
		return r.stamp
	}
	return textfile.Cell(row, r.at[of])
}

// sampleOf returns the rows that split makes of these lines.
func (t *table) sampleOf(lines []string) (rows sample) {
	for _, line := range textfile.DataLines(lines) {
		if cells, err := t.split([]byte(line)); err == nil {
			rows = append(rows, row{cells: textfile.Strings(cells)})
		}
	}
	return rows
}
