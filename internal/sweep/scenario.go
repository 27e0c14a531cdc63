package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/sweep/workdir"
)

const (
	// consoleFile keeps a scenario's standard output and error, under a name that it
	// will not write itself.
	consoleFile = "decider-console.txt"
	// globalValues is the variable from which ns-3 takes its run number.
	globalValues = "NS_GLOBAL_VALUE"
)

// ns3Variables returns what in the environment changes an ns-3 program's results.
func ns3Variables() []string {
	return []string{os.Getenv(globalValues), os.Getenv("NS_ATTRIBUTE_DEFAULT")}
}

// runNumber returns the variable that sets ns-3's run number, and keeps the user's other values.
func runNumber(seed uint64) string {
	values := slices.DeleteFunc(strings.Split(os.Getenv(globalValues), ";"), func(v string) bool {
		return v == "" || strings.HasPrefix(v, "RngRun=")
	})
	return globalValues + "=" + strings.Join(append(values, fmt.Sprint("RngRun=", seed)), ";")
}

// launchStaged runs a user's program in a folder of its own. It also returns the
// hash of each file that the program read.
func (r *Runner) launchStaged(ctx context.Context, job *Job) (*metrics.Result, map[string]string, error) {
	scenario, err := job.Run.Scenario()
	if err != nil {
		return nil, nil, err
	}
	out := job.Outputs
	if out == nil {
		dir, err := os.MkdirTemp("", "decider-files-")
		if err != nil {
			return nil, nil, err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		if out, err = results.Join(dir).NewOutputs(results.Name(job.Run), false); err != nil {
			return nil, nil, err
		}
	}
	scratch, err := out.Scratch()
	if err != nil {
		return nil, nil, fatal{err}
	}
	work, err := workdir.Stage(scratch, workdir.Source{Dir: scenario.Dir, Inputs: scenario.Files, Omit: results.Exists})
	if err != nil {
		return nil, nil, fatal{fmt.Errorf("making the run's working folder: %w", err)}
	}
	kept, err := out.Folder()
	if err != nil {
		return nil, nil, fatal{err}
	}
	named := statFiles(slices.DeleteFunc(workdir.PathsIn(scenario.Command[1:]), func(path string) bool { return !filepath.IsAbs(path) }))
	result, code, failure := r.launchIn(ctx, job, scenario, work.Path, filepath.Join(kept, consoleFile))
	if err := work.Collect(kept); err != nil {
		return nil, nil, fatal{fmt.Errorf("keeping the scenario's files: %w", err)}
	}
	use, err := work.Use(scenario.Command)
	if err != nil {
		return nil, nil, fatal{err}
	}
	if failure != nil {
		return nil, nil, failure
	}
	for path, before := range named {
		if now, err := os.Stat(path); err == nil && workdir.Unchanged(before, now) {
			use.Read[path] = before
		} else {
			use.Warnings = append(use.Warnings, workdir.Shared(path))
		}
	}
	for _, w := range use.Warnings {
		job.Taps.Warn(w)
	}
	maps.Copy(use.Read, code)
	hashes, err := r.hashRead(use.Read)
	return result, hashes, err
}

// launchIn also returns the program and the libraries that really ran, which a script
// in front of them would hide.
func (r *Runner) launchIn(ctx context.Context, job *Job, scenario experiment.Scenario, dir, console string) (
	result *metrics.Result, code map[string]fs.FileInfo, err error,
) {
	program, err := scenario.Program()
	if err != nil {
		return nil, nil, err
	}
	file, err := os.Create(console)
	if err != nil {
		return nil, nil, fatal{err}
	}
	job.Program = &session.Program{
		Argv: append([]string{program}, scenario.Command[1:]...), Dir: dir, Env: []string{runNumber(job.Run.Seed)},
		Echo: file, Quote: true,
	}
	greet := job.Greet
	job.Greet = func(c session.Client, run *experiment.Run) error {
		if number, told := c.RunNumber(); told && number != run.Seed && !scenario.TakesSeed {
			return fatal{fault.Inputf("the scenario sets ns-3's run number to %d, where seed %d needs its own: every seed would repeat one run. "+
				`Remove its RngSeedManager::SetRun or --RngRun, or pass it the seed in scenario.command, as in "--run={seed}"`, number, run.Seed)}
		}
		code = statFiles(c.Code())
		if greet == nil {
			return nil
		}
		return greet(c, run)
	}
	result, err = r.launch(ctx, job)
	return result, code, errors.Join(err, file.Close())
}

func statFiles(paths []string) map[string]fs.FileInfo {
	files := map[string]fs.FileInfo{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			files[path] = info
		}
	}
	return files
}

func (r *Runner) hashRead(read map[string]fs.FileInfo) (map[string]string, error) {
	hashes := map[string]string{}
	for path, before := range read {
		hash, err := r.hashes.File(path)
		if now, _ := os.Stat(path); err == nil && !workdir.Unchanged(before, now) {
			err = fmt.Errorf("%s changed while the experiment was running", path)
		}
		if err != nil {
			return nil, fatal{err}
		}
		hashes[path] = hash
	}
	return hashes, nil
}

// warnOfIdleSeeds tells of a scenario whose seeds all gave one result, since its
// intervals then have no width and look exact.
func (s *Sweep) warnOfIdleSeeds(records []results.Record) {
	firsts, repeats := map[string]metrics.Summary{}, 0
	for _, r := range records {
		id, summary := fmt.Sprint(r.Run.Strategy.Label, r.Run.Swept), r.Result.Summary
		summary.RoundTrips = 0 // it counts signs of life, which follow the wall clock
		switch first, seen := firsts[id]; {
		case !r.Run.IsScenario() || seen && !reflect.DeepEqual(first, summary):
			return
		case seen:
			repeats++
		default:
			firsts[id] = summary
		}
	}
	if repeats > 0 {
		s.Warn("every seed gave the same result, so the intervals say nothing: the scenario draws no random numbers from ns-3, or fixes its run number")
	}
}
