package recording

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"os"
	"strconv"
	"time"

	"decider/internal/fault"
)

// maxLine holds NDN's longest name with every byte escaped, and a route's faces.
const maxLine = 1 << 20

// table reads one of a twin's CSV files, whose cells are never quoted. It makes no
// garbage, since every run reads the events afresh. Its first error stays.
type table struct {
	file  *os.File
	lines *bufio.Scanner
	line  int
	rest  []byte // nil after the row's last cell
	err   error
}

func openTable(path, titles string) (*table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fault.Inputf("the twin is not whole: %w", err)
	}
	t := &table{file: file, lines: bufio.NewScanner(file)}
	t.lines.Buffer(make([]byte, 1<<16), maxLine)
	if !t.next() || string(bytes.TrimPrefix(t.rest, byteOrderMark)) != titles {
		t.failf("the first line must be %s", titles)
		t.close()
		return nil, t.err
	}
	return t, nil
}

func (t *table) close() { _ = t.file.Close() }

// next moves to the next row that is not blank.
func (t *table) next() bool {
	for t.err == nil && t.lines.Scan() {
		t.line++
		// A spreadsheet fills short rows with empty cells.
		t.rest = bytes.TrimRight(t.lines.Bytes(), ", \t")
		if len(t.rest) > 0 {
			return true
		}
	}
	if err := t.lines.Err(); err != nil {
		t.line++
		t.failf("%w", err)
	}
	return false
}

func (t *table) failf(format string, args ...any) {
	if t.err == nil {
		t.err = fault.Inputf("%s:%d: %w", t.file.Name(), max(t.line, 1), fmt.Errorf(format, args...))
	}
}

func (t *table) more() bool { return t.rest != nil && t.err == nil }

// done refuses cells that nothing has read.
func (t *table) done() {
	if t.more() {
		t.failf("has %q after its last value", t.rest)
	}
}

func (t *table) cell() []byte {
	cell := t.rest
	if end := bytes.IndexByte(cell, ','); end >= 0 {
		t.rest = cell[end+1:]
		return cell[:end]
	}
	t.rest = nil
	return cell
}

// tail returns the rest of the row, commas included.
func (t *table) tail() string {
	text := string(t.rest)
	t.rest = nil
	return text
}

func (t *table) integer(what string, least, most int64) int64 {
	return t.whole(what, t.cell(), least, most)
}

func (t *table) whole(what string, cell []byte, least, most int64) int64 {
	value, ok := parseInteger(cell)
	if !ok || value < least || value > most {
		t.failf("%s is %q, and must be a whole number from %d to %d", what, cell, least, most)
		return least
	}
	return value
}

func parseInteger(text []byte) (value int64, ok bool) {
	const safeDigits = 18
	if len(text) == 0 || len(text) > safeDigits || text[0] == '-' {
		value, err := strconv.ParseInt(string(text), 10, 64)
		return value, err == nil
	}
	for _, c := range text {
		if c < '0' || c > '9' {
			return 0, false
		}
		value = 10*value + int64(c-'0')
	}
	return value, true
}

// Bounds far beyond any scenario's, within which no sum overflows.
const (
	MaxTime  = 100 * 365 * 24 * time.Hour
	MaxBytes = 1 << 24
)

func (t *table) duration(what string) time.Duration {
	return time.Duration(t.integer(what, 0, int64(MaxTime)))
}

func (t *table) size(what string) int32 { return int32(t.integer(what, 0, MaxBytes)) }

// index reads a place in a list of this length.
func (t *table) index(what string, length int) int32 {
	return int32(t.integer(what, 0, min(int64(length), math.MaxInt32)-1))
}

func (t *table) real(what string, text []byte, least, most float64) float64 {
	value, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !(value >= least && value <= most) {
		t.failf("%s is %q, and must be a number from %g to %g", what, text, least, most)
	}
	return value
}

func (t *table) name() string {
	name := string(t.cell())
	if name == "" || name[0] != '/' {
		t.failf("%q is no NDN name", name)
	}
	return name
}

func (t *table) answer(leastPayload int64) Answer {
	return Answer{
		Payload:    t.integer("the payload", leastPayload, MaxBytes),
		Freshness:  t.duration("the freshness"),
		OtherBytes: t.size("the Data's other bytes"),
	}
}
