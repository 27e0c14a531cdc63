// Package slurm runs numbered tasks as Slurm job arrays, through Slurm's own commands.
package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/shlex"

	"decider/internal/fault"
)

// commandTimeout is beyond the two minutes for which sbatch retries a full queue.
const commandTimeout = 3 * time.Minute

// reserved are the sbatch options that would hide tasks from us.
var reserved = []string{
	"--array", "-a", "--job-name", "-J", "--output", "-o", "--error", "-e", "--chdir", "-D",
	"--clusters", "-M", "--wait", "-W", "--wrap", "--test-only",
}

// ParseOptions splits the user's sbatch options as a shell would, with no
// expansion, and refuses those that cannot be passed on.
func ParseOptions(given []string) ([]string, error) {
	var options []string
	for _, text := range given {
		words, err := shlex.Split(text)
		if err != nil {
			return nil, fault.Inputf("--sbatch %q: %w", text, err)
		}
		options = append(options, words...)
	}
	for _, option := range options {
		name, _, _ := strings.Cut(option, "=")
		if !strings.HasPrefix(name, "--") {
			name = name[:min(2, len(name))]
		}
		if slices.Contains(reserved, name) {
			return nil, fault.Inputf("--sbatch cannot pass %s: Decider needs to control that to follow its tasks", name)
		}
	}
	return options, nil
}

// Check says what to do if Slurm's commands are missing.
func Check() error {
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if _, err := exec.LookPath(name); err != nil {
			return fmt.Errorf("there is no %s on the PATH; run this on the cluster's login node, or use --executor local", name)
		}
	}
	return nil
}

func call(ctx context.Context, name string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, name, args...)
	// The user's own defaults would filter out our jobs, or make a command wait.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool {
		return slices.ContainsFunc([]string{"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ERROR="},
			func(prefix string) bool { return strings.HasPrefix(v, prefix) })
	})
	var stderr bytes.Buffer
	cmd.Stderr, cmd.WaitDelay = &stderr, time.Second
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(out), nil
}

var arrayLimits = regexp.MustCompile(`(?i)(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`)

// arrayLimit returns the most tasks that one array may hold.
func arrayLimit(ctx context.Context) (int, error) {
	config, err := call(ctx, "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	limit := 1000 // keeps squeue's answers short where the cluster allows more
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(match[1]); err == nil {
			limit = min(limit, n)
		}
	}
	if limit == 0 {
		return 0, fmt.Errorf("this cluster has job arrays switched off (MaxArraySize is 0); use --executor local inside a job")
	}
	return limit, nil
}

// endStates are those that a task does not leave. PREEMPTED is among them because
// a task that is requeued shows as pending instead.
var endStates = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"}

// states returns the state of each task of the named arrays that Slurm still
// remembers, by "job_index". Asking by name works after Slurm has forgotten a job,
// when asking by its number is an error.
func states(ctx context.Context, name string) (map[string]string, error) {
	out, err := call(ctx, "squeue", "--noheader", "--all", "--array", "--states=all",
		"--user="+strconv.Itoa(os.Getuid()), "--name="+name, "--format=%F_%K %T")
	if err != nil {
		return nil, err
	}
	states := map[string]string{}
	for line := range strings.Lines(out) {
		if id, state, ok := strings.Cut(strings.TrimSpace(line), " "); ok {
			states[id] = state
		}
	}
	return states, nil
}

// cancel ends the named arrays, and waits until none of their tasks can write a file.
func cancel(ctx context.Context, name string) error {
	ctx, stop := context.WithTimeout(ctx, commandTimeout)
	defer stop()
	for pause := firstPoll; ; pause = min(2*pause, slowestPoll) {
		left, err := states(ctx, name)
		if err != nil {
			return err
		}
		active := false
		for _, state := range left {
			active = active || !slices.Contains(endStates, state)
		}
		if !active {
			return nil
		}
		if _, err := call(ctx, "scancel", "--quiet", "--user="+strconv.Itoa(os.Getuid()), "--name="+name); err != nil {
			return err
		}
		if err := sleep(ctx, pause); err != nil {
			return err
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
