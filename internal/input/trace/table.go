package trace

import (
	"bytes"
	"slices"

	"decider/internal/input/textfile"
)

const (
	// maxCellLines is how many lines a quoted cell may span.
	maxCellLines = 20

	emptyRow     skip = "" // separators alone, which count as a blank line
	tooManyCells skip = "skipped: more cells than the table has columns"
	openQuote    skip = "skipped: a quote is never closed"
	headerAgain  skip = "skipped: the header again"
	totalRow     skip = "skipped: a row of totals"
	notAnID      skip = "skipped: the mark * is no id"
)

// table cuts the lines of a trace that has columns.
type table struct {
	lines    *textfile.Lines
	splitter textfile.Splitter
	header   []string
	at       columns
	date     int // a column with the day, where the time's has only the clock; or -1
	width    int // the most cells that a row may have; 0 for any number
	// refine, if set, reads what a published layout has beyond plain columns.
	refine func(row [][]byte, c *cells) error

	joined, stamp []byte
}

func (t *table) useHeader(titles []string, width int, rows sample) {
	t.header, t.width = titles, len(titles)
	if t.splitter.Separator != ',' && t.splitter.Separator != textfile.Blanks {
		t.width = width // no decimal comma or space in a name can have split a cell
	}
	if textfile.Mostly(rows.column(t.at[timeRole]), isClock) {
		t.date = slices.IndexFunc(titles, func(title string) bool { return plainTitle(title) == "date" || plainTitle(title) == "day" })
	}
}

// times returns the sample's times as cut would.
func (t *table) times(rows sample) []string {
	if t.date < 0 {
		return rows.column(t.at[timeRole])
	}
	var values []string
	for _, r := range rows {
		if max(t.date, t.at[timeRole]) < len(r.cells) {
			values = append(values, r.cells[t.date]+" "+r.cells[t.at[timeRole]])
		}
	}
	return values
}

// split also reads a quoted cell that goes on over the next lines.
func (t *table) split(line []byte) (row [][]byte, closed bool) {
	if row, closed = t.splitter.Split(line); closed {
		return row, true
	}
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

func (t *table) cut(line []byte, c *cells) error {
	row, closed := t.split(line)
	if !closed {
		return openQuote
	}
	switch t.pick(row, c); {
	case len(row) == 0:
		return emptyRow
	case t.width > 0 && len(row) > t.width:
		return tooManyCells
	case t.width == 1 && bytes.Equal(c.object, []byte("*")): // a divider in the LIRS traces
		return notAnID
	case slices.EqualFunc(row, t.header, func(cell []byte, title string) bool { return string(cell) == title }):
		return headerAgain
	case t.at[objectRole] != 0 && t.at[nodeRole] != 0 && len(row[0]) == len("total") && bytes.EqualFold(row[0], []byte("total")):
		return totalRow
	case t.refine != nil:
		return t.refine(row, c)
	}
	return nil
}

// pick takes each role's cell from its column.
func (t *table) pick(row [][]byte, c *cells) {
	cell := func(at int) []byte {
		if at < 0 || at >= len(row) {
			return nil
		}
		return row[at]
	}
	c.time, c.client, c.object, c.size = cell(t.at[timeRole]), cell(t.at[nodeRole]), cell(t.at[objectRole]), cell(t.at[sizeRole])
	if t.date >= 0 {
		t.stamp = append(append(append(t.stamp[:0], cell(t.date)...), ' '), c.time...)
		c.time = t.stamp
	}
}
