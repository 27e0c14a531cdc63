package trace

import (
	"errors"
	"fmt"
	"hash/maphash"
	"strings"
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
	// guess says what was taken for the object, and what settles it. It is empty
	// if the format, a title or the user left no doubt.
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
	if r.skipped >= fewestSkipped && r.skipped > r.requests && r.options.Format == "" && len(r.options.Columns) == 0 {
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
		return errors.New(sign + " if " + v.guess)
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
			if repeats++; before != r.cells[value] {
				changes++
			}
		}
		last[r.cells[key]] = r.cells[value]
	}
	return changes, repeats
}

// doubtTitle marks the object's column as a guess if the table has others that
// could be meant.
func (r *textReader) doubtTitle(titles []string, at columns) {
	_, chosen := r.options.Columns[roleNames[objectRole]]
	if title := titles[at[objectRole]]; !chosen && len(titles) > at.found() && plainTitle(title) != roleNames[objectRole] {
		r.variety.guess = fmt.Sprintf("the column %.40q holds the object; choose among %.200q with %s",
			title, strings.Join(titles, ", "), flag("columns", "object=TITLE"))
	}
}
