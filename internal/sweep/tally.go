package sweep

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/output/report"
	"decider/internal/output/results"
)

// maxFailures is how many failed runs are told of in full.
const maxFailures = 20

var errInterrupted = errors.New("interrupted")

// interrupted says why ctx has ended, if it has.
func interrupted(ctx context.Context) error {
	if cause := context.Cause(ctx); cause == nil || errors.As(cause, &fatal{}) {
		return cause
	}
	return errInterrupted
}

// fatal is a failure that the other runs would meet too, such as a full disk.
type fatal struct{ error }

func (f fatal) Unwrap() error { return f.error }

// tally collects the runs' ends. It is safe for concurrent use.
type tally struct {
	mu       sync.Mutex
	runs     []experiment.Run
	records  []*results.Record
	errs     []error
	failures int
	progress *progress
	// emit, if set, gets each record once all before it have ended.
	emit    func(results.Record)
	emitted int
}

func newTally(runs []experiment.Run, p *progress, emit func(results.Record)) *tally {
	return &tally{runs: runs, records: make([]*results.Record, len(runs)), errs: make([]error, len(runs)), progress: p, emit: emit}
}

func (t *tally) end(ctx context.Context, i int, record results.Record, err error) {
	if err != nil && ctx.Err() != nil {
		return // it was cut short, and did not fail
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if err == nil {
		t.records[i] = &record
	} else {
		t.errs[i] = fmt.Errorf("%s: %w", describe(t.runs[i]), err)
		t.failures++
		if t.failures <= maxFailures {
			t.progress.say("failed: " + t.errs[i].Error())
		}
	}
	t.progress.step()
	t.flush()
}

func (t *tally) flush() {
	for ; t.emitted < len(t.runs) && (t.records[t.emitted] != nil || t.errs[t.emitted] != nil); t.emitted++ {
		if r := t.records[t.emitted]; r != nil && t.emit != nil {
			t.progress.aside(func() { t.emit(*r) })
		}
	}
}

// outcome returns the finished runs, or none if the sweep was cut short. Failures
// count as bad input only if they all were.
func (t *tally) outcome(ctx context.Context) ([]results.Record, error) {
	var records []results.Record
	var first string
	errorf := fault.Inputf
	for i, err := range t.errs {
		if t.records[i] != nil {
			records = append(records, *t.records[i])
		}
		if err != nil && first == "" {
			first, _, _ = strings.Cut(err.Error(), "\n")
		}
		if err != nil && !fault.IsInput(err) {
			errorf = fmt.Errorf
		}
	}
	if err := interrupted(ctx); err != nil {
		if strings.Contains(err.Error(), "\n") {
			err = fmt.Errorf("%w\nstopped", err)
		}
		return nil, fmt.Errorf("%w, with %d of %d runs finished", err, len(records), len(t.runs))
	}
	if t.failures > 0 {
		return records, errorf("%d of %d runs failed; the first was %s", t.failures, len(t.runs), first)
	}
	return records, nil
}

func describe(run experiment.Run) string {
	name := fmt.Sprintf("%s on %s, seed %d", run.Strategy.Label, run.Engine, run.Seed)
	if len(run.Swept) > 0 {
		name += ", " + report.Point(run.Swept)
	}
	return name
}
