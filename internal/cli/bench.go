package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"decider/internal/engine/toolchain"
	"decider/internal/fault"
	"decider/internal/sweep/bench"
)

func init() { commands = append(commands, (*app).benchCommand) }

func (a *app) benchCommand() *cobra.Command {
	b := bench.Bench{Progress: a.stderr}
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "bench [ROW...]",
		Short: "Measure the engines' speed, pair by pair",
		Long: "Measure the engines' speed as ratios, each pair side by side. Name rows, or the start of their\n" +
			"names before a hyphen, to measure only those. All of them take about ten minutes. Each row gives\n" +
			"the median of its rounds and their range, and is too noisy to judge if its target lies within that.",
		Example: "  decider bench\n  decider bench packet cores --scale 0.1",
		RunE: func(cmd *cobra.Command, rows []string) error {
			if !(b.Scale >= 0.001 && b.Scale <= 100) || b.Rounds < 1 {
				return fault.Inputf("--scale must be from 0.001 to 100, and --rounds at least 1")
			}
			defer func() { _ = b.Close() }()
			measures, err := chooseMeasures(b.Measures(), rows)
			for i := 0; i < len(measures) && err == nil; i++ {
				err = a.takeMeasure(cmd.Context(), measures[i], asJSON)
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.Float64Var(&b.Scale, "scale", 1, "multiply every simulated duration by this; the targets are for 1")
	flags.IntVar(&b.Rounds, "rounds", 3, "run each side `N` times")
	flags.StringVar(&b.Large, "large", "", "also run a million objects and ten million requests on this topology `FILE`")
	flags.StringVar(&b.Release, "release", "", "also hold the go engine against that of another release's decider `PROGRAM`")
	flags.StringVar(&b.NdnSIM, "ndnsim", "", ndnSIMHelp)
	flags.BoolVar(&asJSON, "json", false, "print one JSON object for each row")
	return cmd
}

func chooseMeasures(all []bench.Measure, rows []string) ([]bench.Measure, error) {
	names := func(row string) func(bench.Measure) bool {
		return func(m bench.Measure) bool { return strings.HasPrefix(m.Name+"-", row+"-") }
	}
	for _, row := range rows {
		if !slices.ContainsFunc(all, names(row)) {
			var known []string
			for _, m := range all {
				known = append(known, m.Name)
			}
			return nil, fault.Unknown("row", row, known)
		}
	}
	return slices.DeleteFunc(all, func(m bench.Measure) bool {
		return len(rows) > 0 && !slices.ContainsFunc(rows, func(row string) bool { return names(row)(m) })
	}), nil
}

func (a *app) takeMeasure(ctx context.Context, m bench.Measure, asJSON bool) error {
	row, err := m.Take(ctx)
	switch {
	case errors.Is(err, toolchain.ErrMissing) || errors.Is(err, bench.ErrUnavailable):
		a.warn(fmt.Sprintf("%s was not measured: %v", m.Name, err))
		return nil
	case err != nil:
		return fmt.Errorf("%s: %w", m.Name, err)
	case asJSON:
		return json.NewEncoder(a.stdout).Encode(row)
	}
	target := ""
	if row.Min > 0 {
		target = fmt.Sprint(">= ", row.Min)
	} else if row.Max > 0 {
		target = fmt.Sprint("<= ", row.Max)
	}
	target += map[bench.Verdict]string{bench.Missed: " MISSED", bench.Noisy: " TOO NOISY"}[row.Verdict]
	span := "one round"
	if row.Rounds > 1 {
		span = fmt.Sprintf("%.2f to %.2f", row.Low, row.High)
	}
	_, err = fmt.Fprintf(a.stdout, "%-16s %7.2f  %-17s %-17s %s (%s)\n", row.Name, row.Value, span, target, row.Measure, row.Detail)
	return err
}
