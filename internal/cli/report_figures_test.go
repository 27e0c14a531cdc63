package cli

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"decider/internal/testkit/testfile"
	_ "decider/strategies"
)

// succeed runs a command line that has to exit with 0.
func succeed(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	if code := Execute(t.Context(), args, &out, &errs, nil); code != 0 {
		t.Fatalf("%q: exit code %d\n%s", args, code, &errs)
	}
	return out.String(), errs.String()
}

func contentOf(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestTheEvaluationExample(t *testing.T) {
	dir, example := t.TempDir(), contentOf(t, "../../examples/evaluation.yaml")
	run := func(file string) {
		t.Helper()
		_, stderr := succeed(t, "run", testfile.New(t, "e.yaml", file), "--out", dir, "--seeds", "2", "--strategy", "lce,lcd",
			"--set", "workload.duration=3s", "--set", "workload.warmup=1s", "--set", "topology.nodes=12", "--set", "measure.cold=true")
		if strings.Contains(stderr, "warning") {
			t.Error(stderr)
		}
	}
	run(example)
	for name, want := range map[string]string{
		"hits-by-cache.svg": "on-path bound", "hits-by-zipf.svg": "Zipf exponent", "hits-by-topology.svg": "Waxman",
		"delay-cdf.svg": "Delay (ms)", "server-load.svg": "Server load (%)", "comparison.tex": "{LCD} & $",
	} {
		if !strings.Contains(contentOf(t, dir, "figures", name), want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
	// A run that was performed again would have another wall time.
	files, _ := filepath.Glob(filepath.Join(dir, "runs", "*"))
	before := contentOf(t, files[0])
	run(strings.Replace(example, "waxman: Waxman", "waxman: Renamed", 1))
	if contentOf(t, files[0]) != before || !strings.Contains(contentOf(t, dir, "figures", "hits-by-topology.svg"), "Renamed") {
		t.Error("changing a figure did not only redraw it")
	}
}

func TestResultsOfTheFirstReleaseLackTheNewMetrics(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../output/results/testdata/v1")); err != nil {
		t.Fatal(err)
	}
	figures := testfile.New(t, "f.yaml", "figures: [{kind: table, metric: [hit_ratio, server_load]}, {metric: stretch}]")
	lines, stderr := succeed(t, "report", dir, "--json", "--figures", figures)
	if strings.Contains(lines+contentOf(t, dir, "summary.csv"), "server_load") || !strings.Contains(stderr, "its runs have no stretch") {
		t.Errorf("%s\n%s", lines, stderr)
	}
	if table := contentOf(t, dir, "figures", "table.tex"); !regexp.MustCompile(`\{lce\} & \$\d.*\{--\}`).MatchString(table) {
		t.Error(table)
	}
	rows, err := csv.NewReader(strings.NewReader(contentOf(t, dir, "runs.csv"))).ReadAll()
	if err != nil || rows[1][slices.Index(rows[0], "server_load")] != "" {
		t.Errorf("%v, %q", err, rows)
	}
}

// What a replay's decisions add up to has to be what the engine's stores held.
func TestAReplayEndsWithTheRunsContents(t *testing.T) {
	dir := t.TempDir()
	file := testfile.New(t, "e.yaml", "topology: {nodes: 12}\nworkload: {duration: 20s}\ncache: {size: 5 objects}\nstrategies: [ccmcm]")
	succeed(t, "run", file, "--out", dir, "--record", "--contents")
	page, notes := succeed(t, "replay", dir, "--from", "10s")
	var film struct {
		Nodes          []struct{ Store []int }
		Objects, Words []string
		Decisions      struct{ Node, Kind, Object []int }
	}
	data := regexp.MustCompile(`application/json">(.*?)</script>`).FindStringSubmatch(contentOf(t, strings.TrimSpace(page)))
	if err := json.Unmarshal([]byte(data[1]), &film); err != nil || !strings.Contains(notes, "from 10s") || !slices.Contains(film.Words, "drop") {
		t.Fatalf("%v; %s; %q", err, notes, film.Words)
	}
	for i, kind := range film.Decisions.Kind {
		switch store, object := &film.Nodes[film.Decisions.Node[i]].Store, film.Decisions.Object[i]; film.Words[kind] {
		case "admit":
			*store = append(*store, object)
		case "evict", "drop":
			*store = slices.DeleteFunc(*store, func(o int) bool { return o == object })
		}
	}
	rows, _ := csv.NewReader(strings.NewReader(contentOf(t, dir, "nodes.csv"))).ReadAll()
	for i, n := range film.Nodes {
		var names []string
		for _, object := range n.Store {
			names = append(names, film.Objects[object])
		}
		if got, want := strings.Join(slices.Sorted(slices.Values(names)), " "), rows[i+1][slices.Index(rows[0], "contents")]; got != want {
			t.Errorf("node %d ends with %q, want %q", i, got, want)
		}
	}

	var stderr strings.Builder
	if code := Execute(t.Context(), []string{"replay", dir, "--out", file}, &stderr, &stderr, nil); code != 2 || !strings.HasPrefix(contentOf(t, file), "topology") {
		t.Errorf("a replay onto a file of the user's: exit code %d, %s", code, &stderr)
	}
	succeed(t, "replay", dir) // but it replaces its own
}
