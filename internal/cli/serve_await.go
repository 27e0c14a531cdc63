package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"

	"decider/bridge"
	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/sweep"
)

// server takes scenarios that the user starts.
type server struct {
	*app
	flags    serveFlags
	usual    experiment.Run // for scenarios that ask for nothing
	listener *bridge.Listener

	mu                    sync.Mutex // for the output and the counts
	ended, failed, folder int
}

func (a *app) awaitScenarios(ctx context.Context, usual experiment.Run, f serveFlags) (err error) {
	endpoint := f.listen
	if endpoint == "" {
		if endpoint, err = bridge.DefaultEndpoint(); err != nil {
			return err
		}
	}
	listener, err := bridge.Listen(endpoint)
	if err != nil {
		return err
	}
	if listener.Exposed() {
		a.warn("this address is open to other machines, and the protocol is unauthenticated and unencrypted")
	}
	s := &server{app: a, flags: f, usual: usual, listener: listener}
	defer s.openDoor(ctx)()
	envCommand := []string{"decider", "env"}
	if f.listen != "" {
		envCommand = append(envCommand, "--listen", listener.Endpoint())
	}
	fmt.Fprintf(a.stderr, "Serving %s on %s\n", usual.Strategy.Label, listener.Endpoint())
	fmt.Fprintf(a.stderr, "Start scenarios after: eval \"$(%s)\"\n", shellWords(envCommand))
	session.Serve(ctx, listener, f.options, func(c session.Client) (*metrics.Result, error) { return nil, s.take(ctx, c) },
		func(err error) { s.say("Refused a client:", err) })
	if s.failed > 0 {
		return fmt.Errorf("%d of %d runs failed", s.failed, s.ended)
	}
	return nil
}

func (s *server) say(words ...any) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprintln(s.stderr, words...)
}

func (s *server) take(ctx context.Context, c session.Client) error {
	err := s.serve(ctx, c)
	s.mu.Lock()
	defer s.mu.Unlock()
	if err != nil {
		s.failed++
		fmt.Fprintln(s.stderr, "A run failed:", err)
	}
	s.ended++
	if s.ended == s.flags.runs {
		_ = s.listener.Close()
	}
	return err
}

func (s *server) serve(ctx context.Context, c session.Client) error {
	run, err := s.runFor(c)
	if err != nil {
		return err
	}
	var folder *results.Folder
	s.mu.Lock()
	folder, err = s.nextFolder(ctx, cmp.Or(s.flags.out, defaultResults("serve")), &s.folder)
	s.mu.Unlock()
	if err != nil {
		return err
	}
	defer folder.Close()
	run.Seed = s.flags.seedFor(c)
	// With a runner of its own, each scenario gets all of its warnings.
	runner := sweep.NewRunner(sweep.Options{Session: s.flags.options, Stderr: &lockedWriter{&s.mu, s.stderr}})
	records, err := runner.Replace(ctx, folder, []sweep.Job{{Run: run, Client: &c}}, s.flags.needs)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.present(folder, records, s.flags.json)
}

// nextFolder gives a scenario the first numbered folder that no run has had.
func (a *app) nextFolder(ctx context.Context, parent string, number *int) (*results.Folder, error) {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return nil, err
	}
	for {
		*number++
		dir := filepath.Join(parent, strconv.Itoa(*number))
		if err := os.Mkdir(dir, 0o777); err == nil {
			return a.openResults(ctx, dir)
		} else if !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
	}
}

// runFor heeds the scenario's environment.
func (s *server) runFor(c session.Client) (experiment.Run, error) {
	strategy, set := c.Asks()
	if strategy == "" && set == "" {
		return s.usual, nil
	}
	run, err := s.flags.served.RunFor(strategy, set)
	if err != nil {
		return run, err
	}
	// Only the user can reach a Unix socket, and anyone on the machine a port.
	ours := func(file string) bool { return slices.Contains(s.usual.Strategy.Files, file) }
	if s.listener.Addr().Network() != "unix" && len(slices.DeleteFunc(slices.Clone(run.Strategy.Files), ours)) > 0 {
		return run, fault.Inputf("a scenario cannot name a file for the strategy over TCP; give it to the server with --set")
	}
	run.Settings = maps.Clone(run.Settings)
	run.Settings["command"] = s.usual.Settings["command"]
	return run, nil
}
