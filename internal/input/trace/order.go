package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"decider/internal/fault"
	"decider/internal/input/textfile"
	"decider/internal/input/units"
)

// lookAhead is how many requests past those in use are checked for their order.
// It keeps a short run on a huge trace short.
const lookAhead = 1_000_000

// Source is a trace whose order is settled. Any number of readers may use it at once.
type Source struct {
	// Notes add to a reader's what was found beyond the requests that were used.
	Notes []string

	path    string
	options Options
	sorted  *sorter // nil if the file is read as it stands
	summary Reader  // what the pass that sorted it found
}

// Survey lets pass read as much of the trace as it needs, in order of time. If
// the file turns out to be in another order, it is sorted and pass starts anew.
func Survey(ctx context.Context, path string, o Options, pass func(*Reader) error) (*Source, error) {
	o, err := o.checked()
	if err != nil {
		return nil, err
	}
	s := &Source{path: path, options: o}
	err = s.with(func(r *Reader) error {
		if err := pass(r); err != nil {
			return err
		}
		return s.checkRest(ctx, r)
	})
	if errors.Is(err, errUnordered) {
		if info, failed := os.Stat(path); failed == nil && !info.Mode().IsRegular() {
			return nil, fmt.Errorf("%w, and a pipe cannot be read again to sort it; save it as a file, or give %s", err, flag("order", orderFile))
		}
		if err = s.with(func(r *Reader) error { return s.sort(ctx, r, newSorter(runSize)) }); err == nil {
			err = s.with(pass)
		}
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// Open reads the trace from its first request.
func (s *Source) Open() (*Reader, error) {
	if s.sorted == nil {
		return openFile(s.path, s.options)
	}
	r, m := s.summary, s.sorted.merge()
	r.read = func() (e Entry, err error) {
		e, r.line, err = m.next()
		return e, err
	}
	return &r, nil
}

func (s *Source) with(use func(*Reader) error) error {
	r, err := s.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	return use(r)
}

// checkRest reads on, since a later line may hold an earlier request, or show
// that the reading is implausible.
func (s *Source) checkRest(ctx context.Context, r *Reader) error {
	r.options.TimeScale = 1
	ordered := r.timed && r.options.Order != orderFile
	for n := 0; ctx.Err() == nil && (ordered || r.variety.guess != "" && !r.variety.settled()); n++ {
		if n == lookAhead && r.options.Order != orderTime {
			s.Notes = append(s.Notes, fmt.Sprintf("only the first %d requests were checked to be in order of time; to check all, give %s",
				r.requests, flag("order", orderTime)))
			break
		}
		judged := r.variety.judged
		switch _, err := r.Next(); {
		case err == nil:
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, errUnordered), r.variety.judged != judged, r.options.Order == orderTime:
			return err
		default:
			s.Notes = append(s.Notes, fmt.Sprintf("beyond the requests in use, the trace cannot be read: %v", err))
			return nil
		}
	}
	return ctx.Err()
}

func (s *Source) sort(ctx context.Context, r *Reader, sorted *sorter) error {
	var latest, furthest time.Duration
	var early, furthestLine int
	for ctx.Err() == nil {
		e, err := r.asWritten()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = sorted.add(e, r.line)
		}
		if err != nil {
			return err
		}
		latest = max(latest, e.Time)
		if e.Time < latest {
			early++
		}
		if latest-e.Time > furthest {
			furthest, furthestLine = latest-e.Time, r.line
		}
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case latest-sorted.earliest >= maxSpan:
		return fault.Inputf("%s:%d: the request is over 100 years before another; is the time unit right?", s.path, furthestLine)
	case r.clock.dayless && furthest > 12*time.Hour && r.options.Order != orderTime:
		return fault.Inputf("%s:%d: the time goes back by over 12 hours and has no date, so it may have passed midnight; add the date, or if all is one day give %s",
			s.path, furthestLine, flag("order", orderTime))
	}
	note := fmt.Sprintf("the trace was sorted by time: %s stood after a later one, by up to %s (line %d)",
		textfile.Count(early, "request"), units.FormatDuration(furthest), furthestLine)
	s.sorted, s.summary = sorted, Reader{
		path: s.path, options: s.options, format: r.format, timed: true, content: io.NopCloser(nil), sortedStart: r.Start() + sorted.earliest,
		variety: variety{judged: true}, skipped: r.skipped, notes: append(r.Notes(), note), account: r.Account(),
	}
	return sorted.finish()
}
