package main

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"decider/internal/cli"
	"decider/internal/testkit/enginetest"
	"decider/strategytest"
)

func TestProperties(t *testing.T) {
	strategytest.Check(t, "learner", strategytest.Params{"train": true})
}

type summary struct {
	HitRatio float64 `json:"hit_ratio"`
	Digest   string  `json:"digest"`
}

func run(t *testing.T, args string) (runs []summary) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := cli.Execute(t.Context(), strings.Fields("run --json "+args), &stdout, &stderr, nil); code != 0 {
		t.Fatalf("%s: exit code %d\n%s", args, code, &stderr)
	}
	for lines := json.NewDecoder(&stdout); lines.More(); {
		var s summary
		if err := lines.Decode(&s); err != nil {
			t.Fatal(err)
		}
		runs = append(runs, s)
	}
	return runs
}

func TestWhatIsLearnedOnGoServesOnEveryEngine(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(".")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	run(t, "train.yaml --out results/train")
	const judge = "judge.yaml --seeds 1 --strategy untrained,trained --set workload.duration=80s --engine "
	want := run(t, judge+"go")
	if len(want) != 2 || want[1].HitRatio < 1.3*want[0].HitRatio || want[0].HitRatio == 0 {
		t.Fatalf("untrained and trained gave %+v", want)
	}
	for _, engine := range enginetest.Simulators {
		t.Run(engine, func(t *testing.T) {
			enginetest.Build(t, engine)
			if got := run(t, judge+engine); !slices.Equal(got, want) {
				t.Errorf("got %+v, and the Go engine %+v", got, want)
			}
		})
	}
}
