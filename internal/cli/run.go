package cli

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/output/report"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/sweep"
	"decider/internal/sweep/slurm"
)

func init() { commands = append(commands, (*app).runCommand) }

type runFlags struct {
	overrides               experiment.Overrides
	options                 sweep.Options
	out, executor, baseline string
	sbatch                  []string
	json, record, contents  bool
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run [FILE]",
		Short: "Run an experiment; with no file, a built-in comparison",
		Long: "Run an experiment file (YAML, TOML or JSON), or with no file a built-in comparison.\n" +
			"The file describes a network and its requests, or names an ndnSIM program of your own.\n" +
			"The table goes to standard output; runs, CSV files, figures and report.html go to the\n" +
			"results folder. Repeating a command performs only the runs that the folder lacks.",
		Example: "  decider run\n" +
			"  decider run --strategy lce,betw --seeds 5 --set cache.size=50MB\n" +
			"  decider run sweep.yaml --engine ndnsim --executor slurm --sbatch '--partition=short --time=30'",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := f.complete(cmd); err != nil {
				return err
			}
			return a.runExperiment(cmd.Context(), strings.Join(args, ""), f)
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.overrides.Engine, "engine", "", "what moves the packets: go, ns3 or ndnsim (default: the file's, or go)")
	flags.StringSliceVar(&f.overrides.Strategies, "strategy", nil, "run these `NAMES`, separated by commas, in place of the file's")
	flags.IntVar(&f.overrides.Seeds, "seeds", 0, "run each strategy with `N` seeds")
	flags.StringArrayVar(&f.overrides.Set, "set", nil, "override one `KEY=VALUE` of the file; may be repeated")
	flags.BoolVar(&f.overrides.NoSweep, "no-sweep", false, "leave out the file's sweep")
	flags.StringVar(&f.out, "out", "", "the results folder `DIR` (default results/<the file's name>)")
	flags.BoolVar(&f.json, "json", false, "print one JSON object for each run in place of the table")
	flags.StringVar(&f.baseline, "baseline", "", baselineHelp)
	flags.BoolVar(&f.record, "record", false, recordHelp)
	flags.BoolVar(&f.contents, "contents", false, contentsHelp)
	flags.IntVar(&f.options.Jobs, "jobs", 0, "perform `N` runs at once (default: one for each core; under Slurm, no cap)")
	flags.StringVar(&f.executor, "executor", "local", "where runs go: local or slurm")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil, "pass these `OPTIONS` to sbatch; may be repeated")
	flags.StringVar(&f.options.Session.NdnSIM, "ndnsim", "", ndnSIMHelp)
	sessionFlags(cmd, &f.options.Session)
	return cmd
}

// complete takes from the environment the flags that are no keys of the experiment
// file, which reads its own, and checks all that can be checked without the file.
func (f *runFlags) complete(cmd *cobra.Command) error {
	flags := cmd.Flags()
	if err := fromEnvironment(cmd, "out", "jobs", "executor", "sbatch", "deadline"); err != nil {
		return err
	}
	switch {
	case flags.Changed("seeds") && f.overrides.Seeds < 1:
		return fault.Inputf("--seeds must be at least 1")
	case flags.Changed("strategy") && len(f.overrides.Strategies) == 0:
		return fault.Inputf("--strategy needs a name; `decider strategies` lists them")
	case f.options.Jobs < 0:
		return fault.Inputf("--jobs cannot be negative")
	case f.executor == "local" && flags.Changed("sbatch"):
		return fault.Inputf("--sbatch needs --executor slurm")
	case f.executor == "local":
		return nil
	case f.executor != "slurm":
		return fault.Unknown("executor", f.executor, []string{"local", "slurm"})
	}
	var err error
	if f.sbatch, err = slurm.ParseOptions(f.sbatch); err != nil {
		return err
	}
	return slurm.Check()
}

// defaultResults gives each experiment file a folder of its own.
func defaultResults(file string) string {
	stem := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	if strings.Trim(stem, ".") == "" {
		stem = "default"
	}
	return filepath.Join("results", stem)
}

func (a *app) runExperiment(ctx context.Context, file string, f runFlags) error {
	e, err := experiment.Load(file, f.overrides)
	if err != nil {
		return err
	}
	for _, w := range e.Warnings {
		a.warn(w)
	}
	f.options.Stderr, f.options.Session.Input = a.stderr, session.NewInput(os.Stdin)
	prepared, err := sweep.Prepare(ctx, e.Runs(), f.options)
	if err != nil {
		return err
	}
	if f.out == "" {
		f.out = defaultResults(file)
	}
	folder, err := a.openResults(ctx, f.out)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := report.KeepFigures(folder.Dir, e.Figures); err != nil {
		return err
	}
	if err := keepBaseline(folder, f.baseline, e.Runs()); err != nil {
		return err
	}
	how := sweep.Storage{Needs: results.Needs{Log: f.record, Contents: f.contents}, Slurm: f.executor == "slurm", Sbatch: f.sbatch}
	if f.json {
		how.Emit = a.printRecord
	}
	records, err := prepared.Run(ctx, folder, how)
	if len(records) == 0 {
		return err
	}
	a.keepBounds(ctx, folder, records)
	if f.json {
		return errors.Join(err, a.writeReport(folder, records))
	}
	return errors.Join(err, a.present(folder, records, false))
}
