package trace

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
)

const (
	// maxTitle is how many rows may stand above the header.
	maxTitle = 20
	// maxColumns bounds the work of matching titles.
	maxColumns = 1000
)

// row is a line from the start of a table.
type row struct {
	line    int
	cells   []string
	comment bool
}

// sample is the start of a table, from which its layout is worked out.
type sample []row

// openTable works out where a table starts and what its columns hold.
func (r *textReader) openTable(head []string) (sample, error) {
	r.split, r.splitter.Separator = r.splitCells, cmp.Or(r.options.separator, separatorOf(head, r.format))
	if rows, ok := r.openPublished(head); ok {
		return rows, nil
	}
	rows := rowsOf(head, r.splitter.Separator)
	width := rows.width()
	if width > maxColumns {
		return nil, fmt.Errorf("the table has more than the limit of %d columns; a list of requests has one a line", maxColumns)
	}
	var err error
	if i := rows.header(r.options.chosen); i >= 0 {
		r.skipTitle(rows, i)
		r.titles, r.start = rows[i].cells, rows[i].line+1
		rows = rows[i+1:].data()
		r.useHeader(rows)
	} else {
		rows = rows.data()
		n := rows.title()
		if n > 0 && len(rows[n-1].cells) == width && width > 1 {
			r.titles = rows[n-1].cells // none of them is known
		}
		r.skipTitle(rows, n)
		rows = rows[n:]
		err = r.placeUntitled(rows)
	}
	r.format = cmp.Or(r.format, r.nameFormat(max(rows.width(), len(r.titles))))
	return rows, err
}

func separatorOf(head []string, format string) byte {
	doubled := func(line string) bool { return strings.Count(line, "::") > 1 && !strings.ContainsAny(line, ",;|\t") }
	switch rows := textfile.DataLines(head); {
	case format == formatTSV:
		return '\t'
	case format == formatIDs:
		return '\n' // so that an id may hold anything
	case textfile.Mostly(rows, doubled) && !textfile.Mostly(rows, func(line string) bool { return strings.Contains(line, " ") }):
		return textfile.DoubleColon
	}
	return textfile.Separator(head)
}

func rowsOf(head []string, separator byte) (rows sample) {
	s := textfile.Splitter{Separator: separator}
	for i, line := range head {
		comment := textfile.IsComment([]byte(line))
		if comment {
			line = strings.TrimPrefix(strings.TrimLeft(line, "# \t"), "Fields:")
		}
		if cells := s.Titles(line); len(cells) > 0 {
			rows = append(rows, row{i + 1, cells, comment})
		}
	}
	return rows
}

func (s sample) data() sample {
	return slices.DeleteFunc(slices.Clone(s), func(r row) bool { return r.comment })
}

func (s sample) cells() (rows [][]string) {
	for _, r := range s {
		rows = append(rows, r.cells)
	}
	return rows
}

// width returns the commonest number of cells.
func (s sample) width() int {
	counts, width := map[int]int{}, 1
	for _, r := range s.data() {
		n := len(r.cells)
		counts[n]++
		if counts[n] >= counts[width] {
			width = n
		}
	}
	return width
}

