package trace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

const (
	// The start of a file decides its format and layout.
	headSize  = 256 << 10
	headLines = 1000
	// maxRepeat keeps a line from standing for requests without end.
	maxRepeat = 1_000_000
)

// skip says why a line is no request.
type skip string

func (s skip) Error() string { return string(s) }

const (
	noObject  skip = "skipped: no object"
	badTime   skip = "skipped: the time is neither a number nor a date"
	badRepeat skip = "skipped: the repeat count is not a number above 0"
)

// textReader makes requests of a text's lines. Every format is a table to it.
type textReader struct {
	*Reader
	table
	start int // the first line below any title and header
	// directive, if set, takes the lines that start with #.
	directive func(line []byte) error
	// ranges makes each repeat ask for the object with the next number.
	ranges         bool
	sizes, repeats sizes

	entry          Entry
	left           int64 // requests that the line has yet to make
	client, object []byte
}

func openText(text io.ReadCloser, path string, o Options) (*Reader, error) {
	head, all, err := textfile.Head(text, path, headSize)
	if err != nil {
		return nil, err
	}
	r := &textReader{
		Reader: &Reader{path: path, options: o, content: text, format: o.Format, clock: clock{unit: o.TimeUnit, order: o.DateOrder}},
		table:  table{lines: textfile.NewLines(all, path), date: -1},
		sizes:  sizes{unit: 1}, repeats: sizes{unit: 1},
	}
	r.read = r.nextRequest
	rows, err := r.open(head[:min(len(head), headLines)])
	if err == nil {
		err = r.settle(rows)
	}
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	return r.Reader, nil
}

// open finds the format and the columns, and returns the first rows.
func (r *textReader) open(head []string) (sample, error) {
	switch like := textfile.Resembles(head); {
	case r.format != "":
	case textfile.Mostly(textfile.DataLines(head), isJSONObject):
		r.format = formatJSONL
	case like == textfile.JSON:
		return nil, errors.New("this looks like one JSON document; a trace has one object a line, as jq -c '.[]' writes them")
	case like != "":
		return nil, fmt.Errorf("this looks like %s, not a trace", like)
	case len(r.options.chosen) > 0 || r.options.separator != 0:
	case slices.ContainsFunc(head, listsW3CFields):
		r.format = formatW3C
	default:
		r.format = detectLog(textfile.DataLines(head))
	}
	switch r.format {
	case formatCLF, formatSquid:
		return r.openLog(head), nil
	case formatW3C:
		return r.openW3C(head)
	case formatJSONL:
		return r.openJSONLines(head), nil
	}
	return r.openTable(head)
}

func (r *textReader) nextRequest() (Entry, error) {
	if r.left == 0 {
		if err := r.nextLine(); err != nil {
			return Entry{}, err
		}
	} else if r.ranges {
		block, _, _ := decimal(r.entry.Object)
		r.object = strconv.AppendInt(r.object[:0], block+1, 10)
		r.entry.Object = r.object
	}
	r.left--
	return r.entry, nil
}

func (r *textReader) nextLine() error {
	for r.lines.Scan() {
		r.line = r.lines.Number()
		err := r.parse(r.lines.Bytes())
		if err == nil {
			return nil
		}
		why, skipped := errors.AsType[skip](err)
		if !skipped {
			return r.fail(err)
		}
		if why != emptyRow {
			r.skipped++
			r.tally.Add(r.line, "line", string(why))
		}
	}
	if err := r.lines.Err(); err != nil {
		return err
	}
	if r.requests > 0 {
		return io.EOF
	}
	found := append([]string{"the file has no requests (read as " + r.format + ")"}, r.tally.Notes()...)
	return fault.Inputf("%s: %s", r.path, strings.Join(found, "; "))
}

func (r *textReader) parse(line []byte) error {
	switch comment := textfile.IsComment(line); {
	case r.line < r.start || len(bytes.TrimSpace(line)) == 0:
		return emptyRow
	case comment && r.directive != nil:
		return r.directive(line)
	case comment && r.requests > 0: // it might be an object such as #42
		return skip("skipped as a comment")
	case comment:
		return emptyRow
	}
	row, err := r.split(line)
	if err != nil {
		return err
	}
	for ; r.entered < len(row); r.entered++ {
		r.enter(r.entered, string(row[r.entered]))
	}
	return r.request(row)
}

func (r *textReader) request(row [][]byte) (err error) {
	e := Entry{Client: r.cell(row, nodeRole), Object: r.cell(row, objectRole)}
	if len(e.Object) == 0 {
		return noObject
	}
	if slices.ContainsFunc(e.Client, func(b byte) bool { return b >= utf8.RuneSelf }) {
		r.client = append(r.client[:0], textfile.Name(string(e.Client))...) // as a topology spells it
		e.Client = r.client
	}
	repeats := int64(1)
	if count := r.cell(row, repeatRole); len(count) > 0 {
		repeats, _ = r.repeats.parse(count)
	}
	if repeats == 0 {
		return badRepeat
	} else if repeats > maxRepeat {
		return fmt.Errorf("read as %s, the line stands for %d requests, and the limit is %d", r.format, repeats, maxRepeat)
	}
	if r.timed {
		if e.Time, err = r.clock.since(r.cell(row, timeRole)); err != nil {
			return err
		}
	}
	size, ok := r.sizes.parse(r.cell(row, sizeRole))
	if !ok {
		r.tally.Add(r.line, "request", "kept without a size, since it is not a number of bytes")
	}
	e.Size = size
	r.entry, r.left = e, repeats
	return nil
}
