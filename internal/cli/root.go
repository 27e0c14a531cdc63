// Package cli is the command line. Each command has a file.
package cli

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"

	"decider/internal/fault"
	"decider/internal/model"
)

// The exit codes.
const (
	exitFailure  = 1
	exitBadInput = 2
)

// app is what the commands share.
type app struct {
	stdout, stderr io.Writer
	// source is Decider's own Go module, for `decider new` to hand out.
	source fs.FS
}

// commands is filled by each command's file.
var commands []func(*app) *cobra.Command

// groups are the headings of --help, each with its commands in the order of their use.
var groups = []struct{ title, commands string }{
	{"Run experiments:", "run serve twin report"},
	{"Write a strategy:", "strategies new upgrade replay diff agent"},
	{"Look into your files:", "topo trace"},
	{"Set up a simulator:", "doctor setup env compile"},
	{"Check Decider:", "validate bench version"},
}

func init() { cobra.EnableCommandSorting = false }

func group(root *cobra.Command) {
	for _, g := range groups {
		root.AddGroup(&cobra.Group{ID: g.title, Title: g.title})
		for name := range strings.FieldsSeq(g.commands) {
			if cmd, _, err := root.Find([]string{name}); err == nil && cmd != root {
				cmd.GroupID = g.title
				root.RemoveCommand(cmd)
				root.AddCommand(cmd)
			}
		}
	}
}

// Execute runs one command line and returns its exit code.
func Execute(ctx context.Context, args []string, stdout, stderr io.Writer, source fs.FS) int {
	a := &app{stdout: stdout, stderr: stderr, source: source}
	parsed := false
	root := &cobra.Command{
		Use:              "decider",
		Short:            "Write an NDN caching strategy once, in Go; run it on ndnSIM, ns-3 and a fast simulator",
		Version:          model.Version,
		SilenceUsage:     true,
		SilenceErrors:    true,
		PersistentPreRun: func(*cobra.Command, []string) { parsed = true },
	}
	for _, command := range commands {
		root.AddCommand(command(a))
	}
	group(root)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	fmt.Fprintln(stderr, "decider:", err)
	if !parsed {
		fmt.Fprintf(stderr, "See '%s --help'.\n", cmd.CommandPath())
	}
	if !parsed || fault.IsInput(err) {
		return exitBadInput
	}
	return exitFailure
}

// warn tells the user of something that does not stop the command.
func (a *app) warn(message string) { fmt.Fprintln(a.stderr, "warning:", message) }
