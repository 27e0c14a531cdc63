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
// strict or failing. Package sweep tests against a real Slurm.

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
	got, err := ParseOptions([]string{`-p short --comment="a $b"`, "--time=5", "--wait-all-nodes=1"})
	if want := []string{"-p", "short", "--comment=a $b", "--time=5", "--wait-all-nodes=1"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	for _, option := range []string{"--array=1-3", "-Jname", "--mem=1G --wait", `--comment="open`, "--cluster=far", "-vM far", "--out x"} {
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
		if got, err := askCluster(t.Context(), nil); got.arrayLimit != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %v, %v", config, got, err)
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

// An sbatch that times out may have queued its array, may not have, or may do so later.
func TestATimedOutSubmissionIsNeitherLostNorDoubled(t *testing.T) {
	const timeOut = `echo "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation" >&2; exit 1`
	for name, c := range map[string]struct{ second, third, want string }{
		"queued":      {`echo "2_0 COMPLETED $dir" >>queue`, `echo doubled; exit`, "tasks 2 to 2 of 2 as Slurm job 2."},
		"lost":        {`:`, `:`, "tasks 2 to 2 of 2 as Slurm job 3."},
		"queued late": {`:`, `echo "2_0 RUNNING $dir" >>queue`, "tasks 2 to 2 of 2 as Slurm job 3."},
	} {
		cancelled := filepath.Join(t.TempDir(), "cancelled")
		script(t, map[string]string{
			"scontrol": "echo MaxArraySize = 1",
			"squeue":   `echo "CLUSTER: main"; while read -r line; do echo "$line"; done <queue`,
			"scancel":  `for last; do :; done; echo "$last" >>'` + cancelled + "'",
			"sbatch": `for word; do case $word in --chdir=*) dir=${word#*=} ;; esac; done
[ -e 1 ] || { : >1; echo "1_0 COMPLETED $dir" >>queue; echo 1; exit; }
[ -e 2 ] || { : >2; ` + c.second + "; " + timeOut + "; }\n" + c.third + `; echo "3_0 COMPLETED $dir" >>queue; echo 3`,
		})
		told, err := follow(t, 2)
		if err != nil || !strings.Contains(told, c.want) || strings.Count(told, "ended") != 2 {
			t.Errorf("%s: %v\n%s", name, err, told)
		}
		if got, _ := os.ReadFile(cancelled); string(got) != map[string]string{"queued late": "2\n"}[name] {
			t.Errorf("%s: cancelled %q", name, got)
		}
	}
}

func TestARefusalLetsQueuedTasksFinish(t *testing.T) {
	script(t, map[string]string{"scontrol": "echo MaxArraySize = 1", "scancel": "exit 1",
		"squeue": `[ -e asked ] && echo "1_0 COMPLETED" || echo "1_0 RUNNING"; : >asked`,
		"sbatch": `[ -e 1 ] && { echo "Invalid account" >&2; exit 1; }; : >1; echo 1`})
	told, err := follow(t, 2)
	if err == nil || strings.Contains(err.Error(), "scancel") || !strings.Contains(err.Error(), "Invalid account") || !strings.Contains(told, "ended 0 <nil>") {
		t.Errorf("%v\n%s", err, told)
	}
}

func TestTasksNeverGoToAClusterThatWeDoNotAsk(t *testing.T) {
	cancelled := filepath.Join(t.TempDir(), "cancelled")
	script(t, map[string]string{"scontrol": "echo 'ClusterName = near'", "squeue": "", "sbatch": "echo '5;far'", "scancel": `echo "$@" >'` + cancelled + "'"})
	for _, c := range []struct {
		sbatch, slurm string
		refused       bool
	}{{"far", "", true}, {"far", "near", true}, {"", "far,near", true}, {"", "far", false}, {"far", "far", false}} {
		t.Setenv("SBATCH_CLUSTERS", c.sbatch)
		t.Setenv("SLURM_CLUSTERS", c.slurm)
		if err := Check(); fault.IsInput(err) != c.refused {
			t.Errorf("%+v: got %v", c, err)
		}
	}
	// A site's wrapper can still do it.
	told, err := follow(t, 1)
	if got, _ := os.ReadFile(cancelled); err == nil || told != "" || !strings.Contains(string(got), "--clusters=far") {
		t.Errorf("%v; told %q and cancelled %q", err, told, got)
	}
}

func TestTheUserHearsOnceWhyTasksDoNotStart(t *testing.T) {
	script(t, map[string]string{"scontrol": "", "sbatch": "echo 7", "squeue": `
[ -e 1 ] || { : >1; echo "7_0 PENDING|PartitionTimeLimit| /a"; echo "7_1 PENDING|PartitionTimeLimit| /a"; exit; }
[ -e 2 ] || { : >2; echo "7_0 PENDING|PartitionTimeLimit| /a"; echo "7_1 PENDING|Some new, long reason| /a"; exit; }
[ -e 3 ] || { : >3; echo "7_0 RUNNING|None| /a"; echo "7_1 PENDING|Resources| /a"; exit; }`})
	told, err := follow(t, 2)
	if err != nil || strings.Count(told, "not starting") != 2 || !strings.Contains(told, "lower --time") || !strings.Contains(told, "(Some new, long reason).") {
		t.Errorf("%v\n%s", err, told)
	}
}
