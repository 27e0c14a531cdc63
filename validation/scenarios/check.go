// Package scenarios checks Decider on generated ndnSIM scenarios, against things that
// it has no hand in: the same scenario without it, and the applications' own count.
package scenarios

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/session"
	"decider/internal/sweep"
)

// traces are the files in which a scenario says what it saw.
var traces = []string{"delays.txt", "rates.txt", "stores.txt", "seen.txt"}

// input is every scenario's standard input, which it repeats in its trace.
const input = "a line for the scenario\n"

// declared holds for every generated scenario.
var declared = []string{
	"scenario.video=/video", "scenario.tiers.origin=origin*", "scenario.tiers.core=core*",
	"scenario.tiers.station=station*", "scenario.tiers.device=device*",
}

// Check is what to try on each scenario.
type Check struct {
	Program    Program
	Strategies []string
	// Like is the strategy that has to give the traces of the run without Decider: lce.
	Like    string
	Options session.Options
}

// Verdict is what one seed showed.
type Verdict struct {
	Seed     int    `json:"seed"`
	Links    string `json:"links"`
	Requests int64  `json:"requests"` // without Decider
	// Crashes says that ndnSIM alone does, so that there are no traces to compare with.
	Crashes bool `json:"crashes_without_decider,omitempty"`
	// Refused lists the strategies that say they cannot run in a scenario.
	Refused []string `json:"refused,omitempty"`
	Faults  []string `json:"faults,omitempty"`
}

// HasMedium reports whether the scenario has Wi-Fi or CSMA.
func (v Verdict) HasMedium() bool {
	return strings.ReplaceAll(v.Links, "+peers", "") != "wired" && !v.Crashes
}

// count is the applications' own.
type count struct {
	Requests        int64 `json:"requests"`
	Timeouts        int64 `json:"timeouts"`
	Delay           int64 `json:"delay_ns"`
	Retransmissions int64 `json:"retransmissions"`
	StoreHits       int64 `json:"store_hits"`
}

// outcome is one run of a scenario.
type outcome struct {
	result *metrics.Result
	count  count
	files  map[string][]byte
}

// Seed runs one scenario without Decider, and under each strategy both as usual and plainly,
// which is in lockstep and without the speed-ups.
func (c Check) Seed(ctx context.Context, seed int) (Verdict, error) {
	v := Verdict{Seed: seed}
	runs, err := experiment.Served{Strategies: c.Strategies, Set: declared}.Runs()
	if err != nil {
		return v, err
	}
	alone, err := c.inFolder(seed, func(dir string, argv []string) (*metrics.Result, error) {
		cmd := exec.CommandContext(ctx, argv[0], append(argv[1:], "--alone=1")...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "DECIDER_STOCK_TIMERS=1")
		cmd.Stdin = strings.NewReader(input)
		if output, err := cmd.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("%w\n%s", err, output)
		}
		return nil, nil
	})
	// ndnSIM has defects of its own, such as one of priority_fifo.
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && !exit.Exited() && ctx.Err() == nil {
		v.Crashes = true
	} else if err != nil {
		return v, fmt.Errorf("seed %d without Decider: %w", seed, err)
	}
	v.Links, v.Requests = string(alone.files["kind.txt"]), alone.count.Requests
	for _, run := range runs {
		run.Seed = uint64(seed)
		faults, err := c.strategy(ctx, run, alone)
		if fault.IsInput(err) && run.Strategy.Name != c.Like {
			v.Refused = append(v.Refused, run.Strategy.Name)
		} else if err != nil {
			faults = append(faults, err.Error())
		}
		for _, f := range faults {
			v.Faults = append(v.Faults, run.Strategy.Name+": "+f)
		}
	}
	return v, context.Cause(ctx)
}

func (c Check) strategy(ctx context.Context, run experiment.Run, alone outcome) (faults []string, err error) {
	batched, err := c.served(ctx, run, false)
	if err != nil {
		return nil, err
	}
	faults = miscounts(batched.result, batched.count)
	if run.Strategy.Name == c.Like && alone.files != nil {
		faults = append(faults, differences(batched, alone, "from the run without Decider")...)
	}
	const how = "in lockstep without the speed-ups"
	plain, err := c.served(ctx, run, true)
	if err != nil {
		return append(faults, how+": "+err.Error()), nil //nolint:nilerr // It has run, so this is no refusal.
	}
	plain.result.Summary.RoundTrips = batched.result.Summary.RoundTrips
	if !reflect.DeepEqual(batched.result, plain.result) {
		faults = append(faults, "the results differ "+how)
	}
	return append(faults, differences(batched, plain, how)...), nil
}

func (c Check) served(ctx context.Context, run experiment.Run, plainly bool) (outcome, error) {
	c.Options.Lockstep, c.Options.NoSpeedups, c.Options.InputText = plainly, plainly, []byte(input)
	return c.inFolder(int(run.Seed), func(dir string, argv []string) (*metrics.Result, error) {
		job := sweep.Job{Run: run, Program: &session.Program{Argv: argv, Dir: dir, Quote: true}}
		record, err := sweep.NewRunner(sweep.Options{Session: c.Options}).Perform(ctx, job)
		return &record.Result, err
	})
}

func (c Check) inFolder(seed int, run func(dir string, argv []string) (*metrics.Result, error)) (o outcome, err error) {
	dir, err := os.MkdirTemp("", "decider-scenario-")
	if err != nil {
		return o, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if o.result, err = run(dir, []string{c.Program.Path, "--seed=" + strconv.Itoa(seed)}); err != nil {
		return o, err
	}
	o.files = map[string][]byte{}
	for _, name := range append([]string{"kind.txt", "count.json"}, traces...) {
		if o.files[name], err = os.ReadFile(filepath.Join(dir, name)); err != nil {
			return o, err
		}
	}
	return o, json.Unmarshal(o.files["count.json"], &o.count)
}

func miscounts(result *metrics.Result, theirs count) []string {
	s := &result.Summary
	ours := count{s.Requests, s.Timeouts, int64(math.Round(s.DelayMs * 1e6 * float64(s.Requests-s.Timeouts))), s.Retransmissions, 0}
	for _, n := range result.Nodes {
		ours.StoreHits += n.Hits
	}
	if ours != theirs {
		return []string{fmt.Sprintf("Decider counts %+v, and the applications %+v", ours, theirs)}
	}
	return nil
}

func differences(a, b outcome, how string) (faults []string) {
	for _, name := range traces {
		ours, theirs := bytes.Split(a.files[name], []byte("\n")), bytes.Split(b.files[name], []byte("\n"))
		line := 0
		for line < min(len(ours), len(theirs)) && bytes.Equal(ours[line], theirs[line]) {
			line++
		}
		if line < max(len(ours), len(theirs)) {
			faults = append(faults, fmt.Sprintf("%s differs %s at line %d", name, how, line+1))
		}
	}
	return faults
}
