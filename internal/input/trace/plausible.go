package trace

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"strings"

	"decider/internal/input/textfile"
)

const (
	// A reading is judged at the end of the trace, or after this many requests. A
	// block trace may well start with thousands that are all different.
	judgedAfter = 1_000_000
	// With fewer requests, or skipped lines, there is no telling.
	fewestRequests = 5
	fewestSkipped  = 10
)

var varietySeed = maphash.MakeSeed()

// variety watches for the two signs that the wrong thing was taken for the
// object: it is always the same, or never.
type variety struct {
	// guess says what was taken for the object. It is empty if the format, a
	// title or the user left no doubt.
	guess string

	seen              map[uint64]struct{}
	several, repeated bool
	judged            bool
}

func (v *variety) settled() bool { return v.judged || v.several && v.repeated }

func (v *variety) add(object []byte) {
	if v.seen == nil {
		v.seen = map[uint64]struct{}{}
	}
	before := len(v.seen)
	v.seen[maphash.Bytes(varietySeed, object)] = struct{}{}
	v.several, v.repeated = len(v.seen) > 1, v.repeated || len(v.seen) == before
}

// judge refuses an implausible reading that rests on a guess, and warns of one
// that does not.
func (r *Reader) judge() error {
	v := &r.variety
	if v.judged {
		return nil
	}
	v.judged, v.seen = true, nil
	if r.skipped >= fewestSkipped && r.skipped > r.requests && r.options.Format == "" && len(r.options.chosen) == 0 {
		return fmt.Errorf("read as %s, most lines are no request: %s; if that is right, give %s",
			r.format, strings.Join(r.tally.Notes(), "; "), flag("format", r.format))
	}
	var sign string
	switch {
	case r.requests < fewestRequests:
		return nil
	case !v.several:
		sign = fmt.Sprintf("all of %d requests are for one object", r.requests)
	case !v.repeated:
		sign = fmt.Sprintf("no object is requested twice in %d requests", r.requests)
	default:
		return nil
	}
	if v.guess != "" {
		return r.ask("%s if %s", sign, v.guess)
	}
	r.notes = append(r.notes, sign)
	return nil
}

// changing counts the rows whose key has occurred before, and those of them
// that give it another value than last time.
func (s sample) changing(key, value int) (changes, repeats int) {
	last := map[string]string{}
	for _, r := range s {
		if max(key, value) >= len(r.cells) || r.cells[value] == "-" || r.cells[value] == "0" {
			continue
		}
		if before, ok := last[r.cells[key]]; ok {
			repeats++
			if before != r.cells[value] {
				changes++
			}
		}
		last[r.cells[key]] = r.cells[value]
	}
	return changes, repeats
}

// backSteps counts the sample's times, and those earlier than the one before.
func (r *textReader) backSteps(rows sample) (back, times int) {
	values := r.times(rows)
	c := r.clock
	c.learn(values, r.splitter.Separator)
	c.order = cmp.Or(c.order, dayFirst) // enough to tell times from other values
	var previous instant
	for _, v := range values {
		if now, err := c.read([]byte(v)); err == nil {
			if times > 0 && now.since(previous) < 0 {
				back++
			}
			previous, times = now, times+1
		}
	}
	return back, times
}

// guessColumns takes a table without a header for time, object and size, if its values behave so.
func (r *textReader) guessColumns(rows sample) error {
	first, width := 0, rows.width()
	if textfile.Mostly(rows.column(0), isDay) && textfile.Mostly(rows.column(1), isClock) {
		r.date, first = 0, 1
	}
	object, size := first+1, first+2
	r.at, r.menu = columns{first, -1, object, size, -1}, textfile.Menu(r.titles, rows.cells())
	r.variety.guess = fmt.Sprintf("column %d holds the object", object+1)
	back, steps := r.backSteps(rows)
	changes, repeats := rows.changing(object, size)
	switch sizeChanges, idRepeats := rows.changing(0, 1); {
	case width == 2 && back > 0 && idRepeats > 0 && sizeChanges == 0 && textfile.Mostly(rows.column(1), isWhole):
		return r.ask("the table has no header, and looks more like objects and their sizes than times and objects")
	case steps == 0 || 4*back > steps:
		return r.ask("the table has no header, and column %d does not rise as times do", first+1)
	case width == size:
		r.at[sizeRole] = -1
		r.account.Assume("the table has no header; columns %d and %d were read as time and object", first+1, object+1)
	case !textfile.Mostly(rows.column(size), func(cell string) bool { return isNumeric(cell) || cell == "-" }):
		return r.ask("the table has no header, and column %d does not hold sizes", size+1)
	case 3*changes > repeats:
		return r.ask("the table has no header, and column %d changes too often to be the size of an object in column %d", size+1, object+1)
	default:
		r.account.Assume("the table has no header; columns %d, %d and %d were read as time, object and size", first+1, object+1, size+1)
	}
	return nil
}
