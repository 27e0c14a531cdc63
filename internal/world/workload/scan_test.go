package workload

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/testkit/testfile"
)

func TestAReplayIsSortedScaledAndNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ratings.csv")
	testfile.Write(t, path, "user,movie_id,time\nu,late,1500000000\nu,first,900000000\nv,/a b,1200000000\n")
	for _, c := range []struct {
		trace    experiment.Trace
		duration time.Duration
		want     string
	}{
		{want: "0 first, 3e+08 /a b, 6e+08 late"},
		{trace: experiment.Trace{TimeScale: 1e-6}, duration: 400 * time.Second, want: "0 first, 300 /a b"},
		{trace: experiment.Trace{Order: "file"}, want: "0 late, 0 first, 0 /a b"},
	} {
		c.trace.File = path
		w := experiment.Workload{Trace: &c.trace, Duration: c.duration}
		scan, err := ScanTrace(w, Clock{})
		if err != nil {
			t.Fatal(err)
		}
		catalog, replay := scan.Catalog(w.Trace, []int32{0}, 1), Replay{Scan: scan, Settings: w, NodeOf: []int32{1, 2}}
		var got []string
		for _, r := range readAll(t, replay.Requests, 2) {
			got = append(got, fmt.Sprint(r.At.Seconds(), " ", catalog.Name(r.Object)))
		}
		if strings.Join(got, ", ") != c.want {
			t.Errorf("%+v: got %q, want %s", c.trace, got, c.want)
		}
	}
}
