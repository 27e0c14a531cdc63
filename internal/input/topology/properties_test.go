package topology

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"decider/internal/fault"
	"decider/internal/model"
)

// checkPromises holds a graph against what File says of it.
func checkPromises(t *testing.T, g *model.Graph) {
	t.Helper()
	names, pairs := map[string]bool{}, map[[2]int32]bool{}
	for _, n := range g.Nodes {
		if n.Name == "" || names[n.Name] || math.IsNaN(n.X) || math.IsNaN(n.Y) {
			t.Fatalf("bad or repeated node %+v", n)
		}
		names[n.Name] = true
	}
	for _, l := range g.Links {
		pair := [2]int32{min(l.A, l.B), max(l.A, l.B)}
		sound := l.Rate > 0 && l.Delay >= 0 && l.Queue >= 1 && l.Weight > 0 && l.Cost == 1 && l.Loss >= 0 && l.Loss <= 1
		if l.A == l.B || pairs[pair] || !sound {
			t.Fatalf("bad or repeated link %+v", l)
		}
		pairs[pair] = true
	}
}

func TestFormatsAgreeOnAnyGraph(t *testing.T) {
	layouts := []struct{ start, link, end string }{
		{"", "n%d n%d %d\n", ""},
		{"from;to;cost\n", "n%d;n%d;%d,0\n", ""},
		{"router\nlink\n", "n%d n%d - %d\n", ""},
		{"graph [", " edge [ source n%d target n%d weight %d ]", "]"},
		{"<graphml>", `<edge source="n%d" target="n%d"><data key="weight">%d</data></edge>`, "</graphml>"},
		{"[links]\n", "n%d:n%d weight=%d\n", ""},
	}
	rapid.Check(t, func(t *rapid.T) {
		records := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(2, 9), 3, 3), 1, 20).Draw(t, "records")
		var want []string
		seen := map[[2]int]bool{}
		for _, r := range records {
			if pair := [2]int{min(r[0], r[1]), max(r[0], r[1])}; r[0] != r[1] && !seen[pair] {
				seen[pair], want = true, append(want, fmt.Sprintf("n%d-n%d w%d", r[0], r[1], r[2]))
			}
		}
		for _, layout := range layouts {
			text := layout.start
			for _, r := range records {
				text += fmt.Sprintf(layout.link, r[0], r[1], r[2])
			}
			f, err := parse("f", text+layout.end)
			if err != nil || describe(f.Graph) != strings.Join(want, "; ") {
				t.Fatalf("%s: got %v, want %v", text, err, want)
			}
		}
	})
}

func TestComponentsAndSubgraph(t *testing.T) {
	f, err := parse("f", "a b\nx x\nc d 2\ne c 3\ny z\n")
	if err != nil {
		t.Fatal(err)
	}
	parts := Components(f.Graph)
	if want := [][]int32{{3, 4, 5}, {0, 1}, {6, 7}, {2}}; !slices.EqualFunc(parts, want, slices.Equal) {
		t.Fatalf("got %v, want %v", parts, want)
	}
	if sub := Subgraph(f.Graph, parts[0]); len(sub.Nodes) != 3 || describe(sub) != "c-d w2; e-c w3" {
		t.Errorf("got %+v", sub)
	}
}

// fuzz feeds one format's parser, or detection if the format is empty.
func fuzz(f *testing.F, format string) {
	for _, s := range samples {
		if format == "" || s.format == format {
			f.Add(s.text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := read(strings.NewReader(text), "f", Options{Format: format})
		if err == nil {
			checkPromises(t, file.Graph)
		} else if !fault.IsInput(err) {
			t.Fatalf("not an input error: %v", err)
		}
	})
}

func FuzzDetection(f *testing.F)  { fuzz(f, "") }
func FuzzAnnotated(f *testing.F)  { fuzz(f, "ndnsim") }
func FuzzGraphML(f *testing.F)    { fuzz(f, "graphml") }
func FuzzGML(f *testing.F)        { fuzz(f, "gml") }
func FuzzRocketfuel(f *testing.F) { fuzz(f, "rocketfuel-cch") }
func FuzzBRITE(f *testing.F)      { fuzz(f, "brite") }
func FuzzGTITM(f *testing.F)      { fuzz(f, "gtitm-alt") }
func FuzzInet(f *testing.F)       { fuzz(f, "inet") }
func FuzzMiniNDN(f *testing.F)    { fuzz(f, "minindn") }
func FuzzEdgeList(f *testing.F)   { fuzz(f, "edgelist") }
