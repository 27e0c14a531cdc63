// Package sweep performs an experiment's runs: in parallel on this machine or as
// Slurm tasks, with or without a results folder.
package sweep

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/output/report"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/world"
)

// Options say how runs are performed.
type Options struct {
	// Jobs is how many go at once. 0 means one for each core, or no cap under Slurm.
	Jobs    int
	Session session.Options
	// Stderr gets progress and warnings. It may be nil.
	Stderr io.Writer
}

// engine is what a sweep needs of a session.Engine.
type engine interface {
	Version() string
	Run(context.Context, *model.World, experiment.Run, session.Taps) (*metrics.Result, error)
}

// runner holds what the runs of one sweep share.
type runner struct {
	Options
	*progress
	engines map[string]engine
}

func newRunner(o Options) *runner {
	if o.Stderr == nil {
		o.Stderr = io.Discard
	}
	if o.Session.Progress == nil {
		o.Session.Progress = o.Stderr
	}
	return &runner{o, newProgress(o.Stderr), map[string]engine{}}
}

// Run performs runs in parallel and stores nothing. It returns their records in
// order, with summaries and time series but no nodes or links. Runs that fail do
// not stop the others; they are left out, and the error names them.
func Run(ctx context.Context, runs []experiment.Run, o Options) ([]results.Record, error) {
	r := newRunner(o)
	if err := r.prepare(ctx, runs); err != nil {
		return nil, err
	}
	t := newTally(runs, r.progress, nil)
	r.start(len(runs))
	r.parallel(ctx, len(runs), func(i int) {
		record, err := r.perform(runs[i], session.Taps{}, func(taps session.Taps) (*metrics.Result, error) { return r.simulate(ctx, runs[i], taps) })
		record.Order, record.Result.Nodes, record.Result.Links = i, nil, nil
		t.end(ctx, i, record, err)
	})
	r.finish()
	return t.outcome(ctx)
}

// parallel calls do for 0 to n-1, starting them in order, until ctx ends.
func (r *runner) parallel(ctx context.Context, n int, do func(int)) {
	jobs := r.Jobs
	if jobs <= 0 {
		jobs = runtime.GOMAXPROCS(0)
	}
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(jobs, n) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < n && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	workers.Wait()
}

// prepare finds bad input, and only then sets up the engines, which may mean
// compiling.
func (r *runner) prepare(ctx context.Context, runs []experiment.Run) error {
	if err := r.check(ctx, runs); err != nil {
		return err
	}
	for _, run := range runs {
		if err := r.setUp(ctx, run); err != nil {
			return err
		}
	}
	return nil
}

func (r *runner) setUp(ctx context.Context, run experiment.Run) error {
	name := run.Engine
	if run.IsScenario() || r.engines[name] != nil {
		return nil
	}
	e, err := session.Prepare(ctx, name, r.Session)
	if err != nil {
		return err
	}
	r.engines[name] = e
	return nil
}

// check builds one world for each set of settings. They are dropped again, so
// that a sweep's memory does not grow with its length.
func (r *runner) check(ctx context.Context, runs []experiment.Run) error {
	var firsts []experiment.Run
	seen := map[string]bool{}
	for _, run := range runs {
		if id := fmt.Sprint(run.Settings); !seen[id] && !run.IsScenario() {
			seen[id] = true
			firsts = append(firsts, run)
		}
	}
	errs := make([]error, len(firsts))
	checking, stop := context.WithCancel(ctx)
	defer stop()
	// Under Slurm, Jobs counts the cluster's tasks and not this machine's.
	here := *r
	here.Jobs = min(r.Jobs, runtime.GOMAXPROCS(0))
	here.parallel(checking, len(firsts), func(i int) {
		if _, errs[i] = r.build(firsts[i]); errs[i] != nil {
			stop()
		}
	})
	for i, err := range errs {
		if err != nil && len(firsts[i].Swept) > 0 {
			return fmt.Errorf("at %s: %w", report.Point(firsts[i].Swept), err)
		}
		if err != nil {
			return err
		}
	}
	return interrupted(ctx)
}

func (r *runner) build(run experiment.Run) (*model.World, error) {
	built, warnings, err := world.Build(run)
	for _, w := range warnings {
		r.warn(w)
	}
	return built, err
}

// simulate does a run in a world that we build.
func (r *runner) simulate(ctx context.Context, run experiment.Run, taps session.Taps) (*metrics.Result, error) {
	built, err := r.build(run)
	if err != nil {
		return nil, err
	}
	return r.engines[run.Engine].Run(ctx, built, run, taps)
}

// perform makes the record of a run, with the warnings that it gives.
func (r *runner) perform(run experiment.Run, taps session.Taps, do func(session.Taps) (*metrics.Result, error)) (results.Record, error) {
	var warnings []string
	taps.Warn = func(message string) {
		r.warn(message)
		if len(warnings) < results.MaxWarnings && !slices.Contains(warnings, message) {
			warnings = append(warnings, message)
		}
	}
	began := time.Now()
	result, err := do(taps)
	if err != nil {
		return results.Record{}, err
	}
	version := session.ScenarioVersion
	if !run.IsScenario() {
		version = r.engines[run.Engine].Version()
	}
	return results.Record{
		Format: results.FormatVersion, Run: run, ToolVersion: model.Version, EngineVersion: version,
		WallSeconds: time.Since(began).Seconds(), Warnings: warnings, HasContents: taps.Contents, Result: *result,
	}, nil
}

// warnOf repeats the warnings of a run that was performed earlier, or elsewhere.
func (r *runner) warnOf(record results.Record) {
	for _, w := range record.Warnings {
		r.warn(w)
	}
}
