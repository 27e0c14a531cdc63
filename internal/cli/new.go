package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"decider/internal/cli/scaffold"
)

func init() { commands = append(commands, (*app).newCommand, (*app).upgradeCommand) }

func (a *app) newCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "new NAME",
		Short: "Start your own strategy, in a Go module of its own",
		Long: "Write a Go module with a working strategy, its tests and an experiment. The module is the whole\n" +
			"tool plus your strategy. It holds a copy of Decider's source, in " + scaffold.CopyDir + ".",
		Example: "  decider new my-cache\n  cd my-cache && go test && go run . run experiment.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			dir := cmp.Or(out, args[0])
			if err := scaffold.Write(dir, args[0], a.source); err != nil {
				return err
			}
			_, err := fmt.Fprintf(a.stdout, "Wrote %s. The strategy is in strategy.go. In that folder, run:\n\n"+
				"  go test\n  go run . run experiment.yaml\n", dir)
			return err
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the folder `DIR`, which must be empty or absent (default NAME)")
	return cmd
}

func (a *app) upgradeCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "upgrade [DIR]",
		Short: "Bring the copy of Decider in your strategy's module up to this release",
		Long: "Replace " + scaffold.CopyDir + ", in a module that `decider new` wrote, with this program's source, and\n" +
			"update go.mod and go.sum. Your own files stay as they are. DIR is the current folder by default.",
		Example: "  cd my-cache && decider upgrade && go test",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return scaffold.Upgrade(cmd.Context(), append(args, ".")[0], a.source, a.stdout)
		},
	}
}
