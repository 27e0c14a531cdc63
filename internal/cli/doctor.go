package cli

import (
	"encoding/json"
	"fmt"
	"runtime"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"decider/bridge"
	"decider/internal/engine/toolchain"
	"decider/internal/model"
	"decider/internal/sweep/slurm"
)

func init() { commands = append(commands, (*app).doctorCommand, (*app).versionCommand) }

// finding is one line of the doctor's report.
type finding struct {
	Name   string `json:"name"`
	Status string `json:"status"` // "ready", "found" or "missing"
	Detail string `json:"detail"`
}

func (a *app) doctorCommand() *cobra.Command {
	var dir string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "doctor",
		Short: "Say which engines can run here, and what to do about the others",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			findings := []finding{
				{"go", "ready", "built in"}, examine(toolchain.NS3, dir), examine(toolchain.NdnSIM, dir), examineSlurm(),
			}
			table := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
			for _, f := range findings {
				if !asJSON {
					fmt.Fprintf(table, "%s\t%s\t%s\n", f.Name, f.Status, f.Detail)
				} else if err := json.NewEncoder(a.stdout).Encode(f); err != nil {
					return err
				}
			}
			return table.Flush()
		},
	}
	cmd.Flags().StringVar(&dir, "ndnsim", "", ndnSIMHelp)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object for each line")
	return cmd
}

func examine(engine, dir string) finding {
	found, err := toolchain.Find(engine, dir)
	if err != nil {
		return finding{engine, "missing", err.Error()}
	}
	where := fmt.Sprintf("%s (%s)", found.Version, found.Library)
	build, err := found.Locate()
	switch {
	case err != nil:
		return finding{engine, "found", where + "; " + err.Error()}
	case build.Ready():
		return finding{engine, "ready", strings.Join(append([]string{where}, build.Findings().Changes()...), " ")}
	}
	if lacking := toolchain.Lacking(); len(lacking) > 0 {
		return finding{engine, "missing", fmt.Sprintf("%s is here, but not %s; %s", where, strings.Join(lacking, ", "), toolchain.InstallLine(engine))}
	}
	return finding{engine, "found", where + "; `decider setup " + engine + "` or the first run compiles for it"}
}

func examineSlurm() finding {
	if slurm.Check() != nil {
		return finding{"slurm", "missing", "only --executor slurm needs it"}
	}
	return finding{"slurm", "found", "for --executor slurm"}
}

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run: func(*cobra.Command, []string) {
			fmt.Fprintf(a.stdout, "decider %s (protocol %d, %s, %s/%s)\n",
				model.Version, bridge.ProtocolVersion, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		},
	}
}
