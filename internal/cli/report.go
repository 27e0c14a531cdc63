package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/output/report"
	"decider/internal/output/results"
)

func init() { commands = append(commands, (*app).reportCommand) }

func (a *app) reportCommand() *cobra.Command {
	var asJSON bool
	var figuresFile, baseline string
	cmd := &cobra.Command{
		Use:     "report DIR",
		Short:   "Redraw the table, report and figures from stored results",
		Long:    "Redraw the table, CSV files, figures and report.html of the last experiment run in a results folder.",
		Example: "  decider report results/default\n  decider report results/default --figures figures.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !results.Exists(args[0]) {
				return fault.Inputf("%s is not a results folder; name one that `decider run` wrote, such as results/default", args[0])
			}
			folder, err := a.openResults(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			defer folder.Close()
			records, err := folder.Records()
			if err != nil {
				return err
			}
			if figuresFile != "" {
				figures, err := experiment.LoadFigures(figuresFile)
				if err == nil {
					err = report.KeepFigures(folder.Dir, figures)
				}
				if err != nil {
					return err
				}
			}
			var runs []experiment.Run
			for _, r := range records {
				runs = append(runs, r.Run)
			}
			if err := keepBaseline(folder, baseline, runs); err != nil {
				return err
			}
			return a.present(folder, records, asJSON)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each run in place of the table")
	cmd.Flags().StringVar(&figuresFile, "figures", "", "draw the figures section of this `FILE` from now on")
	cmd.Flags().StringVar(&baseline, "baseline", "", baselineHelp)
	return cmd
}

// openResults holds a results folder. It refuses one where the report would
// replace a file of the user's.
func (a *app) openResults(ctx context.Context, dir string) (*results.Folder, error) {
	for _, name := range report.Files {
		if _, err := os.Lstat(filepath.Join(dir, name)); err == nil && !results.Exists(dir) {
			return nil, fault.Inputf("%s is not a results folder, and its %s would be overwritten; choose another with --out", dir, name)
		}
	}
	return results.Open(ctx, dir, func(message string) { fmt.Fprintln(a.stderr, message) })
}

// present prints the table or the JSON lines, and writes the report.
func (a *app) present(folder *results.Folder, records []results.Record, asJSON bool) error {
	if asJSON {
		for _, r := range records {
			if err := a.printRecord(r); err != nil {
				return err
			}
		}
	} else if err := report.Table(a.stdout, records); err != nil {
		return err
	}
	return a.writeReport(folder, records)
}

func (a *app) printRecord(r results.Record) error {
	line, err := report.JSONLine(r)
	if err == nil {
		_, err = a.stdout.Write(line)
	}
	return err
}

func (a *app) writeReport(folder *results.Folder, records []results.Record) error {
	warnings, err := report.Write(folder.Dir, records)
	if err != nil && !errors.As(err, &report.Incomplete{}) {
		return fmt.Errorf("the runs are stored, but not their report: %w", err)
	}
	for _, w := range warnings {
		a.warn(w)
	}
	fmt.Fprintln(a.stderr, "Report:", filepath.Join(folder.Dir, report.PageFile))
	return err
}

// keepBaseline heeds --baseline, if it was given.
func keepBaseline(folder *results.Folder, name string, runs []experiment.Run) error {
	if name == "" {
		return nil
	}
	return report.KeepBaseline(folder.Dir, name, runs)
}
