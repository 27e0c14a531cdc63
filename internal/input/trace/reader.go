// Package trace streams requests from tables and from web and proxy logs.
package trace

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// The formats.
const (
	formatCSV        = "csv"
	formatTSV        = "tsv"
	formatIDs        = "ids"
	formatTimeIDSize = "time-id-size"
	formatCLF        = "clf"
	formatSquid      = "squid"
)

// The start of a file decides its format and layout.
const (
	headSize  = 256 << 10
	headLines = 1000
)

// Formats lists the values of Options.Format.
func Formats() []string {
	return []string{formatCSV, formatTSV, formatIDs, formatTimeIDSize, formatCLF, formatSquid, formatOracle}
}

// Options say how to read a trace. All may be left out.
type Options struct {
	// Format is one of Formats, or empty to detect it from the content.
	Format string
	// Columns maps "time", "node" (or "client"), "object" or "size" to a column's
	// title, to its number from 1, or to "none".
	Columns map[string]string
	// TimeUnit is that of numeric times. 0 means what the header says, or seconds.
	TimeUnit time.Duration
	// DateOrder is "dmy" or "mdy", for dates such as 01/02/2024.
	DateOrder string
}

// Entry is one request.
type Entry struct {
	// Time counts from the first request, and never goes back.
	Time time.Duration
	// Client and Object are valid until the next call of Next. Client is empty if
	// the trace names none.
	Client, Object []byte
	// Size is in bytes, and 0 if it is not given.
	Size int64
}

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

// Reader streams a trace in bounded memory.
type Reader struct {
	path   string
	text   io.ReadCloser
	lines  *textfile.Lines
	format string
	cut    func(line []byte) (cells, error)
	start  int // the first line below any title and header
	timed  bool
	clock  clock
	sizes  sizes
	client []byte

	records *oracle

	requests, skipped int
	tally             textfile.Tally
	notes             []string
	err               error
}

// Open detects the trace's format and layout. Its errors and those of Next are
// input errors.
func Open(path string, o Options) (*Reader, error) {
	o, err := o.checked()
	if err != nil {
		return nil, err
	}
	raw, err := textfile.Unpack(path)
	if err != nil {
		return nil, err
	}
	if o.Format == formatOracle || o.Format == "" && isOracle(raw.Head()) {
		return openOracle(raw, path, o), nil
	}
	text, err := raw.Text()
	if err != nil {
		return nil, err
	}
	r, err := newReader(text, path, o)
	if err != nil {
		_ = text.Close()
	}
	return r, err
}

func newReader(text io.ReadCloser, path string, o Options) (*Reader, error) {
	o, err := o.checked()
	if err != nil {
		return nil, err
	}
	head, all, err := textfile.Head(text, path, headSize)
	if err != nil {
		return nil, err
	}
	head = head[:min(len(head), headLines)]
	r := &Reader{path: path, text: text, lines: textfile.NewLines(all, path), format: o.Format, timed: true}
	r.clock.unit, r.clock.order, r.sizes.unit = o.TimeUnit, o.DateOrder, 1
	if r.format == "" && len(o.Columns) == 0 {
		r.format = detectLog(head)
	}
	switch r.format {
	case formatCLF:
		r.cut, r.clock.dates = cutCLF, true
	case formatSquid:
		r.cut, r.clock.mark = cutSquid, '.'
	default:
		if err := r.openTable(head, o.Columns); err != nil {
			return nil, fault.Inputf("%s: %w", path, err)
		}
	}
	return r, nil
}

