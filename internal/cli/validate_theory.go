package cli

import (
	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/sweep"
	"decider/validation/theory"
)

func init() { validations = append(validations, (*app).validateTheoryCommand) }

func (a *app) validateTheoryCommand() *cobra.Command {
	o := theory.Options{Batch: sweep.Options{Stderr: a.stderr}}
	cmd := &cobra.Command{
		Use:   "theory",
		Short: "Check caches, links and generators against known results",
		Long: "Hold LRU, FIFO and 2-LRU caches against Che's approximation; a TTL cache, an idle path and a\n" +
			"segmented transfer against their closed forms; a loaded link against M/D/1; and the generators,\n" +
			"shot noise among them, against their distributions. Exits with 1 if one fails.",
		Example: "  decider validate theory --quick\n  decider validate theory --engine ns3 --json",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return theory.Validate(cmd.Context(), a.stdout, o) },
	}
	flags := cmd.Flags()
	flags.BoolVar(&o.Quick, "quick", false, "use 5 seeds and half the requests")
	flags.BoolVar(&o.JSON, "json", false, "print one JSON object for each check")
	flags.StringVar(&o.Docs, "docs", "", "rewrite the generated table in the Markdown `FILE`")
	seededFlags(cmd, &o.Engine, &o.Seeds, &o.Batch)
	return cmd
}

// seededFlags declares and checks the flags of a validation that estimates over seeds.
func seededFlags(cmd *cobra.Command, engine *string, seeds *int, o *sweep.Options) {
	const maxSeeds = 1000
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(engine, "engine", "go", "what moves the packets: go, ns3 or ndnsim")
	flags.IntVar(seeds, "seeds", 0, "use `N` seeds (default 10, or fewer with --quick)")
	flags.IntVar(&o.Jobs, "jobs", 0, "perform `N` runs at once (default: one for each core)")
	flags.StringVar(&o.Session.NdnSIM, "ndnsim", "", ndnSIMHelp)
	sessionFlags(cmd, &o.Session)
	cmd.PreRunE = func(*cobra.Command, []string) error {
		switch {
		case flags.Changed("seeds") && (*seeds < 2 || *seeds > maxSeeds):
			return fault.Inputf("--seeds must be from 2, which an interval needs, to %d", maxSeeds)
		case o.Jobs < 0:
			return fault.Inputf("--jobs cannot be negative")
		case *engine == "":
			return fault.Inputf("--engine needs a name: go, ns3 or ndnsim")
		}
		return nil
	}
}
