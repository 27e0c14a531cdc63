// Package session carries out one run: it joins a strategy, the core and an engine,
// and sees to it that whatever goes wrong ends that run alone.
package session

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"decider/decisions"
	"decider/internal/engine"
	"decider/internal/engine/goengine"
	"decider/internal/engine/toolchain"
	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/output/decisionlog"
)

// DefaultDeadline is far beyond any wait of a healthy run.
const DefaultDeadline = 30 * time.Second

// Options apply to all of an engine's runs.
type Options struct {
	Lockstep bool
	// StockTimers leaves ndnSIM's timer defect as it is.
	StockTimers bool
	// NoSpeedups turns off all that makes ndnSIM itself, or the waiting for answers, faster.
	NoSpeedups bool `json:",omitempty"`
	// Native runs ndnSIM's own LRU in place of the strategy, as a yardstick.
	Native bool
	// Deadline bounds each wait for a simulator and each call of a strategy. 0 lifts it.
	Deadline time.Duration
	// NdnSIM names ndnSIM's folder.
	NdnSIM string
	// Progress hears of compiling.
	Progress io.Writer
	// Either of these is the standard input of every scenario that we start.
	Input     *Input `json:"-"`
	InputText []byte `json:",omitempty"`
}

// Taps take the details of one run. Each may be left out.
type Taps struct {
	// Log receives the decision log.
	Log io.Writer
	// OnRequestEnd hears of each request, by its number. A time-out has delay -1.
	OnRequestEnd func(serial uint32, delay time.Duration)
	// Folder makes the folder for the strategy's own files. Without it they are thrown away.
	Folder func() (string, error)
	// Warn hears what the user should know.
	Warn func(message string)
	// Contents asks for the stores' final contents.
	Contents bool
	// Trainer answers for the strategy's agent.
	Trainer model.Trainer
}

// Engine is ready to run. It is safe for concurrent use.
type Engine struct {
	name    string
	options Options
	version string
	program string // the C++ world; empty for the Go engine
}

// Prepare finds an engine's simulator, and compiles our C++ on first use.
func Prepare(ctx context.Context, name string, o Options) (*Engine, error) {
	if name == "go" {
		return &Engine{name: name, options: o, version: "decider " + model.Version}, nil
	}
	build, err := toolchain.Ready(ctx, name, o.NdnSIM, o.Progress)
	if err != nil {
		return nil, err
	}
	if why := build.Findings().NoWorlds; why != "" {
		return nil, fault.Inputf("the ndnSIM of %s cannot be the ndnsim engine, because %s; name an unedited one with --ndnsim", build.Library, why)
	}
	return &Engine{name: name, options: o, version: build.Version + ", " + filepath.Base(build.Dir), program: build.World()}, nil
}

// Version names the simulator and our build for it, so it changes when either is rebuilt.
func (e *Engine) Version() string { return e.version }

// Run runs one strategy in a world that we build.
func (e *Engine) Run(ctx context.Context, world *model.World, run experiment.Run, taps Taps) (*metrics.Result, error) {
	return decide(ctx, model.Setup{World: world, Eviction: run.Strategy.Eviction}, run, taps, e.options.Deadline, func(core engine.Core) (*metrics.Result, error) {
		if e.program == "" {
			return supervise(ctx, core, e.options.Deadline, func(ctx context.Context) (*metrics.Result, error) { return goengine.Run(ctx, core) })
		}
		return e.cosimulate(ctx, core)
	})
}

// decide starts a core for the run's strategy, and lets drive move its packets.
func decide(ctx context.Context, setup model.Setup, run experiment.Run, taps Taps, deadline time.Duration,
	drive func(engine.Core) (*metrics.Result, error),
) (*metrics.Result, error) {
	spec, err := decisions.Lookup(run.Strategy.Name)
	if err != nil {
		return nil, err
	}
	strategy, err := spec.Configure(run.Strategy.Params)
	if err != nil {
		return nil, err
	}
	if setup.Scenario != nil {
		if err := measureScenario(setup.World, run); err != nil {
			return nil, err
		}
	}
	setup.Label, setup.EvictionParams = run.Strategy.Label, run.Strategy.EvictionParams
	setup.OnRequestEnd, setup.Folder, setup.Warn, setup.Contents = taps.OnRequestEnd, taps.Folder, taps.Warn, taps.Contents
	setup.Trainer = taps.Trainer
	if setup.Folder == nil {
		dir := filepath.Join(os.TempDir(), "decider-files-"+rand.Text())
		setup.Folder = func() (string, error) { return dir, os.MkdirAll(dir, 0o700) }
		defer func() { _ = os.RemoveAll(dir) }()
	}

	var core engine.Core
	var log *decisionlog.Writer
	if taps.Log != nil {
		header := decisionlog.Header{Strategy: setup.Label, Engine: run.Engine, Seed: run.Seed}
		log = decisionlog.Attach(taps.Log, header, &setup, func(object int32) string { return core.Name(object) })
	}
	core = decisions.NewCore(setup, strategy)

	result, err := supervise(ctx, core, deadline, func(context.Context) (*metrics.Result, error) { return nil, core.Start() })
	if err == nil {
		result, err = drive(core)
	}
	if log != nil {
		err = errors.Join(err, log.Close(err == nil))
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// measureScenario gives a scenario's world what a world that we build has from its settings.
func measureScenario(world *model.World, run experiment.Run) error {
	measure, warmup, err := run.Measure()
	world.Warmup = warmup.Time
	world.Measure = model.Measure{Skip: warmup.Requests, Ignore: measure.Ignore, Groups: measure.Groups}
	return err
}
