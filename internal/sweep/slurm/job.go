package slurm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	// activeFile lies in a job's folder while Slurm may hold tasks of it.
	activeFile = "active"
	namePrefix = "decider-"
)

// Job is a set of tasks, numbered from 0, that may take several arrays.
type Job struct {
	// Dir is the job's own folder, from NewDir. The tasks' output goes there.
	Dir string
	// Command runs a task, with its number as one more argument.
	Command []string
	Tasks   int
	// Options go to sbatch.
	Options []string
	// Parallel caps the tasks that run at once; 0 leaves that to Slurm.
	Parallel int
	// Notify gets what the user should know.
	Notify func(string)
	// Ended is called once for each task that leaves the queue, with an error if
	// Slurm saw it fail. A task that Slurm has forgotten has none.
	Ended func(task int, err error)
}

// NewDir makes a job's folder inside parent, which every node must see. Its name
// is the job's name in the queue.
func NewDir(parent string) (string, error) {
	dir, err := filepath.Abs(filepath.Join(parent, namePrefix+strings.ToLower(rand.Text()[:10])))
	if err != nil {
		return "", err
	}
	return dir, os.MkdirAll(dir, 0o777)
}

// CancelAbandoned ends the tasks of jobs under parent whose command was killed.
func CancelAbandoned(ctx context.Context, parent string, notify func(string)) error {
	entries, err := os.ReadDir(parent)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	for _, e := range entries {
		dir := filepath.Join(parent, e.Name())
		if _, err := os.Stat(filepath.Join(dir, activeFile)); err != nil || !strings.HasPrefix(e.Name(), namePrefix) {
			continue
		}
		if checkCommands() != nil {
			notify(fmt.Sprintf("An earlier command may have left tasks in Slurm's queue; on the cluster, run: scancel --name=%s", e.Name()))
			continue
		}
		notify(fmt.Sprintf("Cancelling what an earlier command left in Slurm's queue (%s).", e.Name()))
		if err := withdraw(ctx, dir); err != nil {
			return err
		}
		if err := os.RemoveAll(dir); err != nil {
			return err
		}
	}
	return nil
}

func withdraw(ctx context.Context, dir string) error {
	if err := cancel(ctx, filepath.Base(dir)); err != nil {
		return fmt.Errorf("tasks may be left in the queue; run scancel --name=%s and remove %s: %w", filepath.Base(dir), dir, err)
	}
	return os.Remove(filepath.Join(dir, activeFile))
}

// Run submits the tasks and follows them to their end. If it cannot, or ctx ends,
// it cancels those that are left.
func (j Job) Run(ctx context.Context) error {
	c, err := askCluster(ctx, j.Notify)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(j.Dir, activeFile), nil, 0o666); err != nil {
		return err
	}
	f := follower{Job: j, cluster: c, ours: map[string]bool{}, told: map[string]bool{}}
	if err := f.follow(ctx); err != nil {
		if ctx.Err() != nil {
			j.Notify("Cancelling the Slurm tasks that are left.")
			err = context.Cause(ctx)
		}
		return errors.Join(err, withdraw(context.WithoutCancel(ctx), j.Dir))
	}
	return os.Remove(filepath.Join(j.Dir, activeFile))
}
