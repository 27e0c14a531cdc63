// Package slurm runs numbered tasks as Slurm job arrays, through Slurm's own commands.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	// commandTimeout is beyond the two minutes for which sbatch retries a full queue.
	commandTimeout = 3 * time.Minute
	// Polls slow down as a job ages, to spare the controller.
	firstPoll   = 250 * time.Millisecond
	slowestPoll = 15 * time.Second
	// patience is how long the controller may stay away, as it does in a restart.
	patience = 10 * time.Minute
)

func call(ctx context.Context, name string, args ...string) (string, error) {
	limited, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(limited, name, args...)
	// The user's own defaults would filter out our jobs, or make a command wait.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return slices.ContainsFunc([]string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ERROR="},
			func(prefix string) bool { return strings.HasPrefix(v, prefix) })
	})
	var stderr bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case ctx.Err() == nil && limited.Err() != nil:
		return "", fmt.Errorf("%s timed out after %v", name, commandTimeout)
	}
	return "", fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(stderr.Bytes()))
}

// transient matches what Slurm's commands say of a controller that is busy or away.
var transient = regexp.MustCompile(`(?i)timed out|unable to contact|temporarily|try again|zero bytes|standby mode|` +
	`connection (refused|reset|failure)|not connected|message (send|receive) failure|unexpected message|rate limit`)

// backoff spaces the retries of a call. It counts its own pauses and not the clock,
// which also runs while we are suspended.
type backoff struct {
	notify func(string)
	waited time.Duration
}

// again waits before another try, or returns the error that ends them.
func (b *backoff) again(ctx context.Context, err error) error {
	if b.waited > patience || ctx.Err() != nil {
		return err
	}
	b.notify(fmt.Sprintf("Slurm does not answer; trying again: %v", err))
	pause := min(slowestPoll, firstPoll+b.waited)
	b.waited += pause
	return sleep(ctx, pause)
}

// cluster is what we need of the controller's configuration.
type cluster struct {
	name string
	// arrayLimit is the most tasks that one array may hold.
	arrayLimit int
}

var (
	arrayLimits = regexp.MustCompile(`(?i)(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)
	clusterName = regexp.MustCompile(`(?m)^ClusterName\s*=\s*(\S+)`)
)

func askCluster(ctx context.Context, notify func(string)) (cluster, error) {
	c := cluster{arrayLimit: 1000} // keeps squeue's answers short where the cluster allows more
	retry := backoff{notify: notify}
	config, err := call(ctx, "scontrol", "show", "config")
	for err != nil && transient.MatchString(err.Error()) && retry.again(ctx, err) == nil {
		config, err = call(ctx, "scontrol", "show", "config")
	}
	if err != nil {
		return c, err
	}
	if match := clusterName.FindStringSubmatch(config); match != nil {
		c.name = match[1]
	}
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil {
			c.arrayLimit = min(c.arrayLimit, n)
		}
	}
	if c.arrayLimit == 0 {
		return c, fmt.Errorf("this cluster has job arrays switched off (MaxArraySize is 0); use --executor local inside a job")
	}
	return c, nil
}

// endStates are those that a task does not leave. PREEMPTED is among them because
// a task that is requeued shows as pending instead.
var endStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}

// queue is what Slurm still remembers of one job's arrays.
type queue struct {
	states, reasons map[string]string // by "array_index"
	// folders gives the name of the folder that each array starts in.
	folders map[string]string
	active  map[string]bool // the arrays with a task that has not ended
}

var queueLine = regexp.MustCompile(`(?m)^\s*((\d+)_\S+) ([^\s|]+)(?:\|([^|\n]*)\|)? ?(.*)$`)

// askQueue asks by name, which works after Slurm has forgotten a job, when asking by
// its number is an error.
func askQueue(ctx context.Context, name string) (queue, error) {
	out, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all",
		"--user="+strconv.Itoa(os.Getuid()), "--name="+name, "--format=%F_%K %T|%r| %Z")
	q := queue{map[string]string{}, map[string]string{}, map[string]string{}, map[string]bool{}}
	for _, m := range queueLine.FindAllStringSubmatch(out, -1) {
		task, array, state, folder := m[1], m[2], m[3], m[5]
		q.reasons[task] = m[4]
		q.states[task], q.folders[array] = state, filepath.Base(folder)
		if !slices.Contains(endStates, state) {
			q.active[array] = true
		}
	}
	return q, err
}

func scancel(ctx context.Context, name string, more ...string) error {
	_, err := call(ctx, "scancel", append([]string{"--quiet", "--user=" + strconv.Itoa(os.Getuid()), "--name=" + name}, more...)...)
	return err
}

// cancel ends the named arrays, and waits until none of their tasks can write a file.
func cancel(ctx context.Context, name string) error {
	ctx, stop := context.WithTimeout(ctx, commandTimeout)
	defer stop()
	for pause := firstPoll; ; pause = min(2*pause, slowestPoll) {
		q, err := askQueue(ctx, name)
		if err == nil && len(q.active) == 0 {
			return nil
		}
		if err == nil {
			err = scancel(ctx, name)
		}
		if err != nil && !transient.MatchString(err.Error()) {
			return err
		}
		if late := sleep(ctx, pause); late != nil {
			return errors.Join(err, late)
		}
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(d):
		return nil
	}
}
