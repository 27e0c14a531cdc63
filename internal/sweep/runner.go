// Package sweep performs runs: one at a time, in parallel on this machine or as Slurm
// tasks, with or without a results folder. Every run goes through Runner.Perform.
package sweep

import (
	"cmp"
	"context"
	"io"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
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

// Runner performs runs. It prepares each engine once, and says each warning once. It is
// safe for concurrent use.
type Runner struct {
	Options
	*progress
	hashes results.Fingerprinter

	preparing sync.Mutex
	engines   map[string]*session.Engine

	wanted     wants
	recordings recordings
}

// NewRunner returns a runner that has prepared no engine yet.
func NewRunner(o Options) *Runner {
	o.Stderr = cmp.Or(o.Stderr, io.Discard)
	o.Session.Progress = cmp.Or(o.Session.Progress, o.Stderr)
	return &Runner{Options: o, progress: newProgress(o.Stderr), engines: map[string]*session.Engine{}}
}

// Job is a run to perform. Given only that, the runner builds the run's world, or starts
// its scenario in a working folder of its own.
type Job struct {
	Run experiment.Run
	// Taps take the details. Their Warn is the runner's to set.
	Taps session.Taps
	// Outputs, if set, takes the run's log and files.
	Outputs *results.Outputs

	// World stands in for the world that the run describes.
	World *model.World
	// Program is a scenario to start as it is, and Client one that has connected.
	Program *session.Program
	Client  *session.Client
	// Greet sees a scenario that has said hello. It may refuse it, or change the run.
	Greet func(session.Client, *experiment.Run) error

	runNumber *uint64
	// folder keeps the twins of a study, and env adds to a scenario's environment.
	folder    *results.Folder
	env       []string
	simulator string
}

// Perform does one run, and returns its whole record.
func (r *Runner) Perform(ctx context.Context, job Job) (results.Record, error) {
	if err := context.Cause(ctx); err != nil {
		return results.Record{}, err
	}
	record := results.Record{
		Format: results.FormatVersion, ToolVersion: model.Version,
		HasContents: job.Taps.Contents,
	}
	job.Taps.Warn = func(message string) {
		r.Warn(message)
		if len(record.Warnings) < results.MaxWarnings && !slices.Contains(record.Warnings, message) {
			record.Warnings = append(record.Warnings, message)
		}
	}
	if job.Outputs != nil {
		job.Taps.Log, job.Taps.Folder = job.Outputs.Log(), job.Outputs.Folder
	}

	began := time.Now()
	var result *metrics.Result
	var err error
	switch {
	case job.Client != nil:
		result, err = job.talk(ctx, *job.Client)
	case job.Program != nil:
		result, err = r.launch(ctx, &job)
	case job.Run.OnTwin():
		result, err = r.onTwin(ctx, &job, &record)
	case job.Run.IsScenario():
		result, record.Read, err = r.launchStaged(ctx, &job)
	default:
		result, record.EngineVersion, err = r.simulate(ctx, job)
	}
	if err != nil {
		return results.Record{}, err
	}
	record.Run, record.RunNumber = job.Run, job.runNumber
	record.EngineVersion = cmp.Or(record.EngineVersion, job.simulator)
	record.Result, record.WallSeconds = *result, time.Since(began).Seconds()
	return record, nil
}

// simulate does a run in a world that we build.
func (r *Runner) simulate(ctx context.Context, job Job) (result *metrics.Result, engineVersion string, err error) {
	if job.World == nil {
		if job.World, err = r.build(job.Run); err != nil {
			return nil, "", err
		}
	}
	engine, err := r.Engine(ctx, job.Run.Engine)
	if err != nil {
		return nil, "", err
	}
	result, err = engine.Run(ctx, job.World, job.Run, job.Taps)
	return result, engine.Version(), err
}

func (r *Runner) build(run experiment.Run) (*model.World, error) {
	built, warnings, err := world.Build(run)
	for _, w := range warnings {
		r.Warn(w)
	}
	return built, err
}

// launch is the one place where a user's program is started.
func (r *Runner) launch(ctx context.Context, job *Job) (*metrics.Result, error) {
	program := *job.Program
	program.Warn, program.Env = job.Taps.Warn, slices.Concat(program.Env, job.env)
	return session.Launch(ctx, program, r.Session, func(c session.Client) (*metrics.Result, error) { return job.talk(ctx, c) })
}

func (job *Job) talk(ctx context.Context, c session.Client) (*metrics.Result, error) {
	if number, told := c.RunNumber(); told {
		job.runNumber = &number
	}
	job.simulator = c.Simulator()
	if job.Greet != nil {
		if err := job.Greet(c, &job.Run); err != nil {
			return nil, err
		}
	}
	return c.Decide(ctx, job.Run, job.Taps)
}

// Engine returns an engine by its name. The first call may compile it.
func (r *Runner) Engine(ctx context.Context, name string) (*session.Engine, error) {
	r.preparing.Lock()
	defer r.preparing.Unlock()
	if r.engines[name] == nil {
		engine, err := session.Prepare(ctx, name, r.Session)
		if err != nil {
			return nil, err
		}
		r.engines[name] = engine
	}
	return r.engines[name], nil
}

// Each calls do for 0 to n-1, Jobs at a time and starting them in order, until one fails
// or ctx ends.
func (o Options) Each(ctx context.Context, n int, do func(ctx context.Context, i int) error) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(o.Jobs, runtime.GOMAXPROCS(0)))
	for i := 0; i < n && running.Err() == nil; i++ {
		group.Go(func() error {
			// It may have ended while this call waited for its turn.
			if err := context.Cause(running); err != nil {
				return err
			}
			return do(running, i)
		})
	}
	return cmp.Or(group.Wait(), context.Cause(ctx))
}

// warnOf repeats the warnings of a run that was performed earlier, or elsewhere.
func (r *Runner) warnOf(record results.Record) {
	for _, w := range record.Warnings {
		r.Warn(w)
	}
}
