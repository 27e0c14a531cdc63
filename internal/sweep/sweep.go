package sweep

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/output/results"
	"decider/internal/sweep/slurm"
)

// Storage says how a Sweep's runs are kept, and where they run.
type Storage struct {
	results.Needs
	// Slurm runs them as job arrays, submitted with the options in Sbatch.
	Slurm  bool
	Sbatch []string
	// Emit, if set, gets each finished run as soon as those before it have ended.
	// An error from it stops the sweep.
	Emit func(results.Record) error
}

// Sweep is a checked set of runs, whose results go to a folder.
type Sweep struct {
	*Runner
	runs    []experiment.Run
	entries []results.Entry
}

// Prepare finds bad input and sets up the engines. It touches no folder.
func Prepare(ctx context.Context, runs []experiment.Run, o Options) (*Sweep, error) {
	s := &Sweep{Runner: NewRunner(o), runs: runs}
	if err := s.prepare(ctx, runs); err != nil {
		return nil, err
	}
	named := map[string]bool{}
	for _, run := range runs {
		entry, err := s.entry(ctx, run)
		if err != nil {
			return nil, err
		}
		s.warnOfTextFiles(run.Strategy)
		if named[entry.Name] {
			return nil, fault.Inputf("the experiment asks twice for %s", describe(run))
		}
		named[entry.Name] = true
		s.entries = append(s.entries, entry)
	}
	return s, nil
}

// Run performs runs in parallel and stores nothing. It returns their records in
// order, with summaries and time series but no nodes or links. Runs that fail do
// not stop the others; they are left out, and the error names them.
func Run(ctx context.Context, runs []experiment.Run, o Options) ([]results.Record, error) {
	r := NewRunner(o)
	if err := r.prepare(ctx, runs); err != nil {
		return nil, err
	}
	t := newTally(runs, r.progress, nil)
	r.start(len(runs))
	// The tally hears of failures, and sees an interruption.
	_ = r.Each(ctx, len(runs), func(ctx context.Context, i int) error {
		record, err := r.Perform(ctx, Job{Run: runs[i]})
		record.Order, record.Result.Nodes, record.Result.Links = i, nil, nil
		t.end(ctx, i, record, err)
		return nil
	})
	r.finish()
	return t.outcome(ctx)
}

// Run performs the runs that folder lacks, and returns all that have finished, in
// order. Runs that fail do not stop the others, and the error names them. If the
// sweep itself is stopped, it returns no records.
func (s *Sweep) Run(ctx context.Context, folder *results.Folder, how Storage) ([]results.Record, error) {
	if err := slurm.CancelAbandoned(ctx, filepath.Join(folder.Dir, slurmDir), s.say); err != nil {
		return nil, err
	}
	stored, err := folder.Begin(s.entries, how.Needs, &s.hashes)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var seeds seedCheck
	t := newTally(s.runs, s.progress, func(r results.Record) {
		if err := seeds.add(r); err != nil {
			stop(err)
			return
		}
		if how.Emit == nil {
			return
		}
		if err := how.Emit(r); err != nil {
			stop(fatal{err})
		}
	})
	var missing []int
	for i, r := range stored {
		t.records[i] = r
		if r == nil {
			missing = append(missing, i)
		} else {
			r.Run = s.runs[i] // equal, and its settings are shared with other runs
			s.warnOf(*r)
		}
	}
	if len(missing) < len(stored) {
		s.say(fmt.Sprintf("Reusing %d of %d runs from %s.", len(stored)-len(missing), len(stored), folder.Dir))
	}
	t.flush()
	if !how.Slurm {
		s.recordAhead(ctx, folder, missing)
	}
	s.start(len(missing))
	if how.Slurm && len(missing) > 0 {
		if err := s.onSlurm(ctx, folder, how, missing, t); err != nil {
			s.finish()
			return nil, fmt.Errorf("%w%s", err, resumeHint)
		}
	} else {
		// The tally hears of failures, and sees an interruption.
		_ = s.Each(ctx, len(missing), func(ctx context.Context, k int) error {
			i := missing[k]
			record, err := s.performInto(ctx, folder, task{Run: s.runs[i], Entry: s.entries[i], Order: i, Needs: how.Needs})
			if errors.As(err, &fatal{}) {
				stop(err)
			}
			t.end(ctx, i, record, err)
			return nil
		})
	}
	s.finish()
	records, err := t.outcome(ctx)
	if warning := seeds.warning(); warning != "" && records != nil {
		s.Warn(warning)
	}
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("%w%s", err, resumeHint)
	}
	return records, err
}

const resumeHint = "; finished runs are kept, and the same command resumes"
