package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"decider/internal/engine/toolchain"
	"decider/internal/fault"
	"decider/internal/sweep"
	"decider/validation/scenarios"
	"decider/validation/twins"
)

func init() { validations = append(validations, (*app).validateTwinsCommand) }

type twinsCheck struct {
	twins.Check
	options      sweep.Options
	first, seeds int
	json         bool
}

func (a *app) validateTwinsCommand() *cobra.Command {
	var f twinsCheck
	cmd := &cobra.Command{
		Use:   "twins",
		Short: "Check twins against generated ndnSIM scenarios",
		Long: "Each seed is another scenario. It is recorded, and then it and its twin run under each strategy.\n" +
			"In the exact mode all digests and metrics must be equal. The strained mode overloads the same parts,\n" +
			"and the odd mode adds one thing that a twin may leave out: there each difference must have a reason.\n" +
			"The ordinary mode is that of `validate scenarios`, whose twins are refused or approximate.\n" +
			"Exits with 1 if a scenario fails.",
		Example: "  decider validate twins --seeds 100\n  decider validate twins --mode odd --seeds 29",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.validateTwins(cmd.Context(), f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.Mode, "mode", twins.Exact, "the generator's `MODE`: exact, strained, odd or ordinary")
	flags.IntVar(&f.seeds, "seeds", 10, "check `N` scenarios")
	flags.IntVar(&f.first, "first", 1, "start at this `SEED`")
	flags.StringSliceVar(&f.Strategies, "strategy", twins.Strategies, "check these `NAMES`, and lce")
	flags.IntVar(&f.options.Jobs, "jobs", 0, "check `N` scenarios at once (default: one for each core)")
	flags.StringVar(&f.Keep, "out", "", "keep the twins in `DIR`")
	flags.BoolVar(&f.json, "json", false, "print one JSON object for each scenario")
	flags.StringVar(&f.options.Session.NdnSIM, "ndnsim", "", ndnSIMHelp)
	deadlineFlag(cmd, &f.options.Session)
	return cmd
}

func (a *app) validateTwins(ctx context.Context, f twinsCheck) error {
	if f.seeds < 1 || f.first < 1 || f.options.Jobs < 0 {
		return fault.Inputf("--seeds and --first must be at least 1, and --jobs cannot be negative")
	}
	if !slices.Contains(twins.Modes, f.Mode) {
		return fault.Unknown("mode", f.Mode, twins.Modes)
	}
	if _, err := strategiesNamed(f.Strategies); err != nil {
		return err
	}
	build, err := a.prepare(ctx, toolchain.NdnSIM, f.options.Session.NdnSIM)
	if err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "Checking the twins of %d scenarios on %s.\n", f.seeds, build.Version)
	program, err := scenarios.Compile(ctx, build)
	if err != nil {
		return err
	}
	f.options.Stderr = a.stderr
	f.Runner, f.Program = sweep.NewRunner(f.options), program.Path
	return a.checkTwins(ctx, f)
}

func (a *app) checkTwins(ctx context.Context, f twinsCheck) error {
	var (
		mutex    sync.Mutex
		verdicts []twins.Verdict
		failed   int
	)
	err := f.Each(ctx, f.seeds, func(ctx context.Context, i int) error {
		v, err := f.Seed(ctx, f.first+i)
		if err != nil {
			return err
		}
		mutex.Lock()
		defer mutex.Unlock()
		verdicts = append(verdicts, v)
		failed += min(len(v.Faults), 1)
		if f.json {
			return json.NewEncoder(a.stdout).Encode(v)
		}
		for _, fault := range v.Faults {
			fmt.Fprintf(a.stdout, "FAIL seed %d: %s\n", v.Seed, fault)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if !f.json {
		fmt.Fprintln(a.stdout, twins.Sum(verdicts))
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d scenarios failed; `decider twin --video /video -- %s --mode=%s --seed=N` shows one", failed, f.seeds, f.Program, f.Mode)
	}
	return nil
}
