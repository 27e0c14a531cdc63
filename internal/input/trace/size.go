package trace

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"decider/internal/input/textfile"
	"decider/internal/input/units"
)

// maxSize is a petabyte, which keeps sums of sizes from overflowing.
const maxSize = 1e15

var noSize = [][]byte{nil, []byte("-"), []byte("na"), []byte("n/a"), []byte("null"), []byte("none"), []byte("nan")}

// sizes reads a column of sizes.
type sizes struct {
	unit  int64 // bytes
	mark  textfile.Mark
	plain []byte
}

// parse returns 0 for a size that is not given, and false for one that is no size.
func (s *sizes) parse(text []byte) (int64, bool) {
	if n, _, ok := decimal(text); ok && allDigits(text) {
		return s.scaled(float64(n))
	}
	for _, none := range noSize {
		if bytes.EqualFold(text, none) {
			return 0, true
		}
	}
	mark := s.mark
	// Bytes are whole, so in 1,024 and 1.024 the mark can only group thousands.
	if at := len(text) - len(",000"); mark == 0 && s.unit == 1 && at > 0 && allDigits(text[at+1:]) {
		mark = map[byte]textfile.Mark{',': '.', '.': ','}[text[at]]
	}
	var err error
	if s.plain, err = mark.Plain(s.plain[:0], text); err != nil {
		return 0, false
	}
	if whole, fraction, ok := scientific(s.plain); ok {
		return s.scaled(float64(whole) + fraction)
	}
	n, err := units.ParseSize(string(s.plain))
	if err != nil || n > maxSize {
		return 0, false
	}
	return n, true
}

func (s *sizes) scaled(x float64) (int64, bool) {
	x *= float64(s.unit)
	if x < 0 || x > maxSize {
		return 0, false
	}
	return int64(math.Round(x)), true
}

// markOf returns a column's decimal mark. Spreadsheets separate cells with
// semicolons where that is the comma.
func markOf(values []string, separator byte) textfile.Mark {
	mark := textfile.DecimalMark(values)
	if mark == 0 && separator == ';' && !slices.ContainsFunc(values, func(v string) bool { return strings.Contains(v, ".") }) {
		return ','
	}
	return mark
}