func (s sample) column(at int) (values []string) {
	for _, r := range s {
		if value := textfile.Cell(r.cells, at); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// header returns the row with the most known titles, or -1.
func (s sample) header(chosen map[role]string) int {
	byTitle, width, isData := maps.Clone(chosen), s.width(), s.dataTest()
	maps.DeleteFunc(byTitle, func(_ role, want string) bool { return isWhole(want) })
	best, most, seen := -1, 0, 0
	for i, r := range s {
		if len(r.cells) > maxColumns {
			continue
		}
		if !r.comment && (seen == maxTitle || isData(r)) {
			break // the data has begun
		}
		at := titled(r.cells, byTitle)
		found := at.found()
		fits := found > 1 || len(r.cells) == width && (width > 1 || at[objectRole] == 0 && (seen == 0 || s[:i].prose()))
		if r.comment {
			fits = found > 1 && len(r.cells) == width
		} else {
			seen++
		}
		if fits && found > 0 && (found > most || found == most && s[best].comment) {
			best, most = i, found
		}
	}
	return best
}

// prose reports whether no row could be an id.
func (s sample) prose() bool {
	return !slices.ContainsFunc(s.data(), func(r row) bool { return len(r.cells) == 1 && !strings.Contains(r.cells[0], " ") })
}

// isNumeric reports whether a cell is a number, or a date in figures.
func isNumeric(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") && strings.Trim(cell, "0123456789+-.,eE:/TZ '\u00a0\u202f") == ""
}

// dataTest returns a test for a row that has numbers, and has them where the table does.
func (s sample) dataTest() func(row) bool {
	width := s.width()
	var numeric []int
	for at := range min(width, maxColumns) {
		if textfile.Mostly(s.column(at), isNumeric) {
			numeric = append(numeric, at)
		}
	}
	return func(r row) bool {
		return len(r.cells) == width && slices.ContainsFunc(r.cells, isNumeric) &&
			2*textfile.Matching(numeric, func(at int) bool { return isNumeric(r.cells[at]) }) >= len(numeric)
	}
}

// title counts the leading rows that have no numbers, in a table whose other rows do.
func (s sample) title() int {
	width, numeric := s.width(), s.dataTest()
	n := slices.IndexFunc(s, numeric)
	if n < 0 || n > maxTitle {
		return 0
	}
	if width == 1 && slices.ContainsFunc(s[n:], func(r row) bool { return !numeric(r) && r.cells[0] != "*" }) {
		return 0 // ids of all sorts
	}
	return n
}

// skipTitle passes over the first n rows.
func (r *textReader) skipTitle(rows sample, n int) {
	for _, row := range rows[:n].data() {
		r.tally.Add(row.line, "line", "at the top skipped as a title")
		r.start = row.line + 1
	}
}

func (r *textReader) useHeader(rows sample) {
	numbers := rows.column(0)
	first, _ := strconv.Atoi(textfile.Cell(numbers, 0))
	if rows.width() == len(r.titles)+1 && len(numbers) > 1 && numbers[len(numbers)-1] == strconv.Itoa(first+len(numbers)-1) {
		r.titles = slices.Insert(r.titles, 0, "")
		r.account.Assume("the rows have one more cell than the header, and the first was taken for their number, as R writes it")
	}
	r.at, r.width = titled(r.titles, r.options.chosen), len(r.titles)
	// Elsewhere a decimal comma, or a space in a name, may have split a cell.
	if r.splitter.Separator != ',' && r.splitter.Separator != textfile.Blanks || isWhole(r.options.chosen[objectRole]) {
		r.width = max(r.width, rows.width())
	}
}

// placeUntitled decides what the columns of a table without known titles hold.
func (r *textReader) placeUntitled(rows sample) error {
	r.at = titled(nil, r.options.chosen)
	switch {
	case len(r.options.chosen) > 0 && (r.format != formatTimeIDSize || r.at[objectRole] >= 0):
	case r.format == formatTimeIDSize:
		r.at = titled([]string{"time", "object", "size"}, r.options.chosen)
	case rows.width() == 1:
		r.at[objectRole], r.width = 0, 1
		if r.format != formatIDs {
			r.variety.guess = "each line is one object's id"
		}
	case r.titles == nil || r.splitter.Separator == textfile.Blanks: // where any words may pass for titles
		return r.guessColumns(rows)
	}
	return nil
}

func (r *textReader) nameFormat(width int) string {
	switch {
	case width == 1:
		return formatIDs
	case r.titles == nil && r.at == columns{0, -1, 1, 2, -1}:
		return formatTimeIDSize
	case isCacheLib(r.titles):
		return formatCacheLib
	case r.splitter.Separator == '\t':
		return formatTSV
	}
	return formatCSV
}
