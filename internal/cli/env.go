package cli

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"decider/bridge"
	"decider/internal/engine/takeover"
	"decider/internal/fault"
)

func init() { commands = append(commands, (*app).envCommand) }

func (a *app) envCommand() *cobra.Command {
	var endpoint string
	cmd := &cobra.Command{
		Use:   "env",
		Short: "Print the environment for scenarios that you start yourself",
		Long: "Print the shell commands after which any ndnSIM program that you start, with waf or in a debugger,\n" +
			"is taken over by a waiting `decider serve`. Other programs are left alone. `unset LD_AUDIT` ends it.",
		Example: "  decider serve --strategy cdbpc --deadline 0    # in one terminal\n" +
			"  eval \"$(decider env)\" && ./waf --run mine      # in another",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			env, err := serverEnvironment(cmd.Context(), endpoint)
			for _, variable := range env {
				fmt.Fprintln(a.stdout, "export", exported(variable))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&endpoint, "listen", "", "the server's `ENDPOINT`, if it was given one")
	return cmd
}

func exported(variable string) string {
	name, value, _ := strings.Cut(variable, "=")
	return name + "=" + shellWords([]string{value})
}

func serverEnvironment(ctx context.Context, endpoint string) (env []string, err error) {
	if endpoint == "" {
		endpoint, err = bridge.DefaultEndpoint()
		if err != nil {
			return nil, err
		}
	}
	door, err := doorOf(endpoint)
	if err != nil {
		return nil, err
	}
	env, err = takeover.Environment(ctx, door)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(endpoint, "ipc://") && !strings.HasPrefix(endpoint, "ipc://@") {
		endpoint = "ipc://" + strings.TrimSuffix(door, doorSuffix)
	}
	return append(env, "DECIDER_ENDPOINT="+endpoint), nil
}

const doorSuffix = ".enter"

// doorOf returns where the server at an endpoint takes programs over. A program that calls
// there names files, so this is always a socket file, which only the user can reach.
func doorOf(endpoint string) (string, error) {
	path, isUnix := strings.CutPrefix(endpoint, "ipc://")
	if isUnix && !strings.HasPrefix(path, "@") {
		return filepath.Abs(path + doorSuffix)
	}
	if !isUnix && !strings.HasPrefix(endpoint, "tcp://") {
		return "", fault.Inputf("endpoint %q must be ipc://PATH or tcp://HOST:PORT", endpoint)
	}
	usual, err := bridge.DefaultEndpoint()
	if err != nil {
		return "", err
	}
	// One host has several spellings, so only the port counts.
	sum := sha256.Sum256([]byte(endpoint[strings.LastIndex(endpoint, ":"):]))
	return fmt.Sprintf("%s.%x%s", strings.TrimPrefix(usual, "ipc://"), sum[:4], doorSuffix), nil
}

// openDoor lets a server take over programs that are started with `decider env`.
func (s *server) openDoor(ctx context.Context) (closeDoor func()) {
	path, err := doorOf(s.listener.Endpoint())
	var listener *bridge.Listener
	if err == nil {
		listener, err = bridge.Listen("ipc://" + path)
	}
	if err != nil {
		s.warn("only scenarios that call decider::Install() can come: " + err.Error())
		return func() {}
	}
	options := s.flags.options.Takeover(func(message string) { s.say("warning:", message) })
	options.Progress = &lockedWriter{&s.mu, s.stderr}
	return takeover.Open(ctx, listener, options).Close
}
