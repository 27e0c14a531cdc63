package generate

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"decider/internal/input/topology"
	"decider/internal/model"
)

var (
	link       = model.Link{Rate: 1e9, Delay: time.Millisecond, Queue: 100}
	paperCosts = Costs{Range{0.1, 0.1}, Range{0.1, 0.1}, Range{0.3, 0.3}, Range{0.6, 0.6}, Range{0.3, 0.3}}
)

func TestEveryGraphIsSimpleConnectedAndRepeatable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		few := func(name string) int { return rapid.IntRange(1, 4).Draw(t, name) }
		s := Spec{
			Model: rapid.SampledFrom(Models()).Draw(t, "model"), Nodes: rapid.IntRange(2, 40).Draw(t, "nodes"),
			Degree: rapid.Float64Range(1, 100).Draw(t, "degree"), Radius: rapid.Float64Range(0, 1).Draw(t, "radius"),
			Far: 0.01, Beta: 0.05, TransitDomains: few("domains"), TransitNodes: few("transit"), Stubs: few("stubs"), StubNodes: few("stub nodes"),
			Fanout: few("fanout"), Depth: few("depth"), Rows: few("rows"), Columns: 1 + few("columns"),
			Stations: few("stations"), Devices: few("devices"), Costs: paperCosts,
		}
		seed := rapid.Uint64().Draw(t, "seed")
		g := Graph(s, link, seed)
		if nodes, links := s.Size(); len(g.Nodes) != int(nodes) || len(g.Links) > int(links) {
			t.Fatalf("%d nodes and %d links; Size says %v and at most %v", len(g.Nodes), len(g.Links), nodes, links)
		}
		if parts := len(topology.Components(g)); parts != 1 {
			t.Fatalf("%d parts", parts)
		}
		pairs, names := map[[2]int32]bool{}, map[string]bool{}
		for _, l := range g.Links {
			pair := [2]int32{min(l.A, l.B), max(l.A, l.B)}
			if l.A == l.B || pairs[pair] || l.Rate != link.Rate || l.Weight != 1 {
				t.Fatalf("bad link %+v", l)
			}
			pairs[pair] = true
		}
		for _, n := range g.Nodes {
			names[n.Name] = true
		}
		if len(names) != len(g.Nodes) {
			t.Fatal("a name is used twice")
		}
		if !reflect.DeepEqual(g, Graph(s, link, seed)) {
			t.Fatal("one seed gave two graphs")
		}
	})
}

func TestMeanDegreeIsMet(t *testing.T) {
	for _, name := range []string{Locality, Random, Waxman, BarabasiAlbert} {
		for degree, want := range map[float64]int{1: 49, 2.2: 55, 3.6: 90, 100: 1225} {
			g := Graph(Spec{Model: name, Nodes: 50, Degree: degree, Radius: 0.25, Far: 0.1, Beta: 0.15}, link, 1)
			if len(g.Links) != want {
				t.Errorf("%s of degree %v has %d links, want %d", name, degree, len(g.Links), want)
			}
		}
	}
}

// linkChance returns the share of pairs that are linked, among those whose
// distance lies in a range.
func linkChance(g *model.Graph, from, to float64) float64 {
	inRange := func(i, j int32) float64 {
		d := math.Hypot(g.Nodes[i].X-g.Nodes[j].X, g.Nodes[i].Y-g.Nodes[j].Y) / math.Sqrt2
		if d >= from && d < to {
			return 1
		}
		return 0
	}
	var pairs, linked float64
	for i := range int32(len(g.Nodes)) {
		for j := range i {
			pairs += inRange(i, j)
		}
	}
	for _, l := range g.Links {
		linked += inRange(l.A, l.B)
	}
	return linked / pairs
}

func TestLinkChanceFollowsTheModel(t *testing.T) {
	for name, want := range map[string]float64{Random: 1, Locality: 0.1, Waxman: math.Exp(-0.2 / 0.15)} {
		g := Graph(Spec{Model: name, Nodes: 2000, Degree: 30, Radius: 0.25, Far: 0.1, Beta: 0.15}, link, 1)
		if got := linkChance(g, 0.3, 0.36) / linkChance(g, 0.1, 0.16); math.Abs(got/want-1) > 0.1 {
			t.Errorf("%s: far pairs are %.3f times as likely as near ones, want %.3f", name, got, want)
		}
	}
}

