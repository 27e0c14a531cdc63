package cli

import (
	"io"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
)

func TestKeptRunsCanBeReportedAgain(t *testing.T) {
	dir := t.TempDir()
	record := results.Record{
		Run:    experiment.Run{Engine: "ndnsim", Strategy: experiment.Strategy{Label: "mine"}, Settings: map[string]any{"command": "./scenario"}},
		Result: metrics.Result{Summary: metrics.Summary{Requests: 8, Hits: 1, HitRatio: 0.125}},
	}
	var kept, redrawn strings.Builder
	a := &app{stdout: &kept, stderr: io.Discard}
	folder, err := a.openResults(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	stored, err := folder.Store([]results.Record{record})
	if err == nil {
		err = a.present(folder, stored, false)
	}
	folder.Close()
	if err != nil {
		t.Fatal(err)
	}
	code := Execute(t.Context(), []string{"report", dir}, &redrawn, io.Discard, nil)
	if code != 0 || !strings.Contains(kept.String(), "12.50") || redrawn.String() != kept.String() {
		t.Errorf("exit code %d; first\n%s\nthen\n%s", code, &kept, &redrawn)
	}
}
