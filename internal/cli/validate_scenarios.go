package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"decider/internal/engine/toolchain"
	"decider/internal/fault"
	"decider/internal/sweep"
	"decider/validation/scenarios"
)

func init() { validations = append(validations, (*app).validateScenariosCommand) }

type scenarioCheck struct {
	scenarios.Check
	first, seeds, jobs int
	json               bool
}

func (a *app) validateScenariosCommand() *cobra.Command {
	f := scenarioCheck{Check: scenarios.Check{Like: "lce"}}
	cmd := &cobra.Command{
		Use:   "scenarios",
		Short: "Check Decider on generated ndnSIM scenarios",
		Long: "Each seed is another scenario, with random applications, stores, faults and kinds of link. Under lce\n" +
			"its traces must be those of a run without Decider. Under every strategy the summary must equal the\n" +
			"applications' own count, and be the same in lockstep without the speed-ups. Exits with 1 if a scenario fails.",
		Example: "  decider validate scenarios\n  decider validate scenarios --seeds 200 --strategy lce,cdbpc",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.validateScenarios(cmd.Context(), f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.seeds, "seeds", 10, "check `N` scenarios")
	flags.IntVar(&f.first, "first", 1, "start at this `SEED`")
	flags.StringSliceVar(&f.Strategies, "strategy", nil, "check these `NAMES` (default: all)")
	flags.IntVar(&f.jobs, "jobs", 0, "check `N` scenarios at once (default: one for each core)")
	flags.BoolVar(&f.json, "json", false, "print one JSON object for each scenario")
	flags.StringVar(&f.Options.NdnSIM, "ndnsim", "", ndnSIMHelp)
	deadlineFlag(cmd, &f.Options)
	return cmd
}

func (a *app) validateScenarios(ctx context.Context, f scenarioCheck) error {
	if f.seeds < 1 || f.first < 1 || f.jobs < 0 {
		return fault.Inputf("--seeds and --first must be at least 1, and --jobs cannot be negative")
	}
	specs, err := strategiesNamed(f.Strategies)
	if err != nil {
		return err
	}
	if len(f.Strategies) == 0 {
		for _, spec := range specs {
			f.Strategies = append(f.Strategies, spec.Name)
		}
	}
	if err := a.compileGenerator(ctx, &f); err != nil {
		return err
	}
	var (
		mutex    sync.Mutex
		verdicts []scenarios.Verdict
	)
	err = sweep.Options{Jobs: f.jobs}.Each(ctx, f.seeds, func(ctx context.Context, i int) error {
		v, err := f.Seed(ctx, f.first+i)
		if err != nil {
			return err
		}
		mutex.Lock()
		defer mutex.Unlock()
		verdicts = append(verdicts, v)
		if f.json {
			return json.NewEncoder(a.stdout).Encode(v)
		}
		for _, fault := range v.Faults {
			fmt.Fprintf(a.stdout, "FAIL seed %d (%s): %s\n", v.Seed, v.Links, fault)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return a.sumScenarios(verdicts, f)
}

func (a *app) compileGenerator(ctx context.Context, f *scenarioCheck) error {
	build, err := a.prepare(ctx, toolchain.NdnSIM, f.Options.NdnSIM)
	if err != nil {
		return err
	}
	fmt.Fprintf(a.stderr, "Checking %d scenarios on %s.\n", f.seeds, build.Version)
	f.Program, err = scenarios.Compile(ctx, build)
	if err == nil && f.Program.Lacks != "" {
		a.warn(fmt.Sprintf("this ndnSIM lacks the module %s, so only point-to-point links are checked", f.Program.Lacks))
	}
	return err
}

func (a *app) sumScenarios(verdicts []scenarios.Verdict, f scenarioCheck) error {
	var requests int64
	failed, shared, refused := 0, 0, map[string]int{}
	crashed := 0
	for _, v := range verdicts {
		if v.Crashes {
			crashed++
			a.warn(fmt.Sprintf("seed %d crashes ndnSIM without Decider, so lce had no traces to match; its other checks were made", v.Seed))
		}
		requests += v.Requests
		failed += min(len(v.Faults), 1)
		if v.HasMedium() {
			shared++
		}
		for _, name := range v.Refused {
			refused[name]++
		}
	}
	ran, refusals := len(f.Strategies), []string(nil)
	for _, name := range slices.Sorted(maps.Keys(refused)) {
		refusals = append(refusals, fmt.Sprintf("%s in %d", name, refused[name]))
		ran -= refused[name] / len(verdicts)
	}
	if len(refusals) > 0 {
		a.warn("some strategies need what a scenario lacks, and refused to run: " + strings.Join(refusals, ", "))
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d scenarios failed; %s --seed=N runs one", failed, f.seeds, f.Program.Path)
	}
	if ran == 0 {
		return errors.New("no strategy ran in any scenario")
	}
	if crashed == f.seeds {
		return errors.New("no scenario ran without Decider")
	}
	if !f.json {
		fmt.Fprintf(a.stdout, "All %d scenarios pass under %d strategies. They make %d requests, and %d have Wi-Fi or CSMA.\n",
			f.seeds, ran, requests, shared)
	}
	return nil
}