func TestBarabasiAlbertDegrees(t *testing.T) {
	const n, m = 20000, 2.0
	share := map[int]float64{}
	for _, faces := range Graph(Spec{Model: BarabasiAlbert, Nodes: n, Degree: 2 * m}, link, 1).Faces() {
		share[len(faces)] += 1.0 / n
	}
	for k := m; k < 8; k++ {
		if want := 2 * m * (m + 1) / (k * (k + 1) * (k + 2)); math.Abs(share[int(k)]-want) > 0.01 {
			t.Errorf("%.3f of the nodes have degree %v, want %.3f", share[int(k)], k, want)
		}
	}
}

func TestRegularShapes(t *testing.T) {
	for _, c := range []struct {
		spec Spec
		want [][2]int32
	}{
		{Spec{Model: Path, Nodes: 3}, [][2]int32{{0, 1}, {1, 2}}},
		{Spec{Model: Tree, Fanout: 2, Depth: 2}, [][2]int32{{0, 1}, {0, 2}, {1, 3}, {1, 4}, {2, 5}, {2, 6}}},
		{Spec{Model: Grid, Rows: 2, Columns: 2}, [][2]int32{{0, 1}, {0, 2}, {2, 3}, {1, 3}}},
	} {
		var got [][2]int32
		for _, l := range Graph(c.spec, link, 1).Links {
			got = append(got, [2]int32{l.A, l.B})
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: links %v, want %v", c.spec.Model, got, c.want)
		}
	}
}

func TestMobileCDNPathsCostWhatThePaperSays(t *testing.T) {
	g := Graph(Spec{Model: MobileCDN, Stations: 5, Devices: 10, Costs: paperCosts}, link, 1)
	costs := map[[2]string]float64{}
	for _, l := range g.Links {
		costs[[2]string{g.Nodes[l.A].Name, g.Nodes[l.B].Name}] = l.Cost
	}
	for want, path := range map[float64][]string{
		0.1: {"station4", "device49"}, 0.2: {"station0", "station4", "device49"},
		0.4: {"core", "station1", "device10"}, 0.7: {"origin", "core", "station0", "device9"},
	} {
		var sum float64
		for i := range len(path) - 1 {
			sum += costs[[2]string{path[i], path[i+1]}]
		}
		if math.Abs(sum-want) > 1e-12 {
			t.Errorf("%v costs %v, want %v", path, sum, want)
		}
	}
	if len(g.Nodes) != 57 || len(g.Links) != 66 || g.PeerCost != 0.3 {
		t.Errorf("%d nodes, %d links, peer cost %v", len(g.Nodes), len(g.Links), g.PeerCost)
	}
}

func TestMobileCDNRandomCosts(t *testing.T) {
	costs := paperCosts
	costs.Device = Range{0.1, 0.2}
	g := Graph(Spec{Model: MobileCDN, Stations: 5, Devices: 100, Costs: costs}, link, 1)
	var drawn []float64
	for _, l := range g.Links {
		if g.Nodes[l.B].Tier == model.TierDevice {
			drawn = append(drawn, l.Cost)
		}
	}
	if least, most := slices.Min(drawn), slices.Max(drawn); least < 0.1 || least > 0.105 || most < 0.195 || most > 0.2 {
		t.Errorf("costs range from %v to %v", least, most)
	}
}

func BenchmarkLocality100k(b *testing.B) {
	for b.Loop() {
		Graph(Spec{Model: Locality, Nodes: 100_000, Degree: 3.6, Radius: 0.25, Far: 0.1}, link, 1)
	}
}

func TestASparseBarabasiAlbertGraphIsATree(t *testing.T) {
	if g := Graph(Spec{Model: "barabasi-albert", Nodes: 5, Degree: 1.75}, link, 0); len(g.Links) != 4 {
		t.Errorf("%d links, want 4", len(g.Links))
	}
}
