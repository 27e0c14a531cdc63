package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/session"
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
	*runner
	runs    []experiment.Run
	entries []results.Entry
	hashes  results.Fingerprinter
}

// Prepare finds bad input and sets up the engines. It touches no folder.
func Prepare(ctx context.Context, runs []experiment.Run, o Options) (*Sweep, error) {
	s := &Sweep{runner: newRunner(o), runs: runs}
	if err := s.prepare(ctx, runs); err != nil {
		return nil, err
	}
	named := map[string]bool{}
	for _, run := range runs {
		entry, err := s.entry(run)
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

// warnOfTextFiles finds parameters that name a file without being declared to.
func (s *Sweep) warnOfTextFiles(strategy experiment.Strategy) {
	for name, value := range strategy.Params {
		path, _ := value.(string)
		if !strings.ContainsAny(path, "./") || slices.Contains(strategy.Files, path) {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			s.warn(fmt.Sprintf("strategy %s: parameter %s names a file, but a change in that file will not make stored runs stale; "+
				"if the strategy reads it, give the field the type decisions.File", strategy.Name, name))
		}
	}
}

// entry counts in the switches that should leave results as they are: whoever sets
// one wants to see that for themselves, not to be handed the stored run.
func (s *Sweep) entry(run experiment.Run) (results.Entry, error) {
	var engine any = ns3Variables()
	if !run.IsScenario() {
		engine = s.engines[run.Engine].Version()
	}
	fingerprint, err := s.hashes.Of(run, engine, s.Session.Lockstep, s.Session.StockTimers)
	return results.Entry{Name: results.Name(run), Fingerprint: fingerprint}, err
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
	t := newTally(s.runs, s.progress, func(r results.Record) {
		if how.Emit == nil {
			return
		}
		if err := how.Emit(r); err != nil {
			stop(fatal{err})
		}
	})
	var missing []int
	for i, r := range stored {
		if t.records[i] = r; r == nil {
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
	s.start(len(missing))
	if how.Slurm && len(missing) > 0 {
		if err := s.onSlurm(ctx, folder, how, missing, t); err != nil {
			s.finish()
			return nil, fmt.Errorf("%w%s", err, resumeHint)
		}
	} else {
		s.parallel(ctx, len(missing), func(k int) {
			i := missing[k]
			record, err := s.performInto(ctx, folder, s.runs[i], s.entries[i], i, how.Needs)
			if errors.As(err, &fatal{}) {
				stop(err)
			}
			t.end(ctx, i, record, err)
		})
	}
	s.finish()
	records, err := t.outcome(ctx)
	s.warnOfIdleSeeds(records)
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("%w%s", err, resumeHint)
	}
	return records, err
}

const resumeHint = "; finished runs are kept, and the same command resumes"

// performInto does one run and stores it, its record last: that thus never stands
// beside half a log, or half of the run's files.
func (s *Sweep) performInto(ctx context.Context, folder *results.Folder, run experiment.Run, entry results.Entry, order int, needs results.Needs) (results.Record, error) {
	out, err := folder.NewOutputs(entry.Name, needs.Log)
	if err != nil {
		return results.Record{}, fatal{err}
	}
	defer out.Discard()
	taps := session.Taps{Log: out.Log(), Folder: out.Folder, Contents: needs.Contents}
	var read map[string]string
	record, err := s.perform(run, taps, func(taps session.Taps) (result *metrics.Result, err error) {
		if !run.IsScenario() {
			return s.simulate(ctx, run, taps)
		}
		result, read, err = s.performScenario(ctx, run, out, taps)
		return result, err
	})
	if err := out.LogErr(); err != nil {
		return record, fatal{err}
	}
	if err != nil && ctx.Err() == nil {
		if dir := out.KeepFailed(); dir != "" {
			err = fmt.Errorf("%w\nits files are in %s", err, dir)
		}
	}
	if err != nil {
		return record, err
	}
	if _, err := s.entry(run); err != nil {
		return record, fatal{err}
	}
	if err := out.Commit(); err != nil {
		return record, fatal{err}
	}
	record.Read, record.Order = read, order
	record, err = folder.Save(entry, record)
	if errors.As(err, new(*json.UnsupportedValueError)) {
		return record, err // a NaN is this run's fault alone
	}
	if err != nil {
		return record, fatal{err}
	}
	return record, nil
}
