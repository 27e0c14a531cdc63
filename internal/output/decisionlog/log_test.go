package decisionlog

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/internal/fault"
	"decider/internal/model"
)

// readAll words all that a log holds.
func readAll(t *testing.T, content []byte) (lines []string, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "log")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	r.OnLink = func(at time.Duration, a, b int32, up bool) { lines = append(lines, fmt.Sprint(at, a, b, up)) }
	r.OnMove = func(at time.Duration, node int32, x, y, vx, vy float64) {
		lines = append(lines, fmt.Sprint(at, node, x, y, vx, vy))
	}
	for {
		step, err := r.Next()
		if step == nil {
			if n := r.Network; n != nil {
				lines = append(lines, fmt.Sprint(n.Links, n.Producers, n.Capacities, n.Positions[0], n.Positions[1] == nil))
			}
			return lines, err
		}
		lines = append(lines, step.String())
	}
}

func TestALogReadsBackAsItWasWritten(t *testing.T) {
	graph := &model.Graph{Nodes: []model.Node{{Name: "a", X: 1, Y: 2, Placed: true}, {Name: "b"}}, Links: []model.Link{{A: 0, B: 1}}}
	setup := model.Setup{World: &model.World{Graph: graph, Capacity: []int64{0, 5}}}
	var file bytes.Buffer
	log := Attach(&file, Header{}, &setup, func(int32) string { return "/x\ty" })
	setup.OnMove(time.Second, 1, 0.1, -2, 3e-9, 0)
	setup.OnDecision(model.Decision{At: 2 * time.Second, Kind: model.DecidedPush, Peer: 1, From: -1, Event: "timer"})
	setup.OnLink(3*time.Second, 0, 1, false)
	setup.World.Producers = []int32{1} // a scenario's roles show late
	if err := log.Close(true); err != nil {
		t.Fatal(err)
	}
	want := []string{"1s 1 0.1 -2 3e-09 0", "2.000000000s  a: push /x y to b, on timer", "3s 0 1 false", "[[0 1]] [1] [0 5] &[1 2] true"}
	if got, err := readAll(t, file.Bytes()); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestADamagedLogNamesItsLine(t *testing.T) {
	const header = `{"format":"decider-decisions","version":2,"nodes":["a"]}` + "\n"
	for line, want := range map[string]string{
		"1\t0\t-1\t-1\thit\tData":      "2: the log is damaged: too few fields",
		"1\t1\t-1\t-1\thit\tData\t7":   "2: the log is damaged: an unknown node",
		"x\t0\t-1\t-1\thit\tData\t7":   "2: the log is damaged: no time",
		"link\t1\t0\t-1\ttrue":         "2: the log is damaged: an unknown node",
		"move\t1\t0\tNaN\t0\t0\t0":     "2: the log is damaged: no position",
		"network\t{}":                  "2: the log is damaged: no network",
		"1\t0\t-1\t-1\thit\tData\t7\r": "3: the log is damaged: it stops before its run's end",
		`network	{"capacities":[0],"positions":[null],"links":[[0,1]]}`: "2: the log is damaged: an unknown node",
	} {
		if _, err := readAll(t, []byte(header+line+"\n")); !fault.IsInput(err) || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
	}
}
