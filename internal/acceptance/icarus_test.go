package acceptance

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/testkit/enginetest"
	"decider/internal/testkit/testfile"
	"decider/internal/world"
)

// experimentIn writes the files, and returns the runs of the one called x.yaml.
func experimentIn(t *testing.T, files map[string]string) []experiment.Run {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		testfile.Write(t, filepath.Join(dir, name), content)
	}
	return load(t, filepath.Join(dir, "x.yaml"), experiment.Overrides{})
}

// The experiment names no node: all roles come from the file.
func TestAnFNSSFilesRolesGiveIcarussCounts(t *testing.T) {
	edges, err := os.ReadFile("testdata/icarus/tree.edges")
	if err != nil {
		t.Fatal(err)
	}
	var elements, candidates []string
	stacks, ends := map[byte]string{'o': "source", 'u': "receiver", 'r': "router"}, strings.Fields(string(edges))
	for i, name := range ends {
		elements = append(elements, fmt.Sprintf(`<node id=%q><stack name=%q/></node>`, name, stacks[name[0]]))
		if name[0] == 'r' {
			candidates = append(candidates, "'"+name+"'")
		}
		if i%2 == 1 {
			elements = append(elements, fmt.Sprintf("<link><from>%s</from><to>%s</to></link>", ends[i-1], name))
		}
	}
	trace, _ := filepath.Abs("testdata/icarus/trace.csv")
	runs := experimentIn(t, map[string]string{
		"tree.xml": fmt.Sprintf(`<topology><property name="icr_candidates">{%s}</property>%s</topology>`, strings.Join(candidates, ", "), strings.Join(elements, "\n")),
		"x.yaml":   fmt.Sprintf("topology: {file: tree.xml}\nworkload: {trace: %q}\ncache: {size: 10 objects}\nstrategies: [lce, lcd, cl4m]", trace),
	})
	expected, _ := os.ReadFile("testdata/icarus/expected.tsv")
	for _, run := range runs {
		s := onGo(t, enginetest.Prepare(t, run)).Summary
		if row := fmt.Sprintf("%s\tlru\t10\t%d\t%d\t%d\n", run.Strategy.Name, s.Requests, s.Hits, s.TotalHops); !strings.Contains(string(expected), row) {
			t.Errorf("Icarus has no such row: %s", row)
		}
	}
}

func publicFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("../../../shared/data", name))
	if err != nil {
		t.Skip("the public topologies are not in ../shared/data beside the checkout")
	}
	return string(content)
}

// The hits are those of Icarus 0.8.1 on its own GEANT scenario, given the same
// weights, the same requests and the same source for each object.
func TestGEANTWithoutTiedRoutesGivesIcarussHits(t *testing.T) {
	link := 0
	untied := regexp.MustCompile(`name="weight" type="float">1.0<`).ReplaceAllStringFunc(publicFile(t, "icarus-geant.xml"), func(string) string {
		link++
		return fmt.Sprintf(`name="weight" type="float">1.00%06d<`, link*link*link*7919%999983)
	})
	trace, receivers := []string{"time,node,object"}, []int{10, 11, 18, 19, 20, 21, 26, 37}
	for i, x := 0, 1; i < 20_000; i++ {
		x = x * 48271 % (1<<31 - 1)
		u := x / 8 % 1000
		trace = append(trace, fmt.Sprintf("%d,%d,%d", i, receivers[x%8], u*u*u*u/1_000_000_000))
	}
	hits := map[string]int64{"lce": 6467, "lcd": 8002, "cl4m": 6761}
	for _, run := range experimentIn(t, map[string]string{
		"geant.xml": untied, "trace.csv": strings.Join(trace, "\n"),
		"x.yaml": "topology: {file: geant.xml}\nworkload: {trace: trace.csv}\ncache: {budget: 190 objects}\nstrategies: [lce, lcd, cl4m]",
	}) {
		w := enginetest.Prepare(t, run)
		if got := onGo(t, w).Summary.Hits; got != hits[run.Strategy.Name] {
			t.Errorf("%s: %d hits, and Icarus has %d", run.Strategy.Name, got, hits[run.Strategy.Name])
		}
	}
}

// outline lists a world's consumers, caches and links, with each producer named for its router.
func outline(w *model.World) map[string]bool {
	names, facts := make([]string, len(w.Graph.Nodes)), map[string]bool{}
	for v, n := range w.Graph.Nodes {
		names[v] = n.Name
	}
	for _, v := range w.Producers {
		names[v] = "source at " + names[w.Graph.Peer(w.Graph.Faces()[v][0])]
	}
	for _, v := range w.Consumers {
		facts["consumer "+names[v]] = true
	}
	for v, capacity := range w.Capacity {
		if capacity > 0 {
			facts["cache "+names[v]] = true
		}
	}
	for _, l := range w.Graph.Links {
		facts[fmt.Sprint(min(names[l.A], names[l.B]), " ", max(names[l.A], names[l.B]), " ", l.Delay)] = true
	}
	return facts
}

// This is the experiment of docs/files.md.
func TestRulesBuildIcarussGEANTFromTheZoosFile(t *testing.T) {
	files := map[string]string{"geant.xml": publicFile(t, "icarus-geant.xml"), "Geant2012.graphml": publicFile(t, "topologies/graphml/Geant2012.graphml")}
	files["x.yaml"] = "topology: {file: geant.xml}"
	exported := worldIn(t, files)
	files["x.yaml"] = `
topology:
  file: Geant2012.graphml
  override: {delay: 2ms}
  consumers: {degree: 1}
  producers: {degree: 2}
  hosts: producers
  host_link: {delay: 34ms}
cache: {nodes: {degree: {min: 3}}, budget: 10%}`
	got, want := outline(worldIn(t, files)), outline(exported)
	if len(exported.Producers) != 13 || len(exported.Consumers) != 8 || len(want) != 8+19+74 || !maps.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func worldIn(t *testing.T, files map[string]string) *model.World {
	t.Helper()
	w, _, err := world.Build(experimentIn(t, files)[0])
	if err != nil {
		t.Fatal(err)
	}
	return w
}
