package trace

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"decider/internal/input/textfile"
)

const (
	// maxTitle is how many rows may stand above the header.
	maxTitle = 20
	// maxColumns bounds the work of matching titles.
	maxColumns = 1000
)

var howToChoose = "name the columns, as in " + flag("columns", "time=1,node=2,object=3,size=4")

// row is a line from the start of a table.
type row struct {
	line    int
	cells   []string
	comment bool
}

// sample is the start of a table, from which its layout is worked out.
type sample []row

// openTable works out where a table starts and what its columns hold.
func (r *textReader) openTable(head []string) error {
	t, chosen := &table{lines: r.lines, at: noColumns, date: -1}, r.options.Columns
	if t.splitter.Separator = separatorOf(head, r.format); r.openPublished(t, head) {
		return nil
	}
	rows := sampleOf(head, &t.splitter)
	width := rows.width()
	if width > maxColumns {
		return fmt.Errorf("the table has more than the limit of %d columns", maxColumns)
	}
	var titles []string
	if i := rows.header(chosen, width); i >= 0 {
		titles, t.at, r.start = rows[i].cells, titled(rows[i].cells, chosen), rows[i].line+1
		r.noteTitle(rows[:i])
		rows = rows[i+1:].data()
		width = max(rows.width(), len(titles))
		t.useHeader(titles, width, rows)
		if isWhole(chosen[roleNames[objectRole]]) {
			t.width = width
		} else if width == len(titles)+1 && countsUp(rows.column(0)) {
			return errors.New("the rows have one more cell than the header, and look numbered, as R writes them; " + howToChoose)
		}
	} else {
		rows = rows.data()
		if n := rows.title(width); n > 0 {
			titles, r.start = rows[n-1].cells, rows[n].line
			r.noteTitle(rows[:n])
			rows = rows[n:]
		}
		if err := r.placeUntitled(t, rows, len(titles) == width); err != nil {
			return err
		}
	}
	if titles == nil && len(rows) > 0 {
		titles = rows[0].cells
	}
	if err := checkChosen(t.at, chosen, titles, width); err != nil {
		return err
	}
	if t.at[objectRole] < 0 {
		return fmt.Errorf("no column is known to hold the object among %.200q; %s", strings.Join(titles, ", "), howToChoose)
	}
	r.cut, r.timed = t.cut, t.at[timeRole] >= 0
	r.nameFormat(t, width)
	if t.at[objectRole] < len(t.header) {
		r.doubtTitle(t.header, t.at)
	}
	return r.learnValues(t, rows)
}

func separatorOf(head []string, format string) byte {
	doubled := func(line string) bool { return strings.Count(line, "::") > 1 && !strings.ContainsAny(line, ",;|\t") }
	switch rows := slices.DeleteFunc(slices.Clone(head), func(line string) bool { return line == "" }); {
	case format == formatTSV:
		return '\t'
	case format == formatIDs:
		return '\n' // so that an id may hold anything
	case textfile.Mostly(rows, doubled) && !textfile.Mostly(rows, func(line string) bool { return strings.Contains(line, " ") }):
		return textfile.DoubleColon
	}
	return textfile.Separator(head)
}

func sampleOf(head []string, s *textfile.Splitter) sample {
	var rows sample
	for i, line := range head {
		comment := textfile.IsComment([]byte(line))
		if comment {
			line = strings.TrimPrefix(strings.TrimLeft(line, "# \t"), "Fields:")
		}
		if cells := s.Strings(line); len(cells) > 0 {
			rows = append(rows, row{i + 1, cells, comment})
		}
	}
	return rows
}

func (s sample) data() sample {
	return slices.DeleteFunc(slices.Clone(s), func(r row) bool { return r.comment })
}

// width returns the commonest number of cells.
func (s sample) width() int {
	counts, width := map[int]int{}, 1
	for _, r := range s.data() {
		n := len(r.cells)
		if counts[n]++; counts[n] >= counts[width] {
			width = n
		}
	}
	return width
}

