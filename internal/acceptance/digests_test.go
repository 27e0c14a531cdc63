package acceptance

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/testkit/enginetest"
)

// The table is what release 0.1's own program printed for the two files.
func TestRunsWithoutNewKeysKeepTheFirstReleasesDigests(t *testing.T) {
	table, err := os.ReadFile("testdata/digests/expected.tsv")
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	for _, file := range []string{"routers", "cdn"} {
		for _, run := range load(t, "testdata/digests/"+file+".yaml", experiment.Overrides{}) {
			s := onGo(t, enginetest.Prepare(t, run)).Summary
			key := fmt.Sprintf("%s\t%s\t%s", file, run.Strategy.Label, run.Settings["forwarding"])
			got[key] = fmt.Sprintf("%s\t%d\t%d\t%d", s.Digest, s.Hits, s.InterestPackets, s.DataPackets)
		}
	}
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	if len(rows) != len(got) {
		t.Errorf("%d runs for %d rows", len(got), len(rows))
	}
	for _, row := range rows {
		cells := strings.SplitN(row, "\t", 4)
		if key := strings.Join(cells[:3], "\t"); got[key] != cells[3] {
			t.Errorf("%q: got %q, want %q", key, got[key], cells[3])
		}
	}
}
