package route

import (
	"math/rand/v2"
	"slices"
	"testing"

	"decider/internal/model"
)

// still returns the graph of the links that are up, and each one's face in the whole graph.
func still(g *model.Graph, up []bool) (part *model.Graph, faces []int32) {
	part = &model.Graph{Nodes: g.Nodes}
	for i, l := range g.Links {
		if up[i] {
			l.Intermittent = false
			part.Links, faces = append(part.Links, l), append(faces, int32(2*i), int32(2*i+1))
		}
	}
	return part, faces
}

func TestMendedRoutesEqualThoseFoundFromScratch(t *testing.T) {
	const size = 16
	replicas := map[int32][]int32{2: {5, 11}}
	cut := 0
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 0))
		g := &model.Graph{Nodes: make([]model.Node, size), Changes: make([]model.LinkChange, 1)}
		weights := [][]float64{{1}, {1, 2, 3}, {0.1, 0.2, 0.3, 0.7}}[seed%3]
		var up []bool
		for a := range int32(size) {
			for b := range a {
				wire := rng.IntN(40) == 0
				g.Links = append(g.Links, model.Link{A: a, B: b, Weight: weights[rng.IntN(len(weights))], Intermittent: !wire})
				up = append(up, wire)
			}
		}
		routes := For(&model.World{Graph: g, Catalog: model.Catalog{Replicas: replicas}})
		for step := range 1500 {
			link := rng.Int32N(int32(len(up)))
			if !up[link] && rng.IntN(5) > 0 {
				continue
			}
			routes.Avoid(link, map[bool]int{true: 1, false: -1}[up[link]])
			up[link] = !up[link]
			routes.SetExists(link, up[link])

			part, faces := still(g, up)
			plain := For(&model.World{Graph: part, Catalog: model.Catalog{Replicas: replicas}})
			// One tree follows every change, one a few at a time, and the others many.
			for _, destination := range []int32{routes.withReplicas(2), rng.Int32N(2), rng.Int32N(size)} {
				got, want := routes.Toward(destination), plain.Toward(destination)
				for node, face := range want.Face {
					if face != None {
						face = faces[face]
					}
					if got.Face[node] != face || got.Hops[node] != want.Hops[node] {
						t.Fatalf("seed %d, step %d: node %d leaves for %d by face %d with %d hops, want %d and %d",
							seed, step, node, destination, got.Face[node], got.Hops[node], face, want.Hops[node])
					}
					if want.Hops[node] < 0 {
						cut++
					}
				}
			}
			if step%50 == 0 && (!slices.Equal(routes.Betweenness(), plain.Betweenness()) || !slices.Equal(routes.EgoBetweenness(), plain.EgoBetweenness())) {
				t.Fatalf("seed %d, step %d: centrality is not that of the links that exist", seed, step)
			}
		}
	}
	if cut == 0 {
		t.Error("no graph was ever in pieces")
	}
}
