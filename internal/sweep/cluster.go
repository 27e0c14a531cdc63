package sweep

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/sweep/slurm"
)

// WorkerCommand is the hidden command that calls Work, with a job's folder and a
// task's number.
const WorkerCommand = "worker"

const (
	slurmDir = "slurm"
	// stagedDir holds what a job's tasks read, and goes when they have ended.
	stagedDir = "staged"
	// fileDelay is how long a record that a node has written may take to show here.
	// NFS remembers a missing file for up to a minute.
	fileDelay = 75 * time.Second
)

// staged is what a worker reads. It needs no version, since the executable that
// wrote it is the one that reads it.
type staged struct {
	task
	Session session.Options
}

func taskFile(jobDir, number string) string { return filepath.Join(jobDir, stagedDir, number+".json") }

func (s *Sweep) onSlurm(ctx context.Context, folder *results.Folder, how Storage, missing []int, t *tally) error {
	dir, err := slurm.NewDir(filepath.Join(folder.Dir, slurmDir))
	if err != nil {
		return err
	}
	defer func() {
		// Only the output of a job with failures is worth keeping, and leftovers do no harm.
		_ = os.RemoveAll(filepath.Join(dir, stagedDir))
		if err == nil && t.failures == 0 {
			_ = os.RemoveAll(dir)
			_ = os.Remove(filepath.Dir(dir))
		}
	}()
	executable, err := s.stage(dir, how.Needs, missing)
	if err != nil {
		return err
	}
	arrived := func(i int) bool {
		record, err := folder.Load(s.entries[i])
		if errors.Is(err, fs.ErrNotExist) {
			return false
		}
		record.Run, record.Order = s.runs[i], i
		s.warnOf(record)
		t.end(ctx, i, record, err)
		return true
	}
	var awaited []int
	err = slurm.Job{
		Dir: dir, Command: []string{executable, WorkerCommand, dir}, Tasks: len(missing),
		Options: how.Sbatch, Parallel: s.Jobs, Notify: s.say,
		Ended: func(task int, err error) {
			i := missing[task]
			if err != nil {
				t.end(ctx, i, results.Record{}, err)
			} else if !arrived(i) {
				awaited = append(awaited, i)
			}
		},
	}.Run(ctx)
	if err != nil {
		return err
	}
	if len(awaited) > 0 {
		s.say(fmt.Sprintf("Waiting for the results of %d tasks to show in %s.", len(awaited), folder.Dir))
	}
	for deadline := time.Now().Add(fileDelay); len(awaited) > 0 && time.Now().Before(deadline) && ctx.Err() == nil; {
		time.Sleep(time.Second)
		awaited = slices.DeleteFunc(awaited, arrived)
	}
	for _, i := range awaited {
		t.end(ctx, i, results.Record{}, fmt.Errorf("its task left the queue with no result; see the tasks' output in %s", dir))
	}
	return nil
}

// stage writes the tasks, and a copy of this program: the original may lie where
// nodes cannot see it, as under `go run`, or be rebuilt while tasks wait.
func (s *Sweep) stage(dir string, needs results.Needs, missing []int) (executable string, err error) {
	if err := os.Mkdir(filepath.Join(dir, stagedDir), 0o777); err != nil {
		return "", err
	}
	options := s.Session
	options.Progress = nil
	if options.NdnSIM != "" {
		if options.NdnSIM, err = filepath.Abs(options.NdnSIM); err != nil {
			return "", err
		}
	}
	for number, i := range missing {
		data, err := json.Marshal(staged{task{s.runs[i], s.entries[i], i, needs}, options})
		if err != nil {
			return "", err
		}
		if err := os.WriteFile(taskFile(dir, fmt.Sprint(number)), data, 0o666); err != nil {
			return "", err
		}
	}
	self, err := results.Executable()
	if err != nil {
		return "", err
	}
	code, err := os.ReadFile(self)
	if err != nil {
		return "", err
	}
	executable = filepath.Join(dir, stagedDir, "decider")
	return executable, os.WriteFile(executable, code, 0o777)
}

// Work performs one task of a Slurm job, and stores its run.
func Work(ctx context.Context, jobDir, number string, stderr io.Writer) error {
	data, err := os.ReadFile(taskFile(jobDir, number))
	if err != nil {
		return err
	}
	var t staged
	if err := json.Unmarshal(data, &t); err != nil {
		return fmt.Errorf("%s: %w", taskFile(jobDir, number), err)
	}
	r := NewRunner(Options{Session: t.Session, Stderr: stderr})
	if !t.Run.IsScenario() {
		if _, err := r.Engine(ctx, t.Run.Engine); err != nil {
			return err
		}
	}
	entry, err := r.entry(ctx, t.Run)
	if err != nil {
		return fmt.Errorf("every node must see the input files: %w", err)
	}
	if entry != t.Entry {
		return errors.New("the input files or the simulator on this node are not those that the run was submitted with")
	}
	folder := results.Join(filepath.Join(jobDir, "..", ".."))
	// Slurm may start a task again, as after a node's failure.
	if record, err := folder.Load(entry); err == nil && folder.Meets(entry, record, t.Needs) {
		return nil
	}
	_, err = r.performInto(ctx, folder, t.task)
	return err
}
