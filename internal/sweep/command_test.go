package sweep_test

import (
	"bytes"
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"decider"
	"decider/decisions"
)

// With asDecider set, the test binary is the tool plus the strategies below, so
// that tests can signal it and Slurm can start it.
const asDecider = "SWEEP_TEST_AS_DECIDER"

func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == asScenario {
		if err := fakeScenario(os.Args[2:]); err != nil {
			log.Fatal(err)
		}
		return
	}
	decisions.Register(decisions.Spec{Name: "learner", Summary: "Reads and writes.", New: func() decisions.Strategy { return &learner{} }})
	// This takes the place of a built-in.
	decisions.Register(decisions.Spec{Name: "edge", Summary: "The user's own.", New: func() decisions.Strategy { return faulty{} }})
	decisions.Register(decisions.Spec{Name: "faulty", Summary: "Panics.", New: func() decisions.Strategy { return faulty{} }})
	decisions.Register(decisions.Spec{Name: "gated", Summary: "Waits.", New: func() decisions.Strategy { return &gated{} }})
	decisions.Register(decisions.Spec{Name: "dicey", Summary: "Draws.", New: func() decisions.Strategy { return &dicey{} }})
	if os.Getenv(asDecider) != "" {
		decider.Main()
	}
	os.Exit(m.Run())
}

// dicey admits everything, as the fake scenario expects, and has another result under each seed.
type dicey struct{ pips *decisions.Counter }

func (d *dicey) Start(net *decisions.Network) error {
	d.pips = net.Counter("pips")
	return nil
}

func (d *dicey) Admit(n *decisions.Node, _ *decisions.Data) bool {
	d.pips.Add(n.Rand().IntN(1e6))
	return true
}

type faulty struct{}

func (faulty) Admit(*decisions.Node, *decisions.Data) bool { panic("a fault in the strategy") }

// gated stands still while the file named in GATE exists, and makes GATE.reached.
type gated struct{ passed bool }

func (g *gated) Admit(*decisions.Node, *decisions.Data) bool {
	for gate := os.Getenv("GATE"); !g.passed && exists(gate); time.Sleep(10 * time.Millisecond) {
		if err := os.WriteFile(gate+".reached", nil, 0o600); err != nil {
			panic(err)
		}
	}
	g.passed = true
	return true
}

// learner adds a letter to its model. Its OnTimer is no hook, and is warned of.
type learner struct {
	Model decisions.File `param:"model"`
	Notes string         `param:"notes"`
}

func (*learner) Admit(*decisions.Node, *decisions.Data) bool { return true }
func (*learner) OnTimer()                                    {}

func (l *learner) OnEnd(net *decisions.Network) error {
	model, err := os.ReadFile(string(l.Model))
	if err != nil {
		return err
	}
	dir, err := net.Folder()
	return errors.Join(err, os.WriteFile(filepath.Join(dir, "model"), append(model, '+'), 0o600))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

const smallExperiment = `
seeds: 2
topology: {file: edges.txt, producers: [a], consumers: [d]}
catalog: {objects: 50, size: 1kB}
workload: {rate: 20, duration: 10s}
cache: {size: 5kB}
strategies: [lce, gated, lcd]
`

// workplace is a folder with the experiment e.yaml, in which commands run.
type workplace struct {
	*testing.T
	dir string
}

func newWorkplace(t *testing.T) workplace {
	w := workplace{t, t.TempDir()}
	w.write("edges.txt", "a b\nb c\nc d\n")
	w.write("e.yaml", smallExperiment)
	return w
}

func (w workplace) path(name string) string { return filepath.Join(w.dir, name) }

func (w workplace) write(name, content string) {
	w.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(w.path(name)), 0o700), os.WriteFile(w.path(name), []byte(content), 0o600)); err != nil {
		w.Fatal(err)
	}
}

func (w workplace) remove(name string) {
	w.Helper()
	if err := os.Remove(w.path(name)); err != nil {
		w.Fatal(err)
	}
}

func (w workplace) count(pattern string) int {
	matches, _ := filepath.Glob(w.path(pattern))
	return len(matches)
}

// output can be read while a process writes to it.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

type process struct {
	*exec.Cmd
	t              *testing.T
	stdout, stderr output
}

func (w workplace) start(args ...string) *process {
	w.Helper()
	self, err := os.Executable()
	if err != nil {
		w.Fatal(err)
	}
	return w.startProgram(self, args...)
}

func (w workplace) startProgram(program string, args ...string) *process {
	w.Helper()
	p := &process{Cmd: exec.CommandContext(w.Context(), program, args...), t: w.T}
	p.Dir, p.Stdout, p.Stderr = w.dir, &p.stdout, &p.stderr
	p.Env = append(os.Environ(), asDecider+"=1", "GATE="+w.path("gate"))
	if err := p.Start(); err != nil {
		w.Fatal(err)
	}
	return p
}

// startHeld returns once a gated run is under way.
func (w workplace) startHeld(args ...string) *process {
	w.Helper()
	w.write("gate", "")
	p := w.start(args...)
	p.until("a run reaches the gate", func() bool { return exists(w.path("gate.reached")) })
	return p
}

func (p *process) until(what string, happened func() bool) {
	p.t.Helper()
	for deadline := time.Now().Add(time.Minute); !happened(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("gave up waiting until %s\n%s", what, &p.stderr)
		}
	}
}

func (p *process) signal(s os.Signal) {
	p.t.Helper()
	if err := p.Process.Signal(s); err != nil {
		p.t.Fatal(err)
	}
}

// ends checks the exit code and standard error, and returns standard output.
func (p *process) ends(code int, says ...string) string {
	p.t.Helper()
	if err := p.Wait(); (err != nil && !errors.As(err, new(*exec.ExitError))) || p.ProcessState.ExitCode() != code {
		p.t.Fatalf("%v: got %v, want exit code %d\n%s", p.Args[1:], err, code, &p.stderr)
	}
	for _, want := range says {
		if !strings.Contains(p.stderr.String(), want) {
			p.t.Errorf("%v: want %q in\n%s", p.Args[1:], want, &p.stderr)
		}
	}
	return p.stdout.String()
}

// undisturbed returns the JSON lines of e.yaml, run alone into a folder of its own.
func (w workplace) undisturbed() string {
	w.Helper()
	lines := w.start("run", "e.yaml", "--json", "--jobs", "1", "--out", w.TempDir()).ends(0)
	if strings.Count(lines, "\n") != 6 {
		w.Fatalf("want 6 lines, got\n%s", lines)
	}
	return lines
}
