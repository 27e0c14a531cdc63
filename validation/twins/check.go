// Package twins holds twins of generated scenarios to real ndnSIM. It is behind
// `decider validate twins`, and its API is only for Decider itself.
package twins

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/session"
	"decider/internal/sweep"
	"decider/internal/twin"
	"decider/internal/twin/recording"
)

// The generator's modes.
const (
	// Exact scenarios stay within the exact conditions, so every run must be equal.
	Exact = "exact"
	// Strained ones have the same parts, but overload them.
	Strained = "strained"
	// Odd ones are exact ones with one thing more, which the twin has to follow or to own up to.
	Odd = "odd"
	// Ordinary ones have all that scenarios can.
	Ordinary = "ordinary"
)

// Modes lists them.
var Modes = []string{Exact, Strained, Odd, Ordinary}

// Strategies are the usual ones to check: three baselines, and the schemes that need no declarations.
var Strategies = []string{"lce", "lcd", "probcache", "cpbsc", "cdbpc", "ccmcm"}

// Declared holds for every generated scenario.
var Declared = []string{"scenario.video=/video"}

// Check is what to try on each scenario.
type Check struct {
	*sweep.Runner
	// Program is the generator.
	Program string
	Mode    string
	// Strategies are checked besides lce, under which the twin is recorded.
	Strategies []string
	// Keep, if set, is a folder that gets each twin.
	Keep string
}

// Verdict is what one seed showed.
type Verdict struct {
	Seed int    `json:"seed"`
	Mode string `json:"mode"`
	// Refused says why the scenario has no twin.
	Refused string   `json:"refused,omitempty"`
	Runs    []Run    `json:"runs"`
	Faults  []string `json:"faults,omitempty"`
}

// Run is one strategy on both sides.
type Run struct {
	Strategy string `json:"strategy"`
	Requests int64  `json:"requests"`
	// Called is the verdict that a study would give the run, knowing only the check under lce.
	Called  twin.Verdict `json:"called"`
	Reasons []string     `json:"reasons,omitempty"`
	Equal   bool         `json:"equal"`
}

// Seed records one scenario, and runs both it and its twin under each strategy.
func (c Check) Seed(ctx context.Context, seed int) (Verdict, error) {
	v := Verdict{Seed: seed, Mode: c.Mode, Runs: []Run{}}
	others := slices.DeleteFunc(slices.Clone(c.Strategies), func(name string) bool { return name == "lce" })
	runs, err := experiment.Served{Strategies: append([]string{"lce"}, others...), Set: Declared}.Runs()
	if err != nil {
		return v, err
	}
	work, err := os.MkdirTemp("", "decider-twins-")
	if err != nil {
		return v, err
	}
	defer func() { _ = os.RemoveAll(work) }()
	dir := work
	if c.Keep != "" {
		dir = filepath.Join(c.Keep, fmt.Sprintf("%s-%d", c.Mode, seed))
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return v, err
	}
	arguments := []string{"--mode=" + c.Mode, fmt.Sprint("--seed=", seed)}
	jobFor := func(run experiment.Run) sweep.Job {
		run.Seed = uint64(seed)
		return sweep.Job{Run: run, Program: &session.Program{Argv: append([]string{c.Program}, arguments...), Dir: work, Quote: true}}
	}

	t, first, err := c.Record(ctx, jobFor(runs[0]), dir, nil)
	if errors.Is(err, recording.ErrUnfair) && c.Mode != Exact {
		v.Refused = err.Error()
		return v, os.RemoveAll(dir)
	}
	if err != nil {
		v.Faults = []string{err.Error()}
		return v, context.Cause(ctx)
	}
	asRecorded := *t
	v.add(&asRecorded, first)
	for _, run := range runs[1:] {
		comparison, err := c.Check(ctx, t, jobFor(run), nil)
		switch {
		case fault.IsInput(err) && !errors.Is(err, recording.ErrUnfair):
			c.Warn(fmt.Sprintf("%s was not checked: %v", run.Strategy.Name, err))
		case err != nil:
			v.Faults = append(v.Faults, fmt.Sprintf("%s: %v", run.Strategy.Name, err))
		default:
			v.add(&asRecorded, comparison)
		}
	}
	t.Command = "generator " + strings.Join(arguments, " ")
	return v, errors.Join(t.Save(), context.Cause(ctx))
}

func (v *Verdict) add(t *recording.Twin, c sweep.Comparison) {
	mark := twin.Appraise(t, c.Twin.Departures)
	run := Run{c.Strategy, c.Requests, mark.Verdict, mark.Reasons, c.Differences == nil}
	v.Runs = append(v.Runs, run)
	// The own code of all but an ordinary scenario does what a twin assumes of it. There, a twin
	// that knows of nothing that it lacks has to be equal, even in the run that it was recorded in.
	unexplained := v.Mode != Ordinary && len(t.LeftOut)+len(c.Twin.Departures) == 0
	if !run.Equal && (mark.Verdict == twin.Exact || unexplained || v.Mode == Exact) {
		v.Faults = append(v.Faults, fmt.Sprintf("%s is called %s, and differs: %s",
			c.Strategy, mark.Verdict, strings.Join(slices.Concat(c.Differences[:min(3, len(c.Differences))], mark.Reasons), "; ")))
	}
}

// Sum says in a line how the seeds came out.
func Sum(verdicts []Verdict) string {
	var runs, equal, refused int
	called := map[twin.Verdict]int{}
	var requests int64
	for _, v := range verdicts {
		if v.Refused != "" {
			refused++
		}
		for _, r := range v.Runs {
			runs++
			called[r.Called]++
			requests += r.Requests
			if r.Equal {
				equal++
			}
		}
	}
	sum := fmt.Sprintf("Of %d scenarios, %d are refused. The others have %d runs with %d requests: %d are equal in digest and all metrics; "+
		"%d are called exact, %d conditional and %d approximate.",
		len(verdicts), refused, runs, requests, equal, called[twin.Exact], called[twin.Conditional], called[twin.Approximate])
	if called[twin.Exact] == 0 {
		sum += " Since none is called exact, this does not show that such runs are equal."
	}
	return sum
}
