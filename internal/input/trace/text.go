package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// The start of a file decides its format and layout.
const (
	headSize  = 256 << 10
	headLines = 1000
)

// cells are the parts of a line that make a request, as written.
type cells struct {
	time, client, object, size []byte
}

// skip says why a line is no request.
type skip string

func (s skip) Error() string { return string(s) }

const (
	noObject skip = "skipped: no object"
	badTime  skip = "skipped: the time is neither a number nor a date"
)

// textReader makes requests of a text's lines.
type textReader struct {
	*Reader
	lines *textfile.Lines
	start int // the first line below any title and header
	cut   func(line []byte, c *cells) error
	cells cells
	// directive, if set, takes the lines that start with #.
	directive func(line []byte) error
	sizes     sizes
	client    []byte
}

func openText(text io.ReadCloser, path string, o Options) (*Reader, error) {
	head, all, err := textfile.Head(text, path, headSize)
	if err != nil {
		return nil, err
	}
	r := &textReader{
		Reader: &Reader{path: path, options: o, content: text, format: o.Format, timed: true},
		lines:  textfile.NewLines(all, path),
	}
	r.read, r.clock.unit, r.clock.order, r.sizes.unit = r.nextLine, o.TimeUnit, o.DateOrder, 1
	if err := r.open(head[:min(len(head), headLines)]); err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	r.timed = r.timed && !o.without[timeRole]
	return r.Reader, nil
}

func (r *textReader) open(head []string) error {
	switch {
	case r.format != "":
	case isJSONLines(head):
		r.format = formatJSONL
	case textfile.Resembles(head) == textfile.JSON:
		return errors.New("this looks like one JSON document; a trace has one object a line, as jq -c '.[]' writes them, or give " + flag("format", formatJSONL))
	case textfile.Resembles(head) != "":
		return fmt.Errorf("this looks like %s, not a trace; if each line names an object, give %s", textfile.Resembles(head), flag("format", formatIDs))
	case len(r.options.Columns) > 0:
	case isW3C(head):
		r.format = formatW3C
	default:
		r.format = detectLog(head)
	}
	switch r.format {
	case formatCLF:
		r.cut, r.clock.dates = into(cutCLF), true
	case formatSquid:
		r.cut, r.clock.mark = into(cutSquid), '.'
	case formatW3C:
		return r.openW3C(head)
	case formatJSONL:
		return r.openJSONLines(head)
	default:
		return r.openTable(head)
	}
	return nil
}

func into(cut func(line []byte) (cells, error)) func([]byte, *cells) error {
	return func(line []byte, c *cells) (err error) {
		*c, err = cut(line)
		return err
	}
}

func (r *textReader) nextLine() (Entry, error) {
	for r.lines.Scan() {
		line := r.lines.Bytes()
		if r.line = r.lines.Number(); r.line < r.start || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if textfile.IsComment(line) {
			if err := r.comment(line); err != nil {
				return Entry{}, r.fail(err)
			}
			continue
		}
		e, err := r.parse(line)
		if err == nil {
			return e, nil
		}
		if why, ok := errors.AsType[skip](err); !ok {
			return Entry{}, r.fail(err)
		} else if why != emptyRow {
			r.skip(why)
		}
	}
	return Entry{}, r.end()
}

func (r *textReader) comment(line []byte) error {
	if r.directive != nil {
		return r.directive(line)
	}
	if r.requests > 0 { // it might be an object such as #42
		r.skip("skipped as a comment")
	}
	return nil
}

func (r *textReader) skip(why skip) {
	r.skipped++
	r.tally.Add(r.line, "line", string(why))
}

func (r *textReader) parse(line []byte) (Entry, error) {
	c := &r.cells
	err := r.cut(line, c)
	if err != nil {
		return Entry{}, err
	}
	if len(c.object) == 0 {
		return Entry{}, noObject
	}
	if r.options.without[nodeRole] {
		c.client = nil
	}
	if r.options.without[sizeRole] {
		c.size = nil
	}
	e := Entry{Client: c.client, Object: c.object}
	if slices.ContainsFunc(c.client, func(b byte) bool { return b >= utf8.RuneSelf }) {
		r.client = append(r.client[:0], textfile.Name(string(c.client))...) // as a topology spells it
		e.Client = r.client
	}
	if r.timed {
		if e.Time, err = r.clock.since(c.time); err != nil {
			return Entry{}, err
		}
	}
	var ok bool
	if e.Size, ok = r.sizes.parse(c.size); !ok {
		r.tally.Add(r.line, "request", "kept without a size, since it is not a number of bytes")
	}
	return e, nil
}

func (r *textReader) end() error {
	if err := r.lines.Err(); err != nil {
		return err
	}
	if r.requests > 0 {
		return io.EOF
	}
	found := append([]string{"the file has no requests (read as " + r.format + ")"}, r.tally.Notes()...)
	return fault.Inputf("%s: %s", r.path, strings.Join(found, "; "))
}
