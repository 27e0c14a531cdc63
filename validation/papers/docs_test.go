package papers

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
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
	report, runs := read(t, o.Out, "report.md"), read(t, o.Out, "runs.jsonl")
	for _, want := range []string{"2 seeds, in shortened runs", "| ucc-5 | Cannot hold. No placement", "(img/validation-ucc.svg)"} {
		if !strings.Contains(report, want) {
			t.Errorf("the report lacks %q:\n%s", want, report)
		}
	}
	if !strings.Contains(read(t, o.Out, "img", "validation-ucc.svg"), "printed") {
		t.Error("the figure has no printed points")
	}
	// A crash cuts the last run short, and only that one is done again.
	if err := os.WriteFile(filepath.Join(o.Out, "runs.jsonl"), []byte(runs[:len(runs)-50]), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := Validate(t.Context(), io.Discard, o); err != nil {
		t.Fatal(err)
	}
	if more := strings.Count(read(t, o.Out, "runs.jsonl"), "\n") - strings.Count(runs, "\n"); more != 1 || read(t, o.Out, "report.md") != report {
		t.Errorf("%d runs were done again, want 1, and the same report", more)
	}
}
