package acceptance

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"decider/bridge"
	"decider/decisions"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

// mischief is what the strategy "faulty" does at node r2 once 1 s has passed.
var mischief atomic.Pointer[func()]

type faulty struct{}

func (faulty) Admit(n *decisions.Node, _ *decisions.Data) bool {
	if n.Name() == "r2" && n.Network().Now() > time.Second {
		(*mischief.Load())()
	}
	return true
}

func init() {
	decisions.Register(decisions.Spec{Name: "faulty", New: func() decisions.Strategy { return faulty{} }})
}

// children lists the processes that this one has started and not yet reaped.
func children(t *testing.T) (pids []int) {
	lists, _ := filepath.Glob("/proc/self/task/*/children")
	if len(lists) == 0 {
		t.Skip("/proc does not list child processes here")
	}
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		for _, field := range strings.Fields(string(text)) {
			pid, _ := strconv.Atoi(field)
			pids = append(pids, pid)
		}
	}
	return pids
}

// leavesNothing checks, at the test's end, for processes and sockets.
func leavesNothing(t *testing.T) {
	sockets, err := os.MkdirTemp("", "d") //nolint:usetesting // t.TempDir can be too long for a socket.
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("TMPDIR", sockets)
	t.Cleanup(func() {
		if left, _ := filepath.Glob(sockets + "/decider-*"); len(left) > 0 || len(children(t)) > 0 {
			t.Errorf("left behind: files %v, processes %v", left, children(t))
		}
		_ = os.RemoveAll(sockets)
	})
}

// runFaulty runs the faulty strategy between two that work.
func runFaulty(t *testing.T, engine string, do func(), texts ...string) {
	if engine != "go" {
		enginetest.Build(t, engine)
	}
	out := t.TempDir()
	leavesNothing(t)
	mischief.Store(&do)
	result := decider(t, "run", "--engine", engine, "--strategy", "lce,faulty,lcd", "--seeds", "1", "--jobs", "1", "--deadline", "2s",
		"--set", "topology={generator: path, nodes: 4}", "--set", "workload.duration=3s", "--json", "--out", out)
	if runs := jsonLines[served](t, result.want(t, 1, texts...).stdout); len(runs) != 2 {
		t.Errorf("%d runs finished, want the other 2", len(runs))
	}
}

func TestAFaultyStrategyFailsAlone(t *testing.T) {
	where := []string{`strategy faulty at node "r2"`, "time 1.", "event Data"}
	for _, engine := range append([]string{"go"}, enginetest.Simulators...) {
		t.Run(engine+" panic", func(t *testing.T) {
			runFaulty(t, engine, func() { panic("oh dear") }, append(where, "oh dear", "faults_test.go")...)
		})
		t.Run(engine+" loop", func(t *testing.T) {
			runFaulty(t, engine, func() { <-t.Context().Done() }, append(where, "has not returned for 2s")...)
		})
	}
}

func TestAScenarioThatNeverConnects(t *testing.T) {
	for script, want := range map[string][]string{
		"echo last words; exit 3": {"ended before it connected (exit status 3)", "last words"},
		"kill -SEGV $$":           {"segmentation fault"},
		"true":                    {"ended without connecting"},
		"sleep 600 & sleep 600":   {"did not connect within 1s"},
	} {
		t.Run(want[0], func(t *testing.T) {
			out := t.TempDir()
			leavesNothing(t)
			decider(t, "serve", "--deadline", "1s", "--out", out, "--", "sh", "-c", script).want(t, 1, want...)
		})
	}
}

func TestInterruptEndsTheSimulator(t *testing.T) {
	engine, work := enginetest.Engine(t, "ns3", session.Options{}), enginetest.Parse(t, "topology: {generator: path}", "faulty", "workload.duration=1000h", "cache.size=1 objects")
	leavesNothing(t)
	ctx, interrupt := context.WithCancel(t.Context())
	do := func() { interrupt() }
	mischief.Store(&do)
	if _, err := engine.Run(ctx, work.Scenario, work.Run, session.Taps{}); !errors.Is(err, context.Canceled) {
		t.Errorf("the run ended with %v", err)
	}
}

func TestAScenarioNeverCarriesOnWithoutItsServer(t *testing.T) {
	program := enginetest.Build(t, "ns3").World()
	accept := func(then func(conn *bridge.Conn)) func(*bridge.Listener) {
		return func(l *bridge.Listener) {
			if raw, err := l.Accept(); err == nil {
				if conn, err := bridge.Open(raw, time.Minute); err == nil {
					then(conn)
				}
				_ = raw.Close()
			}
		}
	}
	for want, server := range map[string]func(*bridge.Listener){
		"no server at":             nil,
		"has gone away":            accept(func(*bridge.Conn) {}),
		"has not answered for 4 s": accept(func(*bridge.Conn) { <-t.Context().Done() }),
		"not today":                accept(func(conn *bridge.Conn) { conn.Refuse(errors.New("not today")) }),
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			listener := listen(t)
			cmd := exec.CommandContext(t.Context(), program)
			cmd.Env = append(cmd.Environ(), "DECIDER_ENDPOINT="+listener.Endpoint(), "DECIDER_DEADLINE=4")
			if server == nil {
				_ = listener.Close()
			} else {
				go server(listener)
			}
			text, _ := cmd.CombinedOutput()
			contains(t, string(text), want)
			if cmd.ProcessState.ExitCode() != 1 {
				t.Errorf("the scenario ended with %v", cmd.ProcessState)
			}
		})
	}
}
