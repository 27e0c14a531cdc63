package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"decider/internal/fault"
)

// maxLine is the most bytes that a line may have.
const maxLine = 1 << 20

// Head returns the lines that start within the first size bytes, by which a
// caller tells the format, and a reader of the whole text.
func Head(r io.Reader, path string, size int64) ([]string, io.Reader, error) {
	head, err := io.ReadAll(io.LimitReader(r, size))
	if err != nil {
		return nil, nil, err
	}
	if int64(len(head)) < size && len(bytes.TrimSpace(head)) == 0 {
		return nil, nil, fault.Inputf("%s: the file is empty", path)
	}
	lines := strings.Split(string(head), "\n")
	if int64(len(head)) == size && len(lines) > 1 {
		lines = lines[:len(lines)-1] // cut short
	}
	return lines, io.MultiReader(bytes.NewReader(head), r), nil
}

// Lines reads numbered lines in bounded memory.
type Lines struct {
	scanner *bufio.Scanner
	path    string
	number  int
	line    []byte
	ahead   [][]byte // peeked at, and not yet reached
}

// NewLines reads from r, and names path in its errors.
func NewLines(r io.Reader, path string) *Lines {
	s := bufio.NewScanner(r)
	s.Buffer(make([]byte, bufferSize), maxLine)
	return &Lines{scanner: s, path: path}
}

// Scan moves to the next line, and reports whether there is one.
func (l *Lines) Scan() bool {
	switch {
	case len(l.ahead) > 0:
		l.line, l.ahead = l.ahead[0], l.ahead[1:]
	case l.scan():
		l.line = l.scanner.Bytes()
	default:
		return false
	}
	l.number++
	return true
}

// scan stops at a failure, where bufio.Scanner would still give half a line.
func (l *Lines) scan() bool {
	return l.scanner.Err() == nil && l.scanner.Scan() && l.scanner.Err() == nil
}

// Bytes returns the current line, which is valid until the next Scan or Peek.
func (l *Lines) Bytes() []byte { return l.line }

// Peek returns the nth line after the current one, if there is one.
func (l *Lines) Peek(n int) ([]byte, bool) {
	for len(l.ahead) < n {
		if !l.scan() {
			return nil, false
		}
		l.ahead = append(l.ahead, bytes.Clone(l.scanner.Bytes()))
	}
	return l.ahead[n-1], true
}

// Number returns the current line's number, from 1.
func (l *Lines) Number() int { return l.number }

// Err returns why Scan stopped, or nil at the end of the text.
func (l *Lines) Err() error {
	err := l.scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		return At(l.path, l.number+1, fmt.Errorf("the line is longer than the limit of %d bytes", maxLine))
	}
	return err
}

// At makes an input error of what is wrong at a line.
func At(path string, line int, err error) error {
	return fault.Inputf("%s:%d: %w", path, line, err)
}

// Count returns a number with its noun, as in "1 link" and "2 links".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Tally counts the lines that share a cause, and remembers the first few.
type Tally struct {
	causes []*cause
}

type cause struct {
	noun, what string
	count      int
	lines      []string
}

// Add counts one more noun, such as "link", of which what is true. A line of 0 is not known.
func (t *Tally) Add(line int, noun, what string) {
	const shown = 3
	i := slices.IndexFunc(t.causes, func(c *cause) bool { return c.what == what && c.noun == noun })
	if i < 0 {
		i, t.causes = len(t.causes), append(t.causes, &cause{noun: noun, what: what})
	}
	c := t.causes[i]
	c.count++
	if line > 0 && c.count <= shown {
		c.lines = append(c.lines, fmt.Sprint(line))
	} else if len(c.lines) == shown {
		c.lines = append(c.lines, "...")
	}
}

// Notes returns one sentence for each cause, in the order they first occurred.
func (t *Tally) Notes() (notes []string) {
	for _, c := range t.causes {
		note := Count(c.count, c.noun) + " " + c.what
		if len(c.lines) == 1 {
			note += " (line " + c.lines[0] + ")"
		} else if len(c.lines) > 1 {
			note += " (lines " + strings.Join(c.lines, ", ") + ")"
		}
		notes = append(notes, note)
	}
	return notes
}
