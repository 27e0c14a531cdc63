package trace

import (
	"errors"
	"fmt"
	"strconv"

	"decider/internal/input/textfile"
)

// placeUntitled decides what the columns of a table without known titles hold.
func (r *textReader) placeUntitled(t *table, rows sample, hasHeader bool) error {
	switch width := rows.width(); {
	case len(r.options.Columns) > 0:
		t.at = titled(nil, r.options.Columns)
	case r.format == formatTimeIDSize:
		t.at = columns{0, -1, 1, 2}
	case width == 1:
		t.at[objectRole], t.width = 0, 1
		if r.format != formatIDs {
			r.variety.guess = "each line is one object's id, so this looks like a table with an unknown separator, or no trace; if they are ids, give " + flag("format", formatIDs)
		}
	case !hasHeader:
		return r.guessColumns(t, rows, width)
	}
	return nil
}

// guessColumns takes the columns for time, object and size, if their values behave so.
func (r *textReader) guessColumns(t *table, rows sample, width int) error {
	blanks, first := t.splitter.Separator == textfile.Blanks, 0
	if blanks && textfile.Mostly(rows.column(0), isDay) && textfile.Mostly(rows.column(1), isClock) {
		t.date, first = 0, 1
	}
	object, size := first+1, first+2
	t.at = columns{first, -1, object, size}
	r.variety.guess = fmt.Sprintf("column %d holds the object; the table has no header, so %s", object+1, howToChoose)
	unclear := errors.New("the table has no header, and what its columns hold is unclear; add one, or " + howToChoose)
	back, steps := r.backSteps(t, rows)
	if changes, repeats := rows.changing(0, 1); width == 2 && back > 0 && repeats > 0 && changes == 0 && textfile.Mostly(rows.column(1), isWhole) {
		return errors.New("the table has no header, and looks like objects and their sizes; if so, give " + flag("columns", "object=1,size=2"))
	}
	switch {
	case steps == 0 || 4*back > steps:
		return unclear
	case width == size:
		t.at[sizeRole] = -1
		r.notes = append(r.notes, "the table has no header; its columns were read as time and object")
		return nil
	case !textfile.Mostly(rows.column(size), func(cell string) bool { return isNumeric(cell) || cell == "-" }),
		!blanks && (width != 3 || !textfile.Mostly(rows.column(1), isNumeric)):
		return unclear
	}
	changes, repeats := rows.changing(object, size)
	switch {
	case 3*changes > repeats:
		return fmt.Errorf("the table has no header, and column %d changes too often to be the size of the object in column %d; "+
			"if they are time, node and object, give %s, and if sizes do change, --format %s", size+1, object+1,
			flag("columns", fmt.Sprintf("time=%d,node=%d,object=%d", first+1, object+1, size+1)), formatTimeIDSize)
	case width > 2*(size+1):
		return fmt.Errorf("the table has no header, and most of its %d columns would be ignored; %s", width, howToChoose)
	case width > size+1 || !blanks || !textfile.Mostly(rows.column(object), isNumeric): // not the usual form of this format
		r.notes = append(r.notes, "the table has no header; its columns were read as time, object and size")
	}
	return nil
}

// countsUp reports whether the values number their rows.
func countsUp(values []string) bool {
	for i, v := range values {
		start, _ := strconv.Atoi(values[0])
		if v != strconv.Itoa(start+i) {
			return false
		}
	}
	return len(values) > 1
}
