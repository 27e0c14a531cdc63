package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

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
	// maxAttempts lets a program find that many files and folders beyond its copy, one after another.
	maxAttempts = 100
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
	s := &staging{Runner: r, scenario: scenario, out: out}
	for attempt := 1; ; attempt++ {
		if err := s.stage(); err != nil {
			return nil, nil, fatal{fmt.Errorf("making the run's working folder: %w", err)}
		}
		result, failure := s.start(ctx, job)
		missed := s.work.Missed()
		if missed == nil || ctx.Err() != nil {
			read, err := s.conclude(job.Taps.Warn, failure)
			s.work.Close()
			return result, read, err
		}
		s.work.Close()
		r.wanted.add(scenario.Dir, missed)
		if attempt == maxAttempts || s.begun && !job.canBeginAgain() {
			return nil, nil, fatal{fault.Inputf("the scenario wants %s, which is beyond its copy of %s; list it under scenario.files", missed[0], scenario.Dir)}
		}
		if err := out.Restart(); err != nil {
			return nil, nil, fatal{err}
		}
	}
}

// canBeginAgain reports whether all that has heard of the run can forget it.
func (job *Job) canBeginAgain() bool {
	return job.Taps.Trainer == nil && job.Taps.OnRequestEnd == nil && (job.Taps.Log == nil || job.Outputs != nil)
}

// wants holds what the programs in each folder have turned out to use beyond their copy
// of it, so that only the first runs have to start again. It is safe for concurrent use.
type wants struct {
	mu    sync.Mutex
	paths map[string][]string
}

// add returns all that is known for dir.
func (w *wants) add(dir string, paths []string) []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.paths == nil {
		w.paths = map[string][]string{}
	}
	w.paths[dir] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(w.paths[dir], paths))))
	return w.paths[dir]
}

// staging is a run of a program in a working folder of its own.
type staging struct {
	*Runner
	scenario experiment.Scenario
	out      *results.Outputs

	work *workdir.Dir
	kept string // the folder for what it writes
	// begun says that the scenario has been served.
	begun bool
	// named are the files whose absolute paths are in the command. code is the program and
	// the libraries that really ran, which a script in front of them would hide.
	named, code map[string]fs.FileInfo
}

func (s *staging) stage() error {
	scratch, err := s.out.Scratch()
	if err != nil {
		return err
	}
	var absolute []string
	relative := []string{s.scenario.Command[0]}
	for _, path := range workdir.PathsIn(s.scenario.Command[1:]) {
		if filepath.IsAbs(path) {
			absolute = append(absolute, path)
		} else {
			relative = append(relative, path)
		}
	}
	s.named = statFiles(absolute)
	if s.kept, err = s.out.Folder(); err != nil {
		return err
	}
	s.work, err = workdir.Stage(scratch, workdir.Source{
		Dir: s.scenario.Dir, Inputs: s.scenario.Files, Named: relative, Needed: s.wanted.add(s.scenario.Dir, nil), Omit: results.Exists,
	})
	return err
}

func (s *staging) start(ctx context.Context, job *Job) (*metrics.Result, error) {
	program, err := s.scenario.Program()
	if err != nil {
		return nil, err
	}
	console, err := os.Create(filepath.Join(s.kept, consoleFile))
	if err != nil {
		return nil, fatal{err}
	}
	attempt := *job
	attempt.Program = &session.Program{
		Argv: append([]string{program}, s.scenario.Command[1:]...), Dir: s.work.Path, Env: []string{runNumber(job.Run.Seed)},
		Echo: console, Quote: true,
	}
	attempt.Greet = func(c session.Client, run *experiment.Run) error {
		if s.work.Missed() != nil {
			return errors.New("the scenario has to start again, with more of its files")
		}
		if number, told := c.RunNumber(); told && number != run.Seed && !s.scenario.TakesSeed {
			return fixedRunNumber(number, fmt.Sprintf("where seed %d needs its own", run.Seed))
		}
		s.begun, s.code = true, statFiles(c.Code())
		if job.Greet == nil {
			return nil
		}
		return job.Greet(c, run)
	}
	result, err := s.launch(ctx, &attempt)
	job.Run, job.runNumber, job.simulator = attempt.Run, attempt.runNumber, attempt.simulator
	return result, errors.Join(err, console.Close())
}

// conclude keeps what the program wrote, and hashes what it read.
func (s *staging) conclude(warn func(string), failure error) (map[string]string, error) {
	use, withheld := s.work.Use()
	if err := s.work.Collect(s.kept); err != nil {
		return nil, fatal{fmt.Errorf("keeping the scenario's files: %w", err)}
	}
	if withheld != nil {
		return nil, fatal{withheld}
	}
	for _, w := range use.Warnings {
		warn(w)
	}
	if failure != nil {
		return nil, failure
	}
	for path, before := range s.named {
		if now, err := os.Stat(path); err == nil && workdir.Unchanged(before, now) {
			use.Read[path] = before
		} else {
			warn(workdir.Shared(path))
		}
	}
	maps.Copy(use.Read, s.code)
	hashes, err := s.hashRead(use.Read)
	if err != nil {
		return nil, err
	}
	for dir, names := range use.Listed {
		path, hash := results.Listing(dir, names)
		hashes[path] = hash
	}
	return hashes, nil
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
