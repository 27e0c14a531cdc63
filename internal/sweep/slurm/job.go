package slurm

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	// Polls slow down as a job ages, to spare the controller.
	firstPoll   = 250 * time.Millisecond
	slowestPoll = 15 * time.Second
	// patience is how long the controller may stay away, as it does in a restart.
	patience = 10 * time.Minute
	// activeFile lies in a job's folder while Slurm may hold tasks of it.
	activeFile = "active"
	namePrefix = "decider-"
)

// Job is a set of tasks, numbered from 0, that may take several arrays.
type Job struct {
	// Dir is the job's own folder, from NewDir. The tasks start there.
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
		if Check() != nil {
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

// array is a submitted array, and those of its tasks that have not ended.
type array struct {
	id      string
	first   int
	waiting []int // indexes in the array
}

// Run submits the tasks and follows them to their end. If it cannot, or ctx ends,
// it cancels those that are left.
func (j Job) Run(ctx context.Context) error {
	size, err := arrayLimit(ctx)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(j.Dir, activeFile), nil, 0o666); err != nil {
		return err
	}
	if err := j.follow(ctx, size); err != nil {
		if ctx.Err() != nil {
			j.Notify("Cancelling the Slurm tasks that are left.")
			err = context.Cause(ctx)
		}
		return errors.Join(err, withdraw(context.WithoutCancel(ctx), j.Dir))
	}
	return os.Remove(filepath.Join(j.Dir, activeFile))
}

func (j Job) follow(ctx context.Context, size int) error {
	// A second array keeps the cluster busy while the first drains. Slurm's cap on
	// running tasks holds for one array only.
	depth := 2
	if j.Parallel > 0 {
		depth = 1
	}
	var arrays []*array
	began, heard := time.Now(), time.Now()
	for next := 0; next < j.Tasks || len(arrays) > 0; {
		if next < j.Tasks && len(arrays) < depth {
			a, err := j.submit(ctx, next, min(size, j.Tasks-next))
			overQuota := err != nil && strings.Contains(err.Error(), "SubmitJob")
			switch {
			case err == nil:
				arrays, next = append(arrays, a), next+len(a.waiting)
			case overQuota && len(arrays) > 0:
				depth = 1
			case overQuota && min(size, j.Tasks-next) > 1:
				size = min(size, j.Tasks-next) / 2
			default:
				return err
			}
			continue
		}
		if err := sleep(ctx, min(slowestPoll, firstPoll+time.Since(began)/10)); err != nil {
			return err
		}
		now, err := states(ctx, filepath.Base(j.Dir))
		if err != nil {
			if time.Since(heard) > patience || ctx.Err() != nil {
				return err
			}
			j.Notify(fmt.Sprintf("Slurm does not answer; trying again: %v", err))
			continue
		}
		heard = time.Now()
		arrays = slices.DeleteFunc(arrays, func(a *array) bool { return j.update(a, now) })
	}
	return nil
}

func (j Job) submit(ctx context.Context, first, count int) (*array, error) {
	indexes := fmt.Sprintf("0-%d", count-1)
	if j.Parallel > 0 {
		indexes += fmt.Sprintf("%%%d", j.Parallel)
	}
	script := "exec"
	for _, word := range j.Command {
		script += " '" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	// Ours come last, and so win over any abbreviation among the user's.
	out, err := call(ctx, "sbatch", append(slices.Clone(j.Options),
		"--parsable", "--job-name="+filepath.Base(j.Dir), "--array="+indexes, "--chdir="+j.Dir,
		"--output="+filepath.Join(strings.ReplaceAll(j.Dir, "%", "%%"), "%A_%a.out"),
		fmt.Sprintf("--wrap=%s $((%d + SLURM_ARRAY_TASK_ID))", script, first))...)
	if err != nil {
		return nil, err
	}
	// A site's wrapper may print a banner first.
	out = strings.TrimSpace(out)
	id, _, _ := strings.Cut(out[strings.LastIndexByte(out, '\n')+1:], ";")
	if id == "" || strings.Trim(id, "0123456789") != "" {
		return nil, fmt.Errorf("sbatch gave no job number, but %q", out)
	}
	a := &array{id: id, first: first}
	for i := range count {
		a.waiting = append(a.waiting, i)
	}
	j.Notify(fmt.Sprintf("Submitted tasks %d to %d of %d as Slurm job %s.", first+1, first+count, j.Tasks, id))
	return a, nil
}

// update tells of the tasks that have ended, and reports whether all have.
func (j Job) update(a *array, states map[string]string) bool {
	a.waiting = slices.DeleteFunc(a.waiting, func(index int) bool {
		id := fmt.Sprintf("%s_%d", a.id, index)
		switch state, known := states[id]; {
		case !known || state == "COMPLETED":
			j.Ended(a.first+index, nil)
		case slices.Contains(endStates, state):
			j.Ended(a.first+index, fmt.Errorf("task %s ended in Slurm as %s%s", id, state, lastOutput(filepath.Join(j.Dir, id+".out"))))
		default:
			return false
		}
		return true
	})
	return len(a.waiting) == 0
}

func lastOutput(path string) string {
	const most = 2000
	file, err := os.Open(path)
	if err != nil {
		return "; it left no output (if it started, check that the nodes see the results folder)"
	}
	defer func() { _ = file.Close() }()
	tail := make([]byte, most)
	var from int64
	if info, err := file.Stat(); err == nil {
		from = max(0, info.Size()-most)
	}
	n, _ := file.ReadAt(tail, from) // whatever could be read will do
	return strings.TrimSpace(fmt.Sprintf("; its output is in %s\n%s", path, tail[:n]))
}
