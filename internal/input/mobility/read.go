// Package mobility reads when links exist: from a list of contacts, or from the
// tracks of moving nodes and a radio range.
package mobility

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// The formats.
const (
	Table = "contacts"
	ONE   = "one"
	NS2   = "ns-2"
	FCD   = "sumo-fcd"
)

// Formats lists them.
func Formats() []string { return []string{Table, ONE, NS2, FCD} }

// The most that is read.
const (
	maxNodes    = 1_000_000
	maxContacts = 5_000_000
	maxLegs     = 10_000_000
	maxName     = 1000
	maxTime     = 18250 * 24 * time.Hour
	maxDelay    = time.Hour
	// MaxCoordinate is in metres, and beyond the moon.
	MaxCoordinate = 1e9
)

// headSize is how much of a file decides its format and its decimal mark.
const headSize = 64 << 10

var (
	fcdRoot    = regexp.MustCompile(`(?i)<fcd-export\b`)
	ns2Line    = regexp.MustCompile(`(?i)^\s*(\$ns_\s+at\s.*)?\$node_\(`)
	connection = regexp.MustCompile(`(?i)^\W*\d[\d.,e+-]*\W+conn\b.*\b(up|down)\b`)
)

// source is a file that is being read.
type source struct {
	path  string
	head  []string
	file  io.Reader // as it was opened
	text  io.Reader
	tally textfile.Tally
	names []string
	ids   map[string]int32
	start time.Duration // the file's own time at the run's start
}

func newSource(text io.Reader, path string) (*source, error) {
	head, all, err := textfile.Head(text, path, headSize)
	return &source{path: path, head: head, file: text, text: all, ids: map[string]int32{}}, err
}

func readFile[T any](path string, read func(*source) (T, error)) (none T, err error) {
	text, err := textfile.Open(path)
	if err != nil {
		return none, err
	}
	defer func() { _ = text.Close() }()
	s, err := newSource(text, path)
	if err != nil {
		return none, err
	}
	return read(s)
}

// Detect returns the file's format, or "" unless its content shows it to be one of these.
func Detect(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "" // a pipe can be read only once
	}
	format, _ := readFile(path, func(s *source) (string, error) { return s.format(), nil })
	return format
}

func (s *source) format() string {
	switch {
	case slices.ContainsFunc(s.head, fcdRoot.MatchString):
		return FCD
	case slices.ContainsFunc(s.head, ns2Line.MatchString):
		return NS2
	case slices.ContainsFunc(textfile.DataLines(s.head), connection.MatchString):
		return ONE
	case findHeader(s.head) != nil:
		return Table
	}
	return ""
}

// eachLine calls take with each line that is neither blank nor a comment, and adds its number to an error.
func (s *source) eachLine(take func(number int, line []byte) error) error {
	lines := textfile.NewLines(s.text, s.path)
	for lines.Scan() {
		if textfile.IsComment(lines.Bytes()) || strings.TrimSpace(string(lines.Bytes())) == "" {
			continue
		}
		if err := take(lines.Number(), lines.Bytes()); err != nil {
			return textfile.At(s.path, lines.Number(), err)
		}
	}
	return lines.Err()
}

func (s *source) notes() []string { return append(textfile.Notes(s.file), s.tally.Notes()...) }

func (s *source) errorf(format string, args ...any) error {
	return fault.Inputf("%s: %w", s.path, fmt.Errorf(format, args...))
}

// node returns the id of a name. Ids count the names as they first appear.
func (s *source) node(name string) (int32, error) {
	if id, known := s.ids[name]; known {
		return id, nil
	}
	name = textfile.Name(name)
	id, known := s.ids[name]
	switch {
	case known:
		return id, nil
	case name == "":
		return 0, errors.New("a node has no name")
	case len(name) > maxName:
		return 0, fmt.Errorf("a node's name is longer than the limit of %d bytes", maxName)
	case len(s.names) == maxNodes:
		return 0, fmt.Errorf("there are more nodes than the limit of %d", maxNodes)
	}
	id = int32(len(s.names))
	s.ids[name], s.names = id, append(s.names, name)
	return id, nil
}

// number reads a finite number.
func number(text string, mark textfile.Mark) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || mark == ',' {
		plain, unclear := mark.Plain(nil, []byte(strings.TrimSpace(text)))
		if unclear != nil {
			return 0, fmt.Errorf("%.40q: %w", text, unclear)
		}
		x, err = strconv.ParseFloat(string(plain), 64)
	}
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%.40q is not a number", text)
	}
	return x, nil
}

// timeOf turns a count of units into a time that a run can have.
func timeOf(count float64, unit time.Duration) (time.Duration, error) {
	switch {
	case count < 0:
		return 0, fmt.Errorf("%g is negative", count)
	case count*float64(unit) > float64(maxTime):
		return 0, fmt.Errorf("%g is beyond the limit of 50 years; times count from the run's start", count)
	}
	return time.Duration(math.Round(count * float64(unit))), nil
}

func seconds(text string, mark textfile.Mark) (time.Duration, error) {
	count, err := number(text, mark)
	if err != nil {
		return 0, err
	}
	return timeOf(count, time.Second)
}

func coordinate(text string) (float64, error) {
	x, err := number(text, 0)
	if err == nil && math.Abs(x) > MaxCoordinate {
		return 0, fmt.Errorf("%g is beyond the limit of %g m", x, MaxCoordinate)
	}
	return x, err
}
