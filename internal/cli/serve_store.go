package cli

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/session"
)

// served is a run of a user's own scenario that has yet to be stored.
type served struct {
	record  results.Record
	outputs *results.Outputs // nil until the scenario has said hello
}

// decide serves one client. Defer discard.
func (s *served) decide(ctx context.Context, c session.Client, run experiment.Run, folder *results.Folder, f serveFlags, warn func(string)) (_ *metrics.Result, err error) {
	run.Seed = f.seed
	if number, told := c.RunNumber(); told && !f.seedGiven {
		run.Seed = number
	}
	if s.outputs, err = folder.NewOutputs(results.Name(run), f.record); err != nil {
		return nil, err
	}
	var warnings []string
	taps := session.Taps{Log: s.outputs.Log(), Folder: s.outputs.Folder, Contents: f.contents, Warn: func(message string) {
		if len(warnings) < results.MaxWarnings && !slices.Contains(warnings, message) {
			warnings = append(warnings, message)
			warn(message)
		}
	}}
	began := time.Now()
	result, err := c.Decide(ctx, run, taps)
	if err != nil {
		return nil, err
	}
	s.record = results.Record{
		Run: run, EngineVersion: session.ScenarioVersion, WallSeconds: time.Since(began).Seconds(),
		Warnings: warnings, HasContents: f.contents, Result: *result,
	}
	return result, nil
}

func (s *served) discard() {
	if s.outputs != nil {
		s.outputs.Discard()
	}
}

// keep stores the runs as the folder's experiment, and presents them.
func (a *app) keep(folder *results.Folder, runs []served, asJSON bool) error {
	var records []results.Record
	for _, s := range runs {
		records = append(records, s.record)
	}
	stored, err := folder.Store(records)
	if err != nil {
		return err
	}
	for _, s := range runs {
		if s.outputs != nil {
			err = errors.Join(err, s.outputs.Commit())
		}
	}
	if err != nil {
		return err
	}
	return a.present(folder, stored, asJSON)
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
