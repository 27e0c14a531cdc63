package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/internal/fault"
)

// These tests script the answers that a real cluster gives only when it is large,
// strict or failing. Package batch tests against a real Slurm.

// script puts shell scripts on the PATH in place of Slurm's commands.
func script(t *testing.T, bodies map[string]string) {
	t.Helper()
	dir := t.TempDir()
	for name, body := range bodies {
		if err := os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\ncd \"${0%/*}\"\n"+body), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", dir)
}

// follow runs a job, and returns what it told of.
func follow(t *testing.T, tasks int) (string, error) {
	t.Helper()
	dir, err := NewDir(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	var told strings.Builder
	err = Job{
		Dir: dir, Tasks: tasks,
		Notify: func(message string) { fmt.Fprintln(&told, message) },
		Ended:  func(task int, err error) { fmt.Fprintln(&told, "ended", task, err) },
	}.Run(t.Context())
	return told.String(), err
}

func TestParseOptions(t *testing.T) {
	got, err := ParseOptions([]string{`-p short --comment="a $b"`, "--time=5"})
	if want := []string{"-p", "short", "--comment=a $b", "--time=5"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	for _, option := range []string{"--array=1-3", "-Jname", "--mem=1G --wait", `--comment="open`} {
		if _, err := ParseOptions([]string{option}); !fault.IsInput(err) {
			t.Errorf("%s: got %v", option, err)
		}
	}
}

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"MaxArraySize            = 7":                                           7,
		"MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=50": 50,
		"MaxArraySize = 0": 0,
	} {
		script(t, map[string]string{"scontrol": "echo '" + config + "'"})
		if got, err := arrayLimit(t.Context()); got != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %d, %v", config, got, err)
		}
	}
}

func TestArraysShrinkToTheUsersQuota(t *testing.T) {
	script(t, map[string]string{"scontrol": "", "squeue": "", "sbatch": `
case "$*" in
*--array=0-[01]\ *) echo "Welcome to the cluster"; echo "12;main" ;;
*) echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1 ;;
esac`})
	told, err := follow(t, 5)
	if err != nil || strings.Count(told, "as Slurm job 12.") != 3 || strings.Count(told, "ended") != 5 || !strings.Contains(told, "ended 4 <nil>") {
		t.Errorf("%v\n%s", err, told)
	}
}

func TestAControllerMayBeAwayForAWhile(t *testing.T) {
	script(t, map[string]string{"scontrol": "", "sbatch": "echo 7", "squeue": `
[ -z "$SQUEUE_PARTITION" ] || exit 0
[ -e asked ] || { : >asked; echo "Socket timed out" >&2; exit 1; }
echo "7_0 COMPLETED"; echo "7_1 OUT_OF_MEMORY"`})
	t.Setenv("SQUEUE_PARTITION", "another")
	told, err := follow(t, 2)
	for _, want := range []string{"Socket timed out", "ended 0 <nil>", "ended 1 task 7_1 ended in Slurm as OUT_OF_MEMORY"} {
		if err != nil || !strings.Contains(told, want) {
			t.Errorf("%v; want %q in\n%s", err, want, told)
		}
	}
}

func TestAMissingSlurmSaysWhatToDo(t *testing.T) {
	script(t, nil)
	if err := Check(); err == nil || !strings.Contains(err.Error(), "login node") {
		t.Errorf("got %v", err)
	}
}
