package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/output/decisionlog"
)

func init() { commands = append(commands, (*app).diffCommand) }

func (a *app) diffCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Show the first decision at which two recorded runs differ",
		Long: "Show the first decision at which two recorded runs differ, and what led to it. A and B are decision\n" +
			"logs from --record, or results folders that hold one each. Exits with 1 if the runs differ.",
		Example: "  decider run --strategy lce --seeds 1 --record --out a\n" +
			"  decider run --strategy lce --seeds 1 --record --out b --engine ns3\n  decider diff a b",
		Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) (err error) {
			for i := range args {
				if args[i], err = findLog(args[i]); err != nil {
					return err
				}
			}
			difference, agreed, err := decisionlog.Diff(args[0], args[1])
			switch {
			case err != nil:
			case asJSON:
				err = json.NewEncoder(a.stdout).Encode(map[string]any{"equal": difference == nil, "difference": difference})
			case difference == nil:
				fmt.Fprintf(a.stdout, "The runs made the same %d decisions.\n", agreed)
			default:
				fmt.Fprint(a.stdout, difference)
			}
			if err == nil && difference != nil {
				return errors.New("the runs differ")
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the difference as JSON")
	return cmd
}

// findLog turns a results folder into its only log.
func findLog(path string) (string, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		var logs []string
		entries, _ := os.ReadDir(filepath.Join(path, "decisions"))
		for _, entry := range entries {
			if strings.HasSuffix(entry.Name(), ".log.gz") {
				logs = append(logs, filepath.Join(path, "decisions", entry.Name()))
			}
		}
		switch len(logs) {
		case 0:
			return "", fault.Inputf("%s has no decision log; run again with --record", path)
		case 1:
			return logs[0], nil
		}
		return "", fault.Inputf("%s has %d decision logs; name one, such as %s", path, len(logs), logs[0])
	}
	return path, nil
}
