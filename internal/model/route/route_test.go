package route

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/graph/network"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"

	"decider/internal/model"
)

const nodes = 14

// randomGraph returns one graph twice: as ours, and as gonum's.
func randomGraph(seed uint64) (*model.Graph, *simple.WeightedUndirectedGraph) {
	random := model.Rand(seed, "test", 0)
	ours, theirs := &model.Graph{Nodes: make([]model.Node, nodes)}, simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	for a := range int32(nodes) {
		theirs.AddNode(simple.Node(a))
		for b := range a {
			if random.IntN(4) == 0 {
				l := model.Link{A: a, B: b, Weight: float64(1 + random.IntN(3))}
				ours.Links = append(ours.Links, l)
				theirs.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(a), T: simple.Node(b), W: l.Weight})
			}
		}
	}
	return ours, theirs
}

func TestRoutesAreShortest(t *testing.T) {
	for seed := range uint64(40) {
		g, reference := randomGraph(seed)
		tree, shortest := New(g).Toward(0), path.DijkstraFrom(simple.Node(0), reference)
		for from := range int32(nodes) {
			at, weight, hops := from, 0.0, int32(0)
			for ; tree.Face[at] != None; at, hops = g.Peer(tree.Face[at]), hops+1 {
				weight += g.Links[tree.Face[at]>>1].Weight
			}
			if at != 0 {
				weight, hops = math.Inf(1), -1
			}
			if want := shortest.WeightTo(int64(from)); weight != want || hops != tree.Hops[from] {
				t.Fatalf("seed %d, node %d: weight %v, want %v; %d hops, but Hops says %d", seed, from, weight, want, hops, tree.Hops[from])
			}
		}
	}
}

func TestCentralitiesAgreeWithGonum(t *testing.T) {
	for seed := range uint64(40) {
		g, reference := randomGraph(seed)
		whole, ego, want := New(g).Betweenness(), New(g).EgoBetweenness(), network.Betweenness(reference)
		for n := range int64(nodes) {
			near := func(id int32) bool { return int64(id) == n || reference.HasEdgeBetween(n, int64(id)) }
			local := simple.NewUndirectedGraph()
			for _, l := range g.Links {
				if near(l.A) && near(l.B) {
					local.SetEdge(simple.Edge{F: simple.Node(l.A), T: simple.Node(l.B)})
				}
			}
			// gonum counts each pair both ways.
			if wantEgo := network.Betweenness(local)[n]; math.Abs(2*whole[n]-want[n]) > 1e-6 || math.Abs(2*ego[n]-wantEgo) > 1e-6 {
				t.Fatalf("seed %d, node %d: %v and %v, want %v and %v", seed, n, whole[n], ego[n], want[n]/2, wantEgo/2)
			}
		}
	}
}
