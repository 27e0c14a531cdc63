package sweep_test

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// slurmConf has arrays so small that six runs need two. DIR stands for the cluster's folder.
const slurmConf = `ClusterName=test
SlurmctldHost=%[1]s(127.0.0.1)
SlurmctldPort=%[2]d
SlurmdPort=%[3]d
SlurmUser=%[4]s
SlurmdUser=%[4]s
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=DIR/munge.socket
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
MaxArraySize=4
NodeName=node NodeHostname=%[1]s NodeAddr=127.0.0.1 CPUs=4
PartitionName=main Nodes=node Default=YES State=UP
`

// startSlurm runs a one-node cluster on loopback until the test ends.
func startSlurm(t *testing.T) {
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		if daemonPath(name) == "" {
			t.Skipf("no %s; Debian's munge, slurmctld, slurmd and slurm-client provide a Slurm to test against", name)
		}
	}
	// Slurm's daemons can only bind to every address, or to that of the host's name.
	host, err := os.Hostname()
	if addresses, _ := net.LookupHost(host); err != nil || !slices.Equal(addresses, []string{"127.0.0.1"}) {
		t.Skipf("the host's name resolves to %v and not to 127.0.0.1 alone, so Slurm could not be kept on loopback", addresses)
	}
	me, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	w := workplace{t, t.TempDir()}
	short, _, _ := strings.Cut(host, ".")
	ports := freePorts(t)
	w.write("munge.key", rand.Text()+rand.Text())
	w.write("slurm.conf", strings.ReplaceAll(fmt.Sprintf(slurmConf, short, ports[0], ports[1], me.Username), "DIR", w.dir))
	t.Setenv("SLURM_CONF", w.path("slurm.conf"))

	// The force is for the folder's permissions: only this user needs the socket.
	munge := w.daemon("munged", "--foreground", "--force", "--origin=127.0.0.1", "--socket="+w.path("munge.socket"),
		"--key-file="+w.path("munge.key"), "--pid-file="+w.path("munged.pid"), "--seed-file="+w.path("munged.seed"))
	munge.until("munged listens", func() bool { return exists(w.path("munge.socket")) })
	w.daemon("slurmctld", "-D", "-c")
	w.daemon("slurmd", "-D", "-N", "node").until("the node is idle", func() bool {
		state, _ := exec.Command("sinfo", "--noheader", "--format=%T").Output()
		return string(state) == "idle\n"
	})
}

// daemonPath also looks where an ordinary user's PATH does not.
func daemonPath(name string) string {
	for _, candidate := range []string{name, filepath.Join("/usr/sbin", name)} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	return ""
}

func freePorts(t *testing.T) (ports [2]int) {
	for i := range ports {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = l.Close() }()
		ports[i] = l.Addr().(*net.TCPAddr).Port
	}
	return ports
}

func (w workplace) daemon(name string, args ...string) *process {
	p := &process{Cmd: exec.CommandContext(w.Context(), daemonPath(name), args...), t: w.T}
	p.Dir, p.Stderr, p.WaitDelay = w.dir, &p.stderr, 10*time.Second
	p.Cancel = func() error { return p.Process.Signal(syscall.SIGTERM) }
	if err := p.Start(); err != nil {
		w.Fatal(err)
	}
	w.Cleanup(func() {
		_ = p.Wait() // it was told to end
		if w.Failed() {
			w.Logf("%s:\n%s", name, &p.stderr)
		}
	})
	return p
}

// queue lists a field of each task in the given states.
func queue(t *testing.T, states, format string) []string {
	t.Helper()
	out, err := exec.Command("squeue", "--noheader", "--array", "--states="+states, "--format="+format).Output()
	if err != nil {
		t.Fatal(err)
	}
	return strings.Fields(string(out))
}

