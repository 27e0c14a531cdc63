package bench

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"decider/internal/engine/toolchain"
	"decider/internal/metrics"
	"decider/internal/session"
	scenarios "decider/ns3-scenarios"
)

// scenarioRows run ns3-scenarios/bench/stock_apps.cpp, which is written as a user's scenario is.
func (b *Bench) scenarioRows() []Measure {
	const watch = "--watch"
	lce, native := b.served("lce"), b.native()
	rows := []Measure{
		alike(Row{Name: "speedups", Measure: "a native scenario's time with the speed-ups alone over without"}, b.native("--speedups"), native),
		alike(Row{Name: "scenario", Measure: "the scenario's time under lce over native's", Max: 1.1}, lce, native),
		alike(Row{Name: "scenario-watched", Measure: "the same if it looks into its stores", Max: 1.6}, b.served("lce", watch), b.native(watch)),
	}
	for _, scheme := range []string{"cdbpc", "ccmcm"} {
		rows = append(rows, row(Row{Name: "scenario-" + scheme, Measure: "the scenario's time over that under lce", Max: 1.8}, b.served(scheme), lce))
	}
	return rows
}

func (b *Bench) compileScenario(ctx context.Context) error {
	if b.scenario != "" {
		return nil
	}
	build, err := b.build(ctx, toolchain.NdnSIM)
	if err != nil {
		return err
	}
	dir, err := b.folder()
	if err != nil {
		return err
	}
	text, err := scenarios.Sources.ReadFile("bench/stock_apps.cpp")
	if err != nil {
		return err
	}
	program := filepath.Join(dir, "stock-apps")
	if err := os.WriteFile(program+".cpp", text, 0o600); err != nil {
		return err
	}
	if err := build.Compile(ctx, []string{program + ".cpp"}, program, b.Progress); err != nil {
		return err
	}
	b.scenario = program
	return nil
}

// timeScenario times run, which starts the scenario and returns the sample's unit.
func (b *Bench) timeScenario(flags []string, run func(ctx context.Context, argv []string, printed io.Writer) (string, error)) side {
	return side{take: func(ctx context.Context) (s sample, err error) {
		if err := b.compileScenario(ctx); err != nil {
			return s, err
		}
		argv := append([]string{b.scenario, fmt.Sprint("--seconds=", 200*b.Scale)}, flags...)
		var printed bytes.Buffer
		began := time.Now()
		s.unit, err = run(ctx, argv, &printed)
		s.amount, s.done = time.Since(began).Seconds(), strings.TrimSpace(printed.String())
		return s, err
	}}
}

// native does not call Install, so it has our fixes of ndnSIM's defects and nothing else.
func (b *Bench) native(flags ...string) side {
	return b.timeScenario(append(flags, "--native"), func(ctx context.Context, argv []string, printed io.Writer) (string, error) {
		cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
		cmd.Stdout, cmd.Stderr = printed, b.Progress
		return "s", cmd.Run()
	})
}

func (b *Bench) served(strategy string, flags ...string) side {
	return b.timeScenario(flags, func(ctx context.Context, argv []string, printed io.Writer) (string, error) {
		runs, err := work{engine: "ndnsim", strategy: strategy, seconds: 1}.runs(1)
		if err != nil {
			return "", err
		}
		result, err := session.Launch(ctx, session.Program{Argv: argv, Echo: printed}, session.Options{Deadline: session.DefaultDeadline},
			func(c session.Client) (*metrics.Result, error) { return c.Decide(ctx, runs[0], session.Taps{}) })
		if err != nil {
			return "", err
		}
		return secondsWithTrips(result.Summary), nil
	})
}
