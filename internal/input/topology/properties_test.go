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
	layouts := []struct{ format, start, link, end string }{
		{"edgelist", "", "n%d n%d %d\n", ""},
		{"edgelist", "from;to;cost\n", "n%d;n%d;%d,0\n", ""},
		{"edgelist", "", "('n%d', 'n%d', %d)\n", ""},
		{"", "router\nlink\n", "n%d n%d - %d\n", ""},
		{"", "graph [", " edge [ source n%d target n%d weight %d ]", "]"},
		{"", "<graphml>", `<edge source="n%d" target="n%d"><data key="weight">%d</data></edge>`, "</graphml>"},
		{"", "[links]\n", "n%d:n%d weight=%d\n", ""},
		{"", "graph {", "n%d -- n%d [weight=%d];", "}"},
		{"", `{"links": [`, `["n%d", "n%d", %d], `, `["n2", "n2"]]}`},
		{"", "LINKS (\n", "l ( n%d n%d ) 0 0 %d 0 ( )\n", ")"},
		{"", "<network><links>", "<link><source>n%d</source><target>n%d</target><routingCost>%d</routingCost></link>", "</links></network>"},
		{"", "<topology>", `<link><from>n%d</from><to>n%d</to><property name="weight">%d</property></link>`, "</topology>"},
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
			f, err := read(strings.NewReader(text+layout.end), "f", Options{Format: layout.format, Link: defaults})
			if err != nil || describe(f.Graph) != strings.Join(want, "; ") {
				t.Fatalf("%s: got %v, want %v", text, err, want)
			}
		}
	})
}

func TestAnyMatrixIsDetectedAndRead(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, heaviest := rapid.IntRange(4, 9).Draw(t, "nodes"), rapid.IntRange(1, 3).Draw(t, "heaviest")
		rows := make([][]string, n)
		for i := range rows {
			rows[i] = slices.Repeat([]string{"0"}, n)
		}
		var text, want []string
		separator := rapid.SampledFrom([]string{" ", "\t", ",", ";", ", "}).Draw(t, "separator")
		for i := range n {
			for j := i + 1; j < n; j++ {
				w := rapid.IntRange(0, heaviest).Draw(t, "weight")
				rows[i][j], rows[j][i] = fmt.Sprint(w), fmt.Sprint(w)
				if w > 0 {
					want = append(want, strings.TrimSuffix(fmt.Sprintf("%d-%d w%d", i, j, w), " w1"))
				}
			}
			text = append(text, strings.Join(rows[i], separator))
		}
		f, err := parse("f", strings.Join(text, "\n"))
		if err != nil || len(f.Graph.Nodes) != n || describe(f.Graph) != strings.Join(want, "; ") {
			t.Fatalf("%q: got %+v, %v; want %v", text, f, err, want)
		}
	})
}

// Detection may refuse a list of links that could be something else, but must
// not take it for that.
func TestNoEdgeListIsReadAsAnotherGraph(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		line := rapid.SampledFrom([]string{"%d %d\n", "%d,%d,2\n", "%d|%d|1\n", "n%d\tn%d\t3\t4\n", "%d %d 1 0\n", "n%d n%d 1ms 1Gbps\n"}).Draw(t, "line")
		var text string
		for _, ends := range rapid.SliceOfN(rapid.SliceOfNDistinct(rapid.IntRange(0, 6), 2, 2, rapid.ID), 2, 9).Draw(t, "links") {
			text += fmt.Sprintf(line, ends[0], ends[1])
		}
		if f, err := parse("f", text); err == nil && f.Format != formatEdgeList && len(f.Notes) == 0 {
			t.Fatalf("%q is read as %s", text, f.Format)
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
		if format == "" || s.format == format || format == formatAdjacencyList && s.format == formatEdgeList {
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

func FuzzChosenColumns(f *testing.F) {
	f.Add("left:right:rtt\na:b:1\n", "2", "left", "rtt", ":")
	f.Fuzz(func(t *testing.T, text, from, to, delay, separator string) {
		o := Options{Separator: separator, Columns: map[string]string{"from": from, "to": to, "delay": delay}}
		if file, err := read(strings.NewReader(text), "f", o); err == nil {
			checkPromises(t, file.Graph)
		} else if !fault.IsInput(err) {
			t.Fatalf("not an input error: %v", err)
		}
	})
}

func FuzzDetection(f *testing.F)     { fuzz(f, "") }
func FuzzAnnotated(f *testing.F)     { fuzz(f, "ndnsim") }
func FuzzGraphML(f *testing.F)       { fuzz(f, "graphml") }
func FuzzGML(f *testing.F)           { fuzz(f, "gml") }
func FuzzRocketfuel(f *testing.F)    { fuzz(f, "rocketfuel-cch") }
func FuzzBRITE(f *testing.F)         { fuzz(f, "brite") }
func FuzzGTITM(f *testing.F)         { fuzz(f, "gtitm-alt") }
func FuzzInet(f *testing.F)          { fuzz(f, "inet") }
func FuzzMiniNDN(f *testing.F)       { fuzz(f, "minindn") }
func FuzzEdgeList(f *testing.F)      { fuzz(f, "edgelist") }
func FuzzMatrix(f *testing.F)        { fuzz(f, "matrix") }
func FuzzAdjacencyList(f *testing.F) { fuzz(f, "adjlist") }
func FuzzASRelations(f *testing.F)   { fuzz(f, "caida-as-rel") }
func FuzzASLinks(f *testing.F)       { fuzz(f, "caida-as-links") }
func FuzzSNDlib(f *testing.F)        { fuzz(f, "sndlib") }
func FuzzSNDlibXML(f *testing.F)     { fuzz(f, "sndlib-xml") }
func FuzzFNSS(f *testing.F)          { fuzz(f, "fnss") }
func FuzzNodeLink(f *testing.F)      { fuzz(f, "node-link") }
func FuzzDOT(f *testing.F)           { fuzz(f, "dot") }
func FuzzRepetita(f *testing.F)      { fuzz(f, "repetita") }
func FuzzTGF(f *testing.F)           { fuzz(f, "tgf") }
func FuzzNED(f *testing.F)           { fuzz(f, "ned") }
