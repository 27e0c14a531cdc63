package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"decider/internal/engine/takeover"
	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/sweep"
)

func init() { commands = append(commands, (*app).serveCommand) }

type serveFlags struct {
	served                   experiment.Served
	tiers, video             []string
	ignore, groups           []string
	warmup, neighbourTimeout string
	options                  session.Options
	listen, out, baseline    string
	seed                     uint64
	runs                     int
	seedGiven                bool
	json                     bool
	needs                    results.Needs
}

func (a *app) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve [flags] [-- COMMAND...]",
		Short: "Decide for your own ndnSIM scenario",
		Long: "Decide for an ndnSIM program as you have built it, with no line of ours in it.\n\n" +
			"With a command, start it once for each strategy, and end with the table and report.\n" +
			"Without one, take scenarios that you start yourself after `decider env`, until Ctrl-C;\n" +
			"each may choose with DECIDER_STRATEGY and DECIDER_SET in its environment.\n" +
			"For seeds, sweeps and resuming, name the scenario in an experiment file for `decider run`.",
		Example: "  decider serve --strategy lce,cpbsc -- ./scenario --RngRun=2\n" +
			"  decider serve --strategy cdbpc --set cdbpc.period=50ms --deadline 0",
		RunE: func(cmd *cobra.Command, command []string) error {
			if err := fromEnvironment(cmd, "deadline"); err != nil {
				return err
			}
			f.seedGiven = cmd.Flags().Changed("seed")
			runs, err := f.check(command)
			switch {
			case err != nil:
				return err
			case len(command) > 0:
				return a.launchScenario(cmd.Context(), runs, command, f)
			}
			return a.awaitScenarios(cmd.Context(), runs[0], f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.SetInterspersed(false)
	flags.StringSliceVar(&f.served.Strategies, "strategy", []string{"lce"}, "the strategy; with a command, several `NAMES` separated by commas")
	flags.StringArrayVar(&f.served.Set, "set", nil, "set STRATEGY.parameter, POLICY.parameter, cache.eviction or a key of measure as `KEY=VALUE`; may be repeated")
	flags.StringArrayVar(&f.tiers, "tier", nil, "put nodes in a tier of a mobile CDN, as `TIER=NAMES` with commas or globs; may be repeated")
	flags.StringSliceVar(&f.video, "video", nil, "the name `PREFIXES` that are video, separated by commas")
	flags.StringVar(&f.neighbourTimeout, "neighbour-timeout", "", "the `TIME` for which a neighbour on a shared medium may go unheard (default 2s)")
	flags.StringVar(&f.warmup, "warmup", "", "measure only after this `TIME`, or after a count such as '1000 requests'")
	flags.StringSliceVar(&f.ignore, "ignore", nil, "do not count requests under these name `PREFIXES`, separated by commas")
	flags.StringArrayVar(&f.groups, "group", nil, "also count apart, as `NAME=MEMBERS`: /prefixes, consumers' names or globs, with commas; may be repeated")
	flags.Uint64Var(&f.seed, "seed", 0, "the seed `N` of the strategy's random choices (default: ns-3's run number)")
	flags.StringVar(&f.listen, "listen", "", "the `ENDPOINT`, ipc://PATH or tcp://HOST:PORT (default: a private socket that scenarios know)")
	flags.IntVar(&f.runs, "runs", 0, "exit after `N` scenarios")
	flags.StringVar(&f.out, "out", "", "the results folder `DIR` (default results/<the command's name>, or results/serve)")
	flags.BoolVar(&f.json, "json", false, "print one JSON object for each run in place of the table")
	flags.StringVar(&f.baseline, "baseline", "", baselineHelp)
	flags.BoolVar(&f.needs.Log, "record", false, recordHelp)
	flags.BoolVar(&f.needs.Contents, "contents", false, contentsHelp)
	sessionFlags(cmd, &f.options)
	return cmd
}

// check completes the flags, and returns a run for each strategy.
func (f *serveFlags) check(command []string) ([]experiment.Run, error) {
	launching := len(command) > 0
	switch {
	case len(f.served.Strategies) == 0:
		return nil, fault.Inputf("--strategy needs a name; `decider strategies` lists them")
	case f.runs < 0:
		return nil, fault.Inputf("--runs cannot be negative")
	case launching && (f.listen != "" || f.runs > 0):
		return nil, fault.Inputf("--listen and --runs are for scenarios that you start yourself, not for a command")
	case !launching && (len(f.served.Strategies) > 1 || f.baseline != ""):
		return nil, fault.Inputf("several strategies need a command to run for each: decider serve --strategy a,b -- ./scenario")
	case !launching && f.options.StockTimers:
		return nil, fault.Inputf("--stock-timers needs a command; for a scenario that you start, set DECIDER_STOCK_TIMERS=1")
	case !launching && f.options.NoSpeedups:
		return nil, fault.Inputf("--no-speedups needs a command; for a scenario that you start, set DECIDER_NO_SPEEDUPS=1")
	}
	if !f.seedGiven {
		f.seed = 1 // ns-3's own default, for a scenario that does not tell
	}
	if err := f.declare(); err != nil {
		return nil, err
	}
	runs, err := f.served.Runs()
	for _, run := range runs {
		run.Settings["command"] = cmp.Or(shellWords(command), "(started by hand)")
	}
	return runs, err
}

// declare turns the flags that describe the scenario into the keys that they stand for.
func (f *serveFlags) declare() error {
	set := func(key string, value any) {
		text, _ := json.Marshal(value) // of strings only
		f.served.Set = append(f.served.Set, fmt.Sprintf("%s=%s", key, text))
	}
	tiers := map[string][]string{}
	for _, pair := range f.tiers {
		tier, names, ok := strings.Cut(pair, "=")
		if !ok {
			return fault.Inputf("--tier %s: write TIER=NAMES, as in station=bs1,bs2", pair)
		}
		tiers[tier] = append(tiers[tier], strings.Split(names, ",")...)
		set("scenario.tiers."+tier, tiers[tier])
	}
	if f.video != nil {
		set("scenario.video", f.video)
	}
	if f.neighbourTimeout != "" {
		set("scenario.neighbour_timeout", f.neighbourTimeout)
	}
	if f.warmup != "" {
		set("workload.warmup", f.warmup)
	}
	if f.ignore != nil {
		set("measure.ignore", f.ignore)
	}
	members := map[string][]string{}
	for _, pair := range f.groups {
		group, list, ok := strings.Cut(pair, "=")
		if !ok {
			return fault.Inputf("--group %s: write NAME=MEMBERS, as in honest=/p/good or 'edge=u*'", pair)
		}
		for member := range strings.SplitSeq(list, ",") {
			key := "measure.groups." + group + ".consumers"
			if strings.HasPrefix(member, "/") {
				key = "measure.groups." + group + ".prefixes"
			}
			members[key] = append(members[key], member)
			set(key, members[key])
		}
	}
	return nil
}

// shellWords writes a command so that a shell reads it back as the same words.
func shellWords(words []string) string {
	const safe = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=./:,@"
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if word == "" || strings.Trim(word, safe) != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// scenarioJobs returns a job for each run, which starts the command as it is.
func (a *app) scenarioJobs(ctx context.Context, runs []experiment.Run, command []string, f serveFlags) (*sweep.Runner, []sweep.Job, error) {
	if _, err := exec.LookPath(command[0]); err != nil {
		return nil, nil, fault.Inputf("cannot start the scenario: %w", err)
	}
	f.options.Progress = a.stderr
	if err := takeover.Prepare(ctx, command[0], f.options.Takeover(nil)); err != nil {
		return nil, nil, err
	}
	f.options.Progress, f.options.Input = nil, session.NewInput(os.Stdin)
	// The scenario's output and our warnings come from different goroutines.
	stderr := &lockedWriter{new(sync.Mutex), a.stderr}
	runner := sweep.NewRunner(sweep.Options{Session: f.options, Stderr: stderr})
	greet := func(c session.Client, run *experiment.Run) error {
		if asked, set := c.Asks(); asked != "" || set != "" {
			runner.Warn("DECIDER_STRATEGY and DECIDER_SET are for scenarios that you start yourself; here --strategy and --set hold")
		}
		run.Seed = f.seedFor(c)
		return nil
	}
	var jobs []sweep.Job
	for _, run := range runs {
		jobs = append(jobs, sweep.Job{Run: run, Program: &session.Program{Argv: command, Echo: stderr}, Greet: greet})
	}
	return runner, jobs, nil
}

func (a *app) launchScenario(ctx context.Context, runs []experiment.Run, command []string, f serveFlags) error {
	runner, jobs, err := a.scenarioJobs(ctx, runs, command, f)
	if err != nil {
		return err
	}
	folder, err := a.openResults(ctx, cmp.Or(f.out, defaultResults(command[0])))
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := keepBaseline(folder, f.baseline, runs); err != nil {
		return err
	}
	records, err := runner.Replace(ctx, folder, jobs, f.needs)
	if len(records) == 0 {
		return err
	}
	return errors.Join(err, a.present(folder, records, f.json))
}

func (f serveFlags) seedFor(c session.Client) uint64 {
	if number, told := c.RunNumber(); told && !f.seedGiven {
		return number
	}
	return f.seed
}

type lockedWriter struct {
	mu *sync.Mutex
	w  io.Writer
}

func (l *lockedWriter) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(p)
}
