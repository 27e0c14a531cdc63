package papers

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/output/results"
	"decider/validation/internal/page"
)

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestTheManualsTablesAreCurrent(t *testing.T) {
	appendix := read(t, appendixOf("../../docs/validation.md"))
	for _, p := range load(t) {
		if digest, err := p.digest(t.Context()); err != nil || !strings.Contains(appendix, "| "+p.scheme+" | "+digest+" |") {
			t.Errorf("%s's tables are outdated (%v); run: decider validate papers --docs docs/validation.md", p.scheme, err)
		}
	}
}

func TestAReportIsWrittenAndItsRunsAreReused(t *testing.T) {
	o := Options{Papers: []string{"ucc"}, Engine: "go", Quick: true, Seeds: 2, Out: t.TempDir()}
	if err := Validate(t.Context(), io.Discard, o); err != nil {
		t.Fatal(err)
	}
	report := read(t, o.Out, "report.md")
	for _, want := range []string{"2 seeds, in shortened runs", "| ucc-5 | Cannot hold. No placement", "| ucc-13 to 17 |", "(img/validation-ucc.svg)"} {
		if !strings.Contains(report, want) {
			t.Errorf("the report lacks %q:\n%s", want, report)
		}
	}
	if !strings.Contains(read(t, o.Out, "img", "validation-ucc.svg"), "printed") {
		t.Error("the figure has no printed points")
	}
	// All runs but one move to a run file of version 1, which a crash has cut short.
	stored, _ := filepath.Glob(filepath.Join(o.Out, "runs", "*.json"))
	var lines bytes.Buffer
	for _, path := range stored {
		var r results.Record
		if err := errors.Join(json.Unmarshal([]byte(read(t, path)), &r), os.Remove(path)); err != nil {
			t.Fatal(err)
		}
		line, _ := json.Marshal(map[string]any{"version": 1, "fingerprint": r.Fingerprint, "run": r.Run, "result": r.Result})
		fmt.Fprintf(&lines, "%s\n", line)
	}
	lines.Truncate(lines.Len() - 50)
	if err := os.WriteFile(filepath.Join(o.Out, "runs.jsonl"), lines.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := Validate(t.Context(), io.Discard, o); err != nil {
		t.Fatal(err)
	}
	performed := 0
	for _, path := range stored {
		if !strings.Contains(read(t, path), `"wall_seconds":0,`) {
			performed++
		}
	}
	if performed != 1 || read(t, o.Out, "report.md") != report || read(t, o.Out, "runs.jsonl") != lines.String() {
		t.Errorf("%d of %d runs were done again, want 1, the same report, and the run file as it was", performed, len(stored))
	}
}

func TestTheAppendixGivesEachReadingOnce(t *testing.T) {
	s := section{lab: newLab(load(t)[0], Options{Engine: "go"}, 1, fullSeeds)}
	s.atDefaults = page.Table{
		{"At the defaults", "Strategy"}, {"adopted, 10 seeds", "a"}, {"", "b"},
		{"total rate, 5 seeds", "c"}, {"", "d"}, {"every face, 3 seeds", "e"}, {"", "f"},
	}
	var got string
	for _, row := range s.adoptedAndTrials() {
		got += row[1]
	}
	if got != "Strategyabef" {
		t.Errorf("the rows kept are %s", got)
	}
}
