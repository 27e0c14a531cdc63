// Package trace streams requests from tables, logs and the field's public traces.
package trace

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"decider/internal/fault"
	"decider/internal/input/textfile"
)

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

// errUnordered stops a pass over a file that has to be sorted first.
var errUnordered = errors.New("the request is dated before an earlier one")

// Reader streams a trace in bounded memory. Its errors are input errors.
type Reader struct {
	path    string
	options Options
	format  string
	timed   bool
	content io.ReadCloser
	// read returns the next request as it is written: its time may go back.
	read func() (Entry, error)
	line int
	now  time.Duration
	// sortedStart stands in for the clock where the requests come from a sorter.
	sortedStart time.Duration
	err         error

	clock             clock
	variety           variety
	requests, skipped int
	tally             textfile.Tally
	notes             []string
	account           textfile.Account
	menu              string // the columns, for a refusal
}

// openFile detects the trace's format and layout. The options are checked ones.
func openFile(path string, o Options) (*Reader, error) {
	f, err := textfile.Unpack(path)
	if err != nil {
		return nil, err
	}
	open := openOracle
	if o.Format != formatOracle && (o.Format != "" || !isOracle(f.Head())) {
		open, err = openText, f.Decode()
	}
	if err != nil {
		return nil, err
	}
	r, err := open(f, path, o)
	if err != nil {
		_ = f.Close()
	}
	return r, err
}

// Next returns the next request, or io.EOF after the last. It skips lines that
// are no request, but a trace without any request is an error.
func (r *Reader) Next() (Entry, error) {
	e, err := r.asWritten()
	if err != nil {
		return Entry{}, err
	}
	switch {
	case e.Time >= r.now:
		r.now = e.Time
	case r.options.Order == orderFile:
		r.tally.Add(r.line, "request", "dated before an earlier line, and made at that line's time")
	default:
		return Entry{}, r.fail(errUnordered)
	}
	e.Time = r.now
	if r.options.TimeScale != 1 {
		scaled := math.Round(float64(r.now) * r.options.TimeScale)
		if scaled >= float64(maxSpan) {
			return Entry{}, r.fail(fmt.Errorf("at a time scale of %g, the request is over 100 years after the first", r.options.TimeScale))
		}
		e.Time = time.Duration(scaled)
	}
	return e, nil
}

// asWritten reads on, and refuses a trace whose objects make no sense.
func (r *Reader) asWritten() (e Entry, err error) {
	if r.err != nil {
		return Entry{}, r.err
	}
	if e, err = r.read(); err == nil {
		r.requests++
		if !r.variety.settled() {
			r.variety.add(e.Object)
		}
		if r.requests != judgedAfter {
			return e, nil
		}
	}
	if err == nil || errors.Is(err, io.EOF) {
		if doubt := r.judge(); doubt != nil {
			err = fault.Inputf("%s: %w", r.path, doubt)
		}
	}
	r.err = err
	return e, err
}

func (r *Reader) fail(err error) error {
	r.err = textfile.At(r.path, r.line, err)
	return r.err
}

// Close releases the file.
func (r *Reader) Close() error { return r.content.Close() }

// Format returns the format that the trace is read as.
func (r *Reader) Format() string { return r.format }

// Timed reports whether the trace has times. If not, every Entry.Time is 0.
func (r *Reader) Timed() bool { return r.timed }

// Start returns the time that the trace gives its earliest request, unscaled. It is known
// once Next has returned that request.
func (r *Reader) Start() time.Duration { return r.sortedStart + r.clock.first.since(instant{}) }

// Line returns the number of the line, or binary record, last read.
func (r *Reader) Line() int { return r.line }

// Skipped counts the lines so far that were no request, other than blank ones,
// the header and what stands above it.
func (r *Reader) Skipped() int { return r.skipped }

// Notes say what was skipped or changed. They are complete after io.EOF.
func (r *Reader) Notes() []string {
	return slices.Concat(r.notes, r.tally.Notes(), textfile.Notes(r.content))
}

// Account says what became of each column. It is complete after io.EOF.
func (r *Reader) Account() textfile.Account {
	a := r.account
	if r.clock.guess != "" {
		a.Assumed = append(slices.Clip(a.Assumed), r.clock.guess)
	}
	return a
}