func TestOnARealSlurm(t *testing.T) {
	startSlurm(t)
	onSlurm := func(more ...string) []string {
		return append([]string{"run", "e.yaml", "--json", "--executor", "slurm"}, more...)
	}
	const active = "pending,running,completing"

	t.Run("results equal a local run's", func(t *testing.T) {
		w := newWorkplace(t)
		const out = "it's 100%j $(here)"
		got := w.start(onSlurm("--out", out, "--record", "--sbatch", "--comment=passed-on --time=5")...).ends(0, "tasks 1 to 4 of 6", "tasks 5 to 6 of 6")
		if got != w.undisturbed() || w.count(out+"/decisions/*") != 6 || exists(w.path(out+"/slurm")) {
			t.Errorf("logs are missing, the job's folder is left, or the results differ:\n%s", got)
		}
		if comments := queue(t, "all", "%k"); !slices.Equal(comments, slices.Repeat([]string{"passed-on"}, 6)) {
			t.Errorf("the tasks' comments are %q", comments)
		}
		w.start("run", "e.yaml", "--out", out).ends(0, "Reusing 6 of 6")
	})

	t.Run("a study's results and files equal a local run's", func(t *testing.T) {
		w := newStudy(t)
		got := w.start(onSlurm()...).ends(0)
		w.start("run", "e.yaml").ends(0, "Reusing 4 of 4")
		local := w.start("run", "e.yaml", "--json", "--out", "local").ends(0)
		if traces := w.read("results/e/files/*/trace.txt"); got != local || fmt.Sprint(traces) != "[123 123 127 127]" {
			t.Errorf("the traces are %q, and the results\n%s", traces, got)
		}
	})

	t.Run("an sbatch that queues and then times out", func(t *testing.T) {
		w := newWorkplace(t)
		w.write("bin/sbatch", fmt.Sprintf("#!/bin/sh\n%s \"$@\" >/dev/null; echo 'Socket timed out on send/recv operation' >&2; exit 1", daemonPath("sbatch")))
		if err := os.Chmod(w.path("bin/sbatch"), 0o700); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", w.path("bin")+":"+os.Getenv("PATH"))
		before := len(queue(t, "all", "%i"))
		got := w.start(onSlurm("--out", "a b")...).ends(0, "timed out")
		if tasks := len(queue(t, "all", "%i")) - before; tasks != 6 || got != w.undisturbed() {
			t.Errorf("%d tasks gave\n%s", tasks, got)
		}
	})

	t.Run("failures are reported", func(t *testing.T) {
		w := newWorkplace(t)
		got := w.start(onSlurm("--strategy", "faulty,lce", "--seeds", "1", "--out", "a%b")...).ends(1, "as FAILED", "a fault in the strategy", "1 of 2 runs failed")
		if strings.Count(got, "\n") != 1 {
			t.Errorf("got\n%s", got)
		}
		w.start(onSlurm("--sbatch=--partition=none-such")...).ends(1, "invalid partition")
	})

	t.Run("tasks that someone cancels are reported", func(t *testing.T) {
		w := newWorkplace(t)
		p := w.startHeld(onSlurm("--strategy", "gated", "--seeds", "3", "--jobs", "1")...)
		if running := queue(t, "running", "%F"); len(running) != 1 {
			t.Errorf("%d tasks run at once", len(running))
		}
		if err := exec.Command("scancel", queue(t, active, "%F")[0]).Run(); err != nil {
			t.Fatal(err)
		}
		p.ends(1, "as CANCELLED", "3 of 3 runs failed")
	})

	t.Run("tasks that cannot start say why", func(t *testing.T) {
		p := newWorkplace(t).start(onSlurm("--seeds", "1", "--sbatch=--hold")...)
		p.until("it says why", func() bool { return strings.Contains(p.stderr.String(), "not starting") })
		p.signal(os.Interrupt)
		p.ends(1, "(JobHeldUser): they are held")
	})

	t.Run("Ctrl-C cancels, and the command resumes", func(t *testing.T) {
		w := newWorkplace(t)
		p := w.startHeld(onSlurm("--jobs", "1")...)
		p.signal(os.Interrupt)
		p.ends(1, "Cancelling", "resumes")
		if left := queue(t, active, "%i"); len(left) > 0 {
			t.Errorf("tasks %v are left", left)
		}
		w.remove("gate")
		if got := w.start(onSlurm()...).ends(0, "Reusing 1 of 6"); got != w.undisturbed() {
			t.Errorf("got\n%s", got)
		}
	})

	t.Run("the next command cancels what a killed one left", func(t *testing.T) {
		w := newWorkplace(t)
		p := w.startHeld(onSlurm("--jobs", "1")...)
		p.signal(os.Kill)
		p.ends(-1)
		w.start("run", "e.yaml", "--strategy", "lce").ends(0, "Cancelling what an earlier command left")
		if left := queue(t, active, "%i"); len(left) > 0 {
			t.Errorf("tasks %v are left", left)
		}
	})
}
