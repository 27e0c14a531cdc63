package cli

import (
	"github.com/spf13/cobra"

	"decider/internal/sweep"
)

func init() { commands = append(commands, (*app).workerCommand) }

func (a *app) workerCommand() *cobra.Command {
	return &cobra.Command{
		Use:    sweep.WorkerCommand + " JOB-DIR TASK",
		Short:  "Perform one task of `decider run --executor slurm`",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return sweep.Work(cmd.Context(), args[0], args[1], a.stderr)
		},
	}
}
