package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"decider/internal/engine/toolchain"
	"decider/internal/fault"
)

func init() { commands = append(commands, (*app).setupCommand, (*app).compileCommand) }

const ndnSIMHelp = "the `DIR` of an ndnSIM tree or installation"

func (a *app) setupCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "setup ns3|ndnsim",
		Short: "Compile Decider's C++ against a simulator on this machine",
		Long: "Compile Decider's C++ against a simulator on this machine, and print the folder that it is in.\n" +
			"`decider run` does this on first use. The folder is under DECIDER_CACHE, or your cache folder.",
		Example:   "  decider setup ndnsim --ndnsim ~/ndnSIM/ns-3\n  cmake -B build -DDecider_DIR=\"$(decider setup ndnsim)\"",
		Args:      cobra.ExactArgs(1),
		ValidArgs: []string{toolchain.NS3, toolchain.NdnSIM},
		RunE: func(cmd *cobra.Command, args []string) error {
			build, err := a.prepare(cmd.Context(), args[0], dir)
			if err == nil && build.Engine == toolchain.NdnSIM {
				_, err = toolchain.EnterLibrary(cmd.Context())
			}
			if err == nil {
				fmt.Fprintln(a.stdout, build.Dir)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&dir, "ndnsim", "", ndnSIMHelp)
	return cmd
}

func (a *app) compileCommand() *cobra.Command {
	var dir, program string
	cmd := &cobra.Command{
		Use:     "compile FILE... [-- COMPILER FLAGS]",
		Short:   "Compile your own ndnSIM scenario against Decider's helper",
		Example: "  decider compile scenario.cpp\n  decider compile main.cpp apps.cpp -o scenario -- -g -Iinclude",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			files := args
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				files = args[:dash]
			}
			if len(files) == 0 {
				return fault.Inputf("name a source file before --")
			}
			for _, file := range files {
				if _, err := os.Stat(file); err != nil {
					return fault.Inputf("%w", err)
				}
			}
			if program == "" {
				program = strings.TrimSuffix(filepath.Base(files[0]), filepath.Ext(files[0]))
			}
			if slices.ContainsFunc(files, func(file string) bool { return filepath.Clean(file) == filepath.Clean(program) }) {
				return fault.Inputf("the program would overwrite %s; name it with -o", program)
			}
			build, err := a.prepare(cmd.Context(), toolchain.NdnSIM, dir)
			if err != nil {
				return err
			}
			return build.Compile(cmd.Context(), args, program, a.stderr)
		},
	}
	cmd.Flags().StringVarP(&program, "output", "o", "", "the `PROGRAM` to write (default: the first file's name, without its extension)")
	cmd.Flags().StringVar(&dir, "ndnsim", "", ndnSIMHelp)
	return cmd
}

func (a *app) prepare(ctx context.Context, engine, dir string) (toolchain.Build, error) {
	return toolchain.Ready(ctx, engine, dir, a.stderr)
}
