package world

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/input/topology"
)

func publicData(t *testing.T) string {
	t.Helper()
	dir, err := filepath.Abs("../../../shared/data")
	if err == nil {
		_, err = os.Stat(dir)
	}
	if err != nil {
		t.Skip("the public topologies and traces are not in ../shared beside the checkout")
	}
	return dir
}

func TestEveryPublicFileMakesAWorld(t *testing.T) {
	dir := publicData(t)
	manifest, err := os.ReadFile(filepath.Join(dir, "MANIFEST.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(manifest)), "\n")[1:] {
		row := strings.Split(line, "\t")
		t.Run(row[0], func(t *testing.T) {
			text, requests, objects := "workload: {requests: 100}\ntopology.file: %q", "100", "2000"
			if strings.HasPrefix(row[1], "trace") {
				text, requests, objects = "workload.trace: %q", row[7], row[8]
			}
			s := mustBuild(t, runOf(t, fmt.Sprintf(text, filepath.Join(dir, row[0]))))
			if got := len(requestsOf(t, s)); strconv.Itoa(got) != requests || strconv.Itoa(s.Catalog.Objects()) != objects {
				t.Errorf("%d requests for %d objects, want %s for %s", got, s.Catalog.Objects(), requests, objects)
			}
			if parts := len(topology.Components(s.Graph)); parts != 1 || row[6] == "1" && strconv.Itoa(len(s.Graph.Nodes)) != row[4] {
				t.Errorf("%d nodes in %d parts", len(s.Graph.Nodes), parts)
			}
		})
	}
}

func TestIcarusParityExperiment(t *testing.T) {
	e, err := experiment.Load(filepath.Join(publicData(t), "icarus-parity/experiment.yaml"), experiment.Overrides{Strategies: []string{"lce"}, IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	s, warnings, err := Build(e.Runs()[0])
	if err != nil || warnings != nil {
		t.Fatal(warnings, err)
	}
	for v, n := range s.Graph.Nodes {
		role := n.Name[0]
		if holds(s.Consumers, int32(v)) != (role == 'u') || holds(s.Producers, int32(v)) != (role == 'o') || (s.Capacity[v] == 10_000) != (role == 'r') {
			t.Errorf("%s has the wrong role", n.Name)
		}
	}
	if got := replayed(t, s); !strings.HasPrefix(got, "0s:u0:0:1000B 1s:u0:1:1000B 2s:u6:2:1000B") {
		t.Errorf("%.60s", got)
	}
}