func (s sample) column(at int) []string {
	var values []string
	for _, r := range s {
		if 0 <= at && at < len(r.cells) && r.cells[at] != "" {
			values = append(values, r.cells[at])
		}
	}
	return values
}

// header returns the row with the most known titles, or -1.
func (s sample) header(chosen map[string]string, width int) int {
	byTitle := map[string]string{}
	for name, want := range chosen {
		if _, err := strconv.Atoi(want); err != nil && !strings.EqualFold(want, "none") {
			byTitle[name] = want
		}
	}
	best, most, seen := -1, 0, 0
	for i, r := range s {
		if len(r.cells) > maxColumns {
			continue
		}
		if !r.comment && (seen == maxTitle || len(r.cells) == width && slices.ContainsFunc(r.cells, isNumeric)) {
			break // the data has begun
		}
		found := titled(r.cells, byTitle).found()
		fits := found > 1 || len(r.cells) == width && (width > 1 || titled(r.cells, byTitle)[objectRole] == 0 && (seen == 0 || s[:i].prose()))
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

// title counts the leading rows that have no number, in a table whose other rows do.
func (s sample) title(width int) int {
	numeric := func(r row) bool { return len(r.cells) == width && slices.ContainsFunc(r.cells, isNumeric) }
	n := slices.IndexFunc(s, numeric)
	if n < 0 || n > maxTitle {
		return 0
	}
	if width == 1 && slices.ContainsFunc(s[n:], func(r row) bool { return !numeric(r) && r.cells[0] != "*" }) {
		return 0 // ids of all sorts
	}
	return n
}

func (r *textReader) noteTitle(rows sample) {
	for _, row := range rows.data() {
		r.tally.Add(row.line, "line", "at the top skipped as a title")
	}
}

// backSteps counts the sample's times, and those earlier than the one before.
func (r *textReader) backSteps(t *table, rows sample) (back, times int) {
	values := t.times(rows)
	c := r.clock
	c.learn(values, t.splitter.Separator)
	if c.order == "" {
		c.order = dayFirst // enough to tell times from other values
	}
	var previous instant
	for _, v := range values {
		if now, err := c.read([]byte(v)); err == nil {
			if times++; times > 1 && now.before(previous) {
				back++
			}
			previous = now
		}
	}
	return back, times
}

func (r *textReader) nameFormat(t *table, width int) {
	switch {
	case r.format != "":
	case width == 1:
		r.format = formatIDs
	case t.header == nil && t.at == columns{0, -1, 1, 2}:
		r.format = formatTimeIDSize
	case t.splitter.Separator == '\t':
		r.format = formatTSV
	default:
		r.format = formatCSV
	}
}

// learnValues finds the units and the notation of times and sizes.
func (r *textReader) learnValues(t *table, rows sample) error {
	if at := t.at[timeRole]; at >= 0 && at < len(t.header) && r.clock.unit == 0 {
		title, unit := unitOf(t.header[at], timeRole)
		r.clock.unit, r.clock.titledDate = time.Duration(unit), strings.Contains(title, "date")
	}
	if at := t.at[sizeRole]; at >= 0 && at < len(t.header) {
		_, unit := unitOf(t.header[at], sizeRole)
		r.sizes.unit = max(unit, 1)
	}
	r.clock.learn(t.times(rows), t.splitter.Separator)
	r.sizes.mark = markOf(rows.column(t.at[sizeRole]), t.splitter.Separator)
	if r.options.without[timeRole] {
		return nil
	}
	if !r.timed && len(t.header) > t.at.found() {
		r.notes = append(r.notes, "no column is known to hold the time; if one does, "+howToChoose)
	}
	if back, times := r.backSteps(t, rows); r.options.Order == orderFile && back > 2 && 2*back > times {
		return errors.New("the requests are listed newest first, so the file's order would make nearly all at once; give " + flag("order", orderTime))
	}
	return nil
}
