package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"decider/decisions"
	"decider/internal/engine/toolchain"
	"decider/internal/fault"
	"decider/internal/sweep"
	"decider/validation/engines"
)

func init() { validations = append(validations, (*app).validateEnginesCommand) }

type engineCheck struct {
	engines, strategies []string
	options             sweep.Options
	against, out        string
	seeds               int
	quick, json         bool
}

func (a *app) validateEnginesCommand() *cobra.Command {
	var f engineCheck
	cmd := &cobra.Command{
		Use:   "engines",
		Short: "Check that the simulators decide as the Go engine does",
		Long: "Run every strategy on every installed engine, under shortest-path and flooding forwarding: idle,\n" +
			"loaded, congested, and with outages, segments, freshness, route repair, classes, contacts and motion.\n" +
			"Exits with 1 unless every digest and metric is equal.",
		Example: "  decider validate engines --quick\n  decider validate engines --strategy lce --against lcd --out logs",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return a.validateEngines(cmd.Context(), f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&f.quick, "quick", false, "make a quarter of the requests")
	flags.BoolVar(&f.json, "json", false, "print one JSON object for each case and engine")
	flags.StringSliceVar(&f.engines, "engine", nil, "check these `SIMULATORS`, ns3 or ndnsim (default: those installed)")
	flags.StringSliceVar(&f.strategies, "strategy", nil, "check these `NAMES` (default: all)")
	flags.StringVar(&f.against, "against", "", "have the simulators run strategy `NAME` instead, to see the check fail")
	flags.IntVar(&f.seeds, "seeds", 1, "repeat each case with `N` seeds")
	flags.IntVar(&f.options.Jobs, "jobs", 0, "perform `N` runs at once (default: one for each core)")
	flags.StringVar(&f.out, "out", "", "keep the decision logs of differing cases in `DIR`, for decider diff")
	flags.StringVar(&f.options.Session.NdnSIM, "ndnsim", "", ndnSIMHelp)
	sessionFlags(cmd, &f.options.Session)
	return cmd
}

func (f engineCheck) cases() ([]engines.Case, error) {
	const maxSeeds = 1000
	if f.seeds < 1 || f.seeds > maxSeeds || f.options.Jobs < 0 {
		return nil, fault.Inputf("--seeds must be from 1 to %d, and --jobs cannot be negative", maxSeeds)
	}
	if _, err := decisions.Lookup(f.against); f.against != "" && err != nil {
		return nil, err
	}
	specs, err := strategiesNamed(f.strategies)
	if err != nil {
		return nil, err
	}
	return engines.Cases(specs, f.seeds, f.quick), nil
}

// enginePairs prepares the simulators that were asked for, or else those installed.
func (a *app) enginePairs(ctx context.Context, f engineCheck, cases int) ([]engines.Pair, error) {
	all := []string{toolchain.NS3, toolchain.NdnSIM}
	names := f.engines
	if len(names) == 0 {
		names = all
	}
	f.options.Session.Progress = a.stderr
	runner := sweep.NewRunner(f.options)
	var pairs []engines.Pair
	for _, name := range names {
		if name != toolchain.NS3 && name != toolchain.NdnSIM {
			return nil, fault.Unknown("simulator", name, all)
		}
		e, err := runner.Engine(ctx, name)
		switch {
		case errors.Is(err, toolchain.ErrMissing) && len(f.engines) == 0:
			a.warn(fmt.Sprintf("the %s engine was not checked: %v", name, err))
		case err != nil:
			return nil, err
		default:
			fmt.Fprintf(a.stderr, "Checking %d cases on %s.\n", cases, e.Version())
			pairs = append(pairs, engines.Pair{Runner: runner, Name: name, Against: f.against})
		}
	}
	if len(pairs) == 0 {
		return nil, errors.New("there is no simulator to check the Go engine against")
	}
	return pairs, nil
}

func (a *app) validateEngines(ctx context.Context, f engineCheck) error {
	cases, err := f.cases()
	if err != nil {
		return err
	}
	pairs, err := a.enginePairs(ctx, f, len(cases))
	if err != nil {
		return err
	}
	var verdicts []engines.Verdict
	for _, pair := range pairs {
		part := make([]engines.Verdict, len(cases))
		err := f.options.Each(ctx, len(cases), func(ctx context.Context, i int) (err error) {
			part[i], err = compareAndKeep(ctx, pair, cases[i], f.out)
			return err
		})
		if err != nil {
			return err
		}
		verdicts = append(verdicts, part...)
	}
	return a.printEngineVerdicts(verdicts, f.json)
}

// compareAndKeep leaves both logs in dir, if it is set and the digests differ.
func compareAndKeep(ctx context.Context, pair engines.Pair, c engines.Case, dir string) (engines.Verdict, error) {
	if dir == "" {
		return pair.Compare(ctx, c, [2]io.Writer{}), nil
	}
	var ours, theirs bytes.Buffer
	v := pair.Compare(ctx, c, [2]io.Writer{&ours, &theirs})
	if v.EqualDigests || theirs.Len() == 0 {
		return v, nil
	}
	stem := filepath.Join(dir, v.Name())
	return v, errors.Join(os.MkdirAll(dir, 0o777),
		os.WriteFile(stem+".a.log.gz", ours.Bytes(), 0o666), os.WriteFile(stem+".b.log.gz", theirs.Bytes(), 0o666))
}

func (a *app) printEngineVerdicts(verdicts []engines.Verdict, asJSON bool) (err error) {
	failed := 0
	for _, v := range verdicts {
		if !v.Pass {
			failed++
		}
		if asJSON && err == nil {
			err = json.NewEncoder(a.stdout).Encode(v)
		}
	}
	if !asJSON {
		err = engines.Table(a.stdout, verdicts)
	}
	if err == nil && failed > 0 {
		return fmt.Errorf("%d of %d cases failed", failed, len(verdicts))
	}
	return err
}
