package slurm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// array is a submitted array, and those of its tasks that have not ended.
type array struct {
	id      string
	first   int
	waiting []int // indexes in the array
}

// follower submits a job's arrays and follows them.
type follower struct {
	Job
	cluster
	arrays []*array
	ours   map[string]bool // every array that was ever followed
	next   int             // the first task that is not submitted
	// depth is how many arrays may be queued at once.
	depth int
	// told holds the reasons for waiting that the user has heard.
	told map[string]bool
}

func (j Job) jobName() string { return filepath.Base(j.Dir) }

// follow lets the queued tasks finish even if Slurm refuses later ones.
func (f *follower) follow(ctx context.Context) error {
	// A second array keeps the cluster busy while the first drains. Slurm's cap on
	// running tasks holds for one array only.
	f.depth = 2
	if f.Parallel > 0 {
		f.depth = 1
	}
	var refusal error
	for began := time.Now(); len(f.arrays) > 0 || f.next < f.Tasks && refusal == nil; {
		if f.next < f.Tasks && refusal == nil && len(f.arrays) < f.depth {
			refusal = f.submitNext(ctx)
			if refusal != nil && len(f.arrays) > 0 && ctx.Err() == nil {
				f.Notify(fmt.Sprintf("No more tasks can be submitted; waiting for those in the queue: %v", refusal))
			}
			continue
		}
		if err := sleep(ctx, min(slowestPoll, firstPoll+time.Since(began)/10)); err != nil {
			return err
		}
		q, err := f.poll(ctx)
		if err != nil {
			return errors.Join(refusal, err)
		}
		f.arrays = slices.DeleteFunc(f.arrays, func(a *array) bool { return f.update(a, q.states) })
		f.explainWait(q)
		for id := range q.active {
			if !f.ours[id] {
				// It came of a submission that seemed lost. The next poll tries again.
				_ = scancel(ctx, f.jobName(), id)
			}
		}
	}
	return refusal
}

func (f *follower) poll(ctx context.Context) (queue, error) {
	for retry := (backoff{notify: f.Notify}); ; {
		q, err := askQueue(ctx, f.jobName())
		if err == nil {
			return q, nil
		}
		if err := retry.again(ctx, err); err != nil {
			return q, err
		}
	}
}

// submitNext queues an array, or makes the next try fit the user's quota.
func (f *follower) submitNext(ctx context.Context) error {
	count := min(f.arrayLimit, f.Tasks-f.next)
	id, err := f.submitOnce(ctx, count)
	overQuota := err != nil && strings.Contains(err.Error(), "SubmitJob")
	switch {
	case overQuota && len(f.arrays) > 0:
		f.depth = 1
	case overQuota && count > 1:
		f.arrayLimit = count / 2
	case err != nil:
		return err
	default:
		a := &array{id: id, first: f.next}
		for i := range count {
			a.waiting = append(a.waiting, i)
		}
		f.Notify(fmt.Sprintf("Submitted tasks %d to %d of %d as Slurm job %s.", f.next+1, f.next+count, f.Tasks, id))
		f.arrays, f.ours[id], f.next = append(f.arrays, a), true, f.next+count
	}
	return nil
}

// submitOnce outlasts a controller that is busy or away. An sbatch that timed out may
// still have queued its array, so it looks before it tries again. Each range of tasks
// starts in a folder of its own, by which squeue tells it.
func (f *follower) submitOnce(ctx context.Context, count int) (id string, err error) {
	folder := fmt.Sprintf("tasks-%d-%d", f.next, f.next+count-1)
	if err := os.MkdirAll(filepath.Join(f.Dir, folder), 0o777); err != nil {
		return "", err
	}
	for retry := (backoff{notify: f.Notify}); ; {
		if id, err = f.sbatch(ctx, folder, count); err == nil || !transient.MatchString(err.Error()) {
			return id, err
		}
		if err := retry.again(ctx, err); err != nil {
			return "", err
		}
		q, err := f.poll(ctx)
		if err != nil {
			return "", err
		}
		for _, id := range slices.Sorted(maps.Keys(q.folders)) {
			if q.folders[id] == folder {
				return id, nil
			}
		}
	}
}

func (f *follower) sbatch(ctx context.Context, folder string, count int) (id string, err error) {
	indexes := fmt.Sprintf("0-%d", count-1)
	if f.Parallel > 0 {
		indexes += fmt.Sprintf("%%%d", f.Parallel)
	}
	script := "exec"
	for _, word := range f.Command {
		script += " '" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	out, err := call(ctx, "sbatch", append(slices.Clone(f.Options),
		"--parsable", "--job-name="+f.jobName(), "--array="+indexes, "--chdir="+filepath.Join(f.Dir, folder),
		"--output="+filepath.Join(strings.ReplaceAll(f.Dir, "%", "%%"), "%A_%a.out"),
		fmt.Sprintf("--wrap=%s $((%d + SLURM_ARRAY_TASK_ID))", script, f.next))...)
	if err != nil {
		return "", err
	}
	// A site's wrapper may print a banner first.
	out = strings.TrimSpace(out)
	id, where, _ := strings.Cut(out[strings.LastIndexByte(out, '\n')+1:], ";")
	switch {
	case id == "" || strings.Trim(id, "0123456789") != "":
		return "", fmt.Errorf("sbatch gave no job number, but %q", out)
	case where != "" && f.name != "" && !strings.EqualFold(where, f.name):
		return "", errors.Join(fmt.Errorf("sbatch sent the tasks to cluster %s, and squeue asks %s; %s", where, f.name, otherCluster),
			scancel(ctx, f.jobName(), "--clusters="+where))
	}
	return id, nil
}

// update tells of the tasks that have ended, and reports whether all have.
func (j Job) update(a *array, states map[string]string) bool {
	a.waiting = slices.DeleteFunc(a.waiting, func(index int) bool {
		id := fmt.Sprintf("%s_%d", a.id, index)
		state, known := states[id]
		switch {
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
