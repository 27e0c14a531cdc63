package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/sweep"
	"decider/validation/papers"
)

func init() { validations = append(validations, (*app).validatePapersCommand) }

func (a *app) validatePapersCommand() *cobra.Command {
	o := papers.Options{Batch: sweep.Options{Stderr: a.stderr}}
	var fit, stable bool
	var log string
	cmd := &cobra.Command{
		Use:   "papers [cdbpc|cpbsc|ccmcm|dcds|ucc]...",
		Short: "Repeat the papers' experiments, and give each claim a verdict",
		Long: "Repeat the experiments of the named papers, or of all five, and give each claim a verdict, with\n" +
			"a diagnosis where it does not reproduce and a proof where it cannot hold. The claims are then judged\n" +
			"again under the other readings of their paper.\n" +
			"With --quick, exits with 1 if a verdict that is stable at that size has changed.",
		Example: "  decider validate papers --quick\n  decider validate papers ucc ccmcm --out report\n  decider validate papers --log access.log",
		RunE: func(cmd *cobra.Command, args []string) error {
			o.Papers = args
			if err := checkPaperFlags(cmd, o); err != nil {
				return err
			}
			switch {
			case fit:
				return papers.Fit(cmd.Context(), a.stdout, o)
			case stable:
				return papers.Stable(cmd.Context(), a.stdout, o)
			case cmd.Flags().Changed("log"):
				return papers.Log(cmd.Context(), a.stdout, log, o)
			case o.Quick && o.Seeds != 0:
				a.warn("with --seeds, the verdicts are not held against the expected ones")
			}
			return papers.Validate(cmd.Context(), a.stdout, o)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&o.Quick, "quick", false, "use 5 seeds, shorter runs and the default readings")
	flags.BoolVar(&o.JSON, "json", false, "print one JSON object for each claim")
	flags.BoolVar(&o.DefaultReadings, "default-readings", false, "try no other readings")
	flags.StringVar(&o.Reading, "reading", "", "also judge every claim under the reading `NAME`, which is otherwise run at the defaults only")
	flags.StringVar(&o.Out, "out", "", "write report.md into `FOLDER`, and keep the runs there, so that the command can resume")
	flags.StringVar(&o.Docs, "docs", "", "rewrite the generated parts of the Markdown `FILE`, and its appendix and figures")
	flags.StringVar(&log, "log", "", "instead, apply UCC's trace method to a `FILE` with users and sizes")
	flags.BoolVar(&fit, "fit", false, "instead, repeat the fits of the settings that the papers leave out")
	flags.BoolVar(&stable, "stable", false, "instead, print the verdicts that are stable at the quick size")
	flags.StringVar(&o.Expected, "expected", "", "have --quick expect the verdicts in `FILE`, as --stable prints them")
	// These are for those who maintain the claims; docs/validation.md tells of them.
	for _, name := range []string{"docs", "fit", "stable", "expected"} {
		flags.Lookup(name).Hidden = true
	}
	seededFlags(cmd, &o.Engine, &o.Seeds, &o.Batch)
	return cmd
}

// checkPaperFlags refuses a flag that another would leave without effect.
func checkPaperFlags(cmd *cobra.Command, o papers.Options) error {
	flags := cmd.Flags()
	for _, exclusive := range [][]string{
		{"log", "fit", "stable", "docs", "quick"}, {"log", "stable", "expected", "seeds"}, {"fit", "stable", "json"},
		{"log", "fit", "stable", "out"}, {"log", "fit", "stable", "quick", "reading"}, {"default-readings", "reading"},
	} {
		given := slices.DeleteFunc(exclusive, func(name string) bool { return !flags.Changed(name) })
		if len(given) > 1 {
			return fault.Inputf("--%s and --%s do not go together", given[0], given[1])
		}
	}
	switch {
	case flags.Changed("expected") && !o.Quick:
		return fault.Inputf("--expected needs --quick")
	case flags.Changed("log") && slices.ContainsFunc(o.Papers, func(name string) bool { return name != "ucc" }):
		return fault.Inputf("--log is a method of the ucc paper alone")
	}
	return nil
}
