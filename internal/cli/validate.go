package cli

import (
	"github.com/spf13/cobra"

	"decider/decisions"
	"decider/internal/fault"
	"decider/validation/restless"
)

func init() { commands = append(commands, (*app).validateCommand) }

// validations is filled by each subcommand's file.
var validations []func(*app) *cobra.Command

func (a *app) validateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate engines|scenarios|twins|theory|papers",
		Short: "Check the engines against each other, against ndnSIM alone, against theory, and against the papers",
		Args:  cobra.ArbitraryArgs,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fault.Inputf("say what to validate: engines, scenarios, twins, theory or papers")
			}
			return fault.Unknown("validation", args[0], []string{"engines", "scenarios", "twins", "theory", "papers"})
		},
	}
	for _, validation := range validations {
		cmd.AddCommand(validation(a))
	}
	return cmd
}

// strategiesNamed returns all strategies if no name is given, with those that only the checks have.
func strategiesNamed(names []string) (specs []decisions.Spec, err error) {
	restless.Register()
	if len(names) == 0 {
		return decisions.Strategies(), nil
	}
	for _, name := range names {
		spec, err := decisions.Lookup(name)
		if err != nil {
			return nil, err
		}
		specs = append(specs, spec)
	}
	return specs, nil
}
