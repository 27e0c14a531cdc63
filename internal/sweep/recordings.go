package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"decider/internal/input/experiment"
	"decider/internal/output/results"
	"decider/internal/twin/recording"
)

// recorded is the twin of a study's program, for one seed and one command.
type recorded struct {
	results.Source
	dir string
}

// recordings makes each twin of a study once. It is safe for concurrent use.
type recordings struct {
	mu     sync.Mutex
	byName map[string]func() (recorded, error)
	// opened is the last that a run has used. Runs come in the order of their twins.
	opened *recording.Twin
}

// open reads a twin that was recorded here, and so does not change.
func (rs *recordings) open(dir string) (*recording.Twin, error) {
	rs.mu.Lock()
	last := rs.opened
	rs.mu.Unlock()
	if last != nil && last.Dir == dir {
		return last, nil
	}
	t, err := recording.Open(dir)
	if err != nil {
		return nil, err
	}
	rs.mu.Lock()
	defer rs.mu.Unlock()
	rs.opened = t
	return t, nil
}

func (rs *recordings) once(name string, record func() (recorded, error)) (recorded, error) {
	rs.mu.Lock()
	if rs.byName == nil {
		rs.byName = map[string]func() (recorded, error){}
	}
	if rs.byName[name] == nil {
		rs.byName[name] = sync.OnceValues(record)
	}
	get := rs.byName[name]
	rs.mu.Unlock()
	return get()
}

// recordingFor returns a run's twin, which it records unless the folder has it. Without
// a folder, the twin lasts until done is called.
func (r *Runner) recordingFor(ctx context.Context, run experiment.Run, folder *results.Folder) (found recorded, done func(), err error) {
	if run, err = run.Recording(); err != nil {
		return found, nil, err
	}
	entry, err := r.entry(ctx, run)
	if err != nil {
		return found, nil, fatal{err}
	}
	entry.Name = results.TwinName(run)
	if folder != nil {
		found, err = r.recordings.once(folder.Dir+entry.Name, func() (recorded, error) { return r.recordInto(ctx, folder, run, entry) })
		return found, func() {}, err
	}
	dir, err := os.MkdirTemp("", "decider-twin-")
	if err != nil {
		return found, nil, err
	}
	done = func() { _ = os.RemoveAll(dir) }
	if found, err = r.recordInto(ctx, results.Join(dir), run, entry); err != nil {
		done()
	}
	return found, done, err
}

func (r *Runner) recordInto(ctx context.Context, folder *results.Folder, run experiment.Run, entry results.Entry) (recorded, error) {
	place, err := folder.HoldTwin(ctx, entry)
	if err != nil {
		return recorded{}, fatal{err}
	}
	defer place.Release()
	if source, current := place.Source(&r.hashes); current && isIntact(place.Dir) {
		return recorded{source, place.Dir}, nil
	}
	if err := place.Clear(); err != nil {
		return recorded{}, fatal{err}
	}
	r.say(fmt.Sprintf("Recording twin %s on ndnSIM.", entry.Name))
	out, err := folder.NewOutputs(entry.Name, false)
	if err != nil {
		return recorded{}, fatal{err}
	}
	defer out.Discard()
	draft, err := out.Scratch()
	if err != nil {
		return recorded{}, fatal{err}
	}
	t, c, err := r.Record(ctx, Job{Run: run, Outputs: out}, draft, nil)
	if errors.Is(err, recording.ErrUnfair) {
		return recorded{}, fatal{fmt.Errorf("seed %d: %w\nRun this study on ndnSIM, without --engine go", run.Seed, err)}
	}
	if err != nil {
		if dir := out.KeepFailed(); dir != "" {
			err = fmt.Errorf("%w\nits files are in %s", err, dir)
		}
		return recorded{}, fmt.Errorf("recording the twin: %w", err)
	}
	scenario, err := run.Scenario()
	t.Command = strings.Join(scenario.Command, " ")
	source := results.Source{Read: c.Scenario.Read, RunNumber: c.Scenario.RunNumber, Warnings: c.Scenario.Warnings}
	if err := errors.Join(err, t.Save(), place.Fill(draft, source)); err != nil {
		return recorded{}, fatal{err}
	}
	return recorded{source, place.Dir}, nil
}

func isIntact(dir string) bool {
	t, err := recording.Open(dir)
	return err == nil && !t.Edited
}

// recordAhead records side by side the twins that these runs need. Runs come in the order
// of their twins, so all workers would otherwise wait for one. The runs report its errors.
func (s *Sweep) recordAhead(ctx context.Context, folder *results.Folder, runs []int) {
	var firsts []experiment.Run
	seen := map[string]bool{}
	for _, i := range runs {
		run := s.runs[i]
		if !run.OnTwin() {
			continue
		}
		scenario, err := run.Scenario()
		if name := results.TwinName(run); err == nil && scenario.Twin == "" && !seen[name] {
			seen[name], firsts = true, append(firsts, run)
		}
	}
	_ = s.Each(ctx, len(firsts), func(ctx context.Context, i int) error {
		// One that fails must not cancel the others, whose errors would then be kept as theirs.
		_, _, _ = s.recordingFor(ctx, firsts[i], folder)
		return nil
	})
}
