package acceptance

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/cli"
	"decider/internal/testkit/enginetest"
)

type output struct {
	code           int
	stdout, stderr string
}

func decider(t *testing.T, args ...string) output {
	var stdout, stderr bytes.Buffer
	code := cli.Execute(t.Context(), args, &stdout, &stderr, nil)
	return output{code, stdout.String(), stderr.String()}
}

// want checks the exit code, and that the output has each text.
func (o output) want(t *testing.T, code int, texts ...string) output {
	t.Helper()
	if o.code != code {
		t.Fatalf("exit code %d, want %d\n%s%s", o.code, code, o.stdout, o.stderr)
	}
	contains(t, o.stdout+o.stderr, texts...)
	return o
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func jsonLines[T any](t *testing.T, text string) (values []T) {
	t.Helper()
	for line := range strings.Lines(text) {
		var v T
		if err := json.Unmarshal([]byte(line), &v); err != nil {
			t.Fatalf("%v: %s", err, line)
		}
		values = append(values, v)
	}
	return values
}

func TestCppDecodesTheGoldenMessages(t *testing.T) {
	program := filepath.Join(enginetest.Build(t, "ns3").Dir, "bin", "protocol-test")
	if text, err := exec.Command(program, "../../bridge/testdata/v1").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
}

func TestDiffShowsWhereRunsPart(t *testing.T) {
	experiment, _ := filepath.Abs("testdata/icarus/experiment.yaml")
	t.Chdir(t.TempDir())
	for out, strategy := range map[string]string{"a": "lce", "b": "ccn", "c": "lcd"} {
		decider(t, "run", experiment, "--strategy", strategy, "--set", "workload.requests=200", "--record", "--out", out).want(t, 0)
	}
	decider(t, "diff", "a", "b").want(t, 0, "the same")
	// The first request comes from u0, for the object that the trace calls 1. Its Data passes r0, where both cache it, then r1.
	decider(t, "diff", "a", "c").want(t, 1, "differ at node r1", "object 1", "r1: admit 1, on Data from r0", "r1: refuse 1", "r0: admit 1")
	decider(t, "diff", "a", experiment).want(t, 2, "not a decision log")

	log, _ := os.ReadFile("a/decisions/lce-go-seed1.log.gz")
	_ = os.WriteFile("cut.gz", log[:len(log)/2], 0o644)
	decider(t, "diff", "a", "cut.gz").want(t, 2, "cut.gz:", "damaged")
}

func TestTheEngineCheckCanFail(t *testing.T) {
	eachSimulator(t, func(t *testing.T, name string) {
		enginetest.Build(t, name)
		logs := t.TempDir()
		check := []string{"validate", "engines", "--quick", "--engine", name, "--strategy", "lce", "--out", logs}
		decider(t, check...).want(t, 0, "1/1")
		decider(t, append(check, "--against", "lcd")...).want(t, 1, "20 of 20 cases failed")
		stem := filepath.Join(logs, name+"-lce-shortest-path-idle-seed1")
		decider(t, "diff", stem+".a.log.gz", stem+".b.log.gz").want(t, 1, ": admit ", ": refuse ")
	})
}

func TestMissingSimulatorSaysWhatToDo(t *testing.T) {
	empty := t.TempDir()
	decider(t, "run", "--engine", "ndnsim", "--ndnsim", empty, "--out", t.TempDir()).want(t, 2, "has no compiled ndnSIM")
	decider(t, "doctor", "--ndnsim", empty).want(t, 0, "go ", "ready", "missing")
	decider(t, "setup", "ndsim").want(t, 2, `did you mean "ndnsim"`)
	decider(t, "serve", "--strategy", "lce,lcd").want(t, 2, "several strategies need a command")
	decider(t, "serve", "--", filepath.Join(empty, "absent")).want(t, 2, "cannot start")
}

func TestBenchMeasuresBothSides(t *testing.T) {
	type row struct {
		Name  string
		Value float64
	}
	rows := jsonLines[row](t, decider(t, "bench", "packet", "memory-go", "--scale", "0.002", "--rounds", "1", "--json").want(t, 0).stdout)
	if len(rows) != 6 {
		t.Fatalf("rows: %+v", rows)
	}
	for _, r := range rows {
		if r.Value <= 0 {
			t.Errorf("%+v", r)
		}
	}
	decider(t, "bench", "pakcet-ucc").want(t, 2, `did you mean "packet-ucc"`)
}

// What version 1 stored has to open in every later version. Never change these files.
func TestVersion1FilesStillOpen(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/v1")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	type run struct {
		Strategy, Digest string
		Requests         int
	}
	stored := jsonLines[run](t, decider(t, "report", "results", "--json").want(t, 0).stdout)
	fresh := jsonLines[run](t, decider(t, "run", "experiment.yaml", "--json", "--record", "--out", "again").want(t, 0).stdout)
	if len(stored) != 2 || len(fresh) != 2 || stored[0].Requests == 0 || stored[0] != fresh[0] {
		t.Errorf("stored %+v, fresh %+v", stored, fresh)
	}
	const log = "/decisions/lcd-go-seed1.log.gz"
	decider(t, "diff", "results"+log, "again"+log).want(t, 0)
	decider(t, "diff", "results"+log, "results/decisions/ccmcm-go-seed1.log.gz").want(t, 1, "The runs first differ")
}
