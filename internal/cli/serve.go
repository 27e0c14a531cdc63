package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"decider/bridge"
	"decider/internal/engine/session"
	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
)

func init() { commands = append(commands, (*app).serveCommand) }

type serveFlags struct {
	strategies, set []string
	options         session.Options
	listen, out     string
	seed            uint64
	runs            int
	json, record    bool
}

func (a *app) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve [flags] [-- COMMAND...]",
		Short: "Decide for your own ndnSIM scenario",
		Long: "Decide for ndnSIM scenarios that call decider::Install().\n\n" +
			"With a command, start it once for each strategy, and end with the table and report.\n" +
			"Without one, take scenarios that you start yourself, several at once, until Ctrl-C.",
		Example: "  decider serve --strategy lce,cpbsc -- ./scenario --RngRun=2\n" +
			"  decider serve --strategy cdbpc --set cdbpc.period=50ms --deadline 0",
		RunE: func(cmd *cobra.Command, command []string) error {
			servers, err := f.servers(command)
			switch {
			case err != nil:
				return err
			case len(command) > 0:
				return a.launchScenario(cmd.Context(), servers, command, f)
			}
			return a.awaitScenarios(cmd.Context(), servers[0], f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.SetInterspersed(false)
	flags.StringSliceVar(&f.strategies, "strategy", []string{"lce"}, "the strategy; with a command, several `NAMES` separated by commas")
	flags.StringArrayVar(&f.set, "set", nil, "set STRATEGY.parameter or cache.eviction as `KEY=VALUE`; may be repeated")
	flags.Uint64Var(&f.seed, "seed", 1, "the seed of the strategy's random choices")
	flags.StringVar(&f.listen, "listen", "", "the `ENDPOINT`, ipc://PATH or tcp://HOST:PORT (default: a private socket that scenarios know)")
	flags.IntVar(&f.runs, "runs", 0, "exit after `N` scenarios")
	flags.StringVar(&f.out, "out", "", "the results folder `DIR` (default results/<the command's name>, or results/serve)")
	flags.BoolVar(&f.json, "json", false, "print one JSON object for each run in place of the table")
	flags.BoolVar(&f.record, "record", false, "keep each run's decision log, for decider diff")
	sessionFlags(cmd, &f.options)
	return cmd
}

// sessionFlags declares the flags that run and serve share.
func sessionFlags(cmd *cobra.Command, o *session.Options) {
	flags := cmd.Flags()
	flags.BoolVar(&o.Lockstep, "lockstep", false, "make the simulator wait for an answer at every event")
	flags.BoolVar(&o.StockTimers, "stock-timers", false, "leave ndnSIM's slow timers as they are")
	flags.DurationVar(&o.Deadline, "deadline", session.DefaultDeadline, "the longest wait for a simulator or for one call of a strategy; 0 lifts it")
}

// servers checks the flags, and returns a server for each strategy.
func (f *serveFlags) servers(command []string) ([]session.Server, error) {
	switch launching := len(command) > 0; {
	case len(f.strategies) == 0:
		return nil, fault.Inputf("--strategy needs a name; `decider strategies` lists them")
	case f.options.Deadline < 0 || f.runs < 0:
		return nil, fault.Inputf("--deadline and --runs cannot be negative")
	case launching && (f.listen != "" || f.runs > 0):
		return nil, fault.Inputf("--listen and --runs are for scenarios that you start yourself, not for a command")
	case !launching && len(f.strategies) > 1:
		return nil, fault.Inputf("several strategies need a command to run for each: decider serve --strategy a,b -- ./scenario")
	case !launching && f.options.StockTimers:
		return nil, fault.Inputf("--stock-timers needs a command; for a scenario that you start, set DECIDER_STOCK_TIMERS=1")
	}
	strategies, err := experiment.ParseStrategies(f.strategies, f.set)
	if err != nil {
		return nil, err
	}
	settings := map[string]any{"command": "(started by hand)"}
	if len(command) > 0 {
		settings["command"] = shellWords(command)
	}
	var servers []session.Server
	for _, s := range strategies {
		run := experiment.Run{Engine: "ndnsim", Strategy: s, Seed: f.seed, Swept: map[string]any{}, Settings: settings}
		servers = append(servers, session.Server{Run: run, Options: f.options})
	}
	return servers, nil
}

// shellWords writes a command so that a shell reads it back as the same words.
func shellWords(words []string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,@"
	quoted := make([]string, len(words))
	for i, word := range words {
		if quoted[i] = word; word == "" || strings.Trim(word, safe) != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func (a *app) launchScenario(ctx context.Context, servers []session.Server, command []string, f serveFlags) error {
	if _, err := exec.LookPath(command[0]); err != nil {
		return fault.Inputf("cannot start the scenario: %w", err)
	}
	if f.out == "" {
		f.out = defaultResults(command[0])
	}
	folder, err := a.openResults(ctx, f.out)
	if err != nil {
		return err
	}
	defer folder.Close()
	var finished []served
	var failures []error
	for _, server := range servers {
		run, err := serveRun(folder, server.Run, f.record, func(taps session.Taps) (*metrics.Result, error) {
			return server.Launch(ctx, command, a.stderr, taps)
		})
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", server.Run.Strategy.Label, err))
		} else {
			finished = append(finished, run)
		}
		if ctx.Err() != nil {
			break
		}
	}
	if len(finished) > 0 {
		failures = append(failures, a.keep(folder, finished, f.json))
	}
	return errors.Join(failures...)
}

func (a *app) awaitScenarios(ctx context.Context, server session.Server, f serveFlags) (err error) {
	hint := "DECIDER_ENDPOINT="
	if f.listen == "" {
		if f.listen, err = bridge.DefaultEndpoint(); err != nil {
			return err
		}
		hint = ""
	}
	listener, err := bridge.Listen(f.listen)
	if err != nil {
		return err
	}
	if listener.Exposed() {
		a.warn("this address is open to other machines, and the protocol is unauthenticated and unencrypted")
	}
	fmt.Fprintf(a.stderr, "Serving %s on %s\n", server.Run.Strategy.Label, listener.Endpoint())
	if hint != "" {
		fmt.Fprintf(a.stderr, "Start scenarios with %s%s\n", hint, listener.Endpoint())
	}
	if f.out == "" {
		f.out = defaultResults("serve")
	}

	var mu sync.Mutex // for the output and the counts
	var ended, failed, number int
	server.Serve(ctx, listener, func(carryOut func(session.Taps) (*metrics.Result, error)) {
		mu.Lock()
		folder, err := a.nextFolder(ctx, f.out, &number)
		mu.Unlock()
		var run served
		if err == nil {
			defer folder.Close()
			run, err = serveRun(folder, server.Run, f.record, carryOut)
		}
		mu.Lock()
		defer mu.Unlock()
		if err == nil {
			err = a.keep(folder, []served{run}, f.json)
		}
		if err != nil {
			failed++
			fmt.Fprintln(a.stderr, "A run failed:", err)
		}
		if ended++; ended == f.runs {
			_ = listener.Close()
		}
	}, func(err error) {
		mu.Lock()
		defer mu.Unlock()
		fmt.Fprintln(a.stderr, "Refused a client:", err)
	})
	if failed > 0 {
		return fmt.Errorf("%d of %d runs failed", failed, ended)
	}
	return nil
}

// nextFolder gives a scenario the first numbered folder that no run has had.
func (a *app) nextFolder(ctx context.Context, parent string, number *int) (*results.Folder, error) {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return nil, err
	}
	for {
		*number++
		dir := filepath.Join(parent, strconv.Itoa(*number))
		if err := os.Mkdir(dir, 0o777); err == nil {
			return a.openResults(ctx, dir)
		} else if !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
	}
}