func (o Options) checked() (Options, error) {
	o.Format, o.DateOrder = strings.ToLower(o.Format), strings.ToLower(o.DateOrder)
	orders := []string{dayFirst, monthFirst}
	switch {
	case o.Format != "" && !slices.Contains(Formats(), o.Format):
		return o, fault.Unknown("trace format", o.Format, Formats())
	case o.DateOrder != "" && !slices.Contains(orders, o.DateOrder):
		return o, fault.Inputf("the date order is %s or %s, not %q", dayFirst, monthFirst, o.DateOrder)
	case o.TimeUnit < 0:
		return o, fault.Inputf("the time unit is negative")
	case len(o.Columns) > 0 && slices.Contains([]string{formatCLF, formatSquid, formatIDs, formatOracle}, o.Format):
		return o, fault.Inputf("the format %s has no columns to choose", o.Format)
	}
	if column, ok := o.Columns["client"]; ok {
		if _, both := o.Columns["node"]; both {
			return o, fault.Inputf("the column client is another word for node; give one of them")
		}
		o.Columns = maps.Clone(o.Columns)
		o.Columns["node"] = column
		delete(o.Columns, "client")
	}
	for _, name := range slices.Sorted(maps.Keys(o.Columns)) {
		if !slices.Contains(roleNames[:], name) {
			return o, fault.Unknown("trace column", name, roleNames[:])
		}
	}
	return o, nil
}

// Next returns the next request, or io.EOF after the last. It skips lines that
// are no request, but a trace without any request is an error.
func (r *Reader) Next() (Entry, error) {
	if r.records != nil {
		return r.nextRecord()
	}
	for r.err == nil && r.lines.Scan() {
		line := r.lines.Bytes()
		if r.lines.Number() < r.start || len(bytes.TrimSpace(line)) == 0 {
			continue
		}
		if textfile.IsComment(line) {
			if r.requests > 0 { // it might be an object such as #42
				r.skip("skipped as a comment")
			}
			continue
		}
		e, err := r.parse(line)
		if err == nil {
			r.requests++
			return e, nil
		}
		if why, ok := errors.AsType[skip](err); !ok {
			r.err = textfile.At(r.path, r.Line(), err)
		} else if why != emptyRow {
			r.skip(why)
		}
	}
	if r.err == nil {
		r.err = r.end()
	}
	return Entry{}, r.err
}

func (r *Reader) skip(why skip) {
	r.skipped++
	r.tally.Add(r.Line(), "line", string(why))
}

func (r *Reader) parse(line []byte) (Entry, error) {
	c, err := r.cut(line)
	if err != nil {
		return Entry{}, err
	}
	if len(c.object) == 0 {
		return Entry{}, noObject
	}
	e := Entry{Client: c.client, Object: c.object}
	if slices.ContainsFunc(c.client, func(b byte) bool { return b >= utf8.RuneSelf }) {
		r.client = append(r.client[:0], textfile.Name(string(c.client))...) // as a topology spells it
		e.Client = r.client
	}
	if r.timed {
		var wentBack bool
		if e.Time, wentBack, err = r.clock.advance(c.time); err != nil {
			return Entry{}, err
		}
		if wentBack {
			r.tally.Add(r.Line(), "request", "dated before an earlier line, and made at that line's time")
		}
	}
	var ok bool
	if e.Size, ok = r.sizes.parse(c.size); !ok {
		r.tally.Add(r.Line(), "request", "kept without a size, since it is not a number of bytes")
	}
	return e, nil
}

func (r *Reader) end() error {
	if err := r.lines.Err(); err != nil {
		return err
	}
	if r.requests > 0 {
		return io.EOF
	}
	found := append([]string{"the file has no requests (read as " + r.format + ")"}, r.tally.Notes()...)
	return fault.Inputf("%s: %s", r.path, strings.Join(found, "; "))
}

// Close releases the file.
func (r *Reader) Close() error { return r.text.Close() }

// Format returns the format that the trace is read as.
func (r *Reader) Format() string { return r.format }

// Timed reports whether the trace has times. If not, every Entry.Time is 0.
func (r *Reader) Timed() bool { return r.timed }

// Line returns the number of the line last read.
func (r *Reader) Line() int {
	if r.records != nil {
		return r.requests
	}
	return r.lines.Number()
}

// Skipped counts the lines so far that were no request, other than blank ones,
// the header and what stands above it.
func (r *Reader) Skipped() int { return r.skipped }

// Notes say what was skipped or assumed. They are complete after io.EOF.
func (r *Reader) Notes() []string {
	return slices.Concat(r.notes, r.clock.notes, r.tally.Notes(), textfile.Notes(r.text))
}
