// Package enginetest gives tests the engines that this machine has.
package enginetest

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"decider/internal/engine/toolchain"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/session"
	"decider/internal/world"
	_ "decider/strategies" // the built-in ones
)

// Simulators are the engines that need compiling.
var Simulators = []string{toolchain.NS3, toolchain.NdnSIM}

// Build returns our C++ for a simulator. Where that is not installed it skips the
// test, or fails it if DECIDER_TEST_REQUIRE lists the simulator.
func Build(tb testing.TB, name string) toolchain.Build {
	tb.Helper()
	found, err := toolchain.Find(name, "")
	if errors.Is(err, toolchain.ErrMissing) && !slices.Contains(strings.Split(os.Getenv("DECIDER_TEST_REQUIRE"), ","), name) {
		tb.Skipf("the %s engine is not tested: %v", name, err)
	}
	if err != nil {
		tb.Fatal(err)
	}
	build, err := found.Prepare(tb.Context(), nil)
	if err != nil {
		tb.Fatal(err)
	}
	return build
}

// Engine returns an engine, or skips as Build does.
func Engine(tb testing.TB, name string, o session.Options) *session.Engine {
	tb.Helper()
	if name != "go" {
		Build(tb, name)
	}
	if o.Deadline == 0 {
		o.Deadline = session.DefaultDeadline
	}
	e, err := session.Prepare(tb.Context(), name, o)
	if err != nil {
		tb.Fatal(err)
	}
	return e
}

// Work is a run and its scenario.
type Work struct {
	Run      experiment.Run
	Scenario *model.World
}

// Parse returns the first run of an experiment's text, for one strategy.
func Parse(tb testing.TB, text, strategy string, set ...string) Work {
	tb.Helper()
	e, err := experiment.Parse("test", []byte(text), experiment.Overrides{Strategies: []string{strategy}, Set: set, IgnoreEnv: true})
	if err != nil {
		tb.Fatal(err)
	}
	return Prepare(tb, e.Runs()[0])
}

// Prepare builds a run's scenario.
func Prepare(tb testing.TB, run experiment.Run) Work {
	tb.Helper()
	built, _, err := world.Build(run)
	if err != nil {
		tb.Fatal(err)
	}
	return Work{run, built}
}

// On runs the work.
func (w Work) On(tb testing.TB, e *session.Engine) *metrics.Result {
	tb.Helper()
	result, err := e.Run(tb.Context(), w.Scenario, w.Run, session.Taps{})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}
