package route

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/graph/path"

	"decider/internal/model"
)

func TestRoutesLeadToTheNearestReplicaThatCanBeReached(t *testing.T) {
	producers := []int32{3, 7, 12}
	for seed := range uint64(40) {
		g, reference := randomGraph(seed)
		routes := For(&model.World{Graph: g, Catalog: model.Catalog{Replicas: map[int32][]int32{3: producers[1:]}}})
		for link := int32(0); int(link) < len(g.Links) && seed%2 == 1; link += 4 {
			routes.Avoid(link, 1)
			reference.RemoveEdge(int64(g.Links[link].A), int64(g.Links[link].B))
		}
		all := path.DijkstraAllPaths(reference)
		least := func(from int32) float64 {
			return min(all.Weight(int64(from), 3), all.Weight(int64(from), 7), all.Weight(int64(from), 12))
		}
		for from := range int32(nodes) {
			hops, nearest := routes.NextHops(from, 3, nil), routes.Nearest(from, 3)
			if !slices.Contains(producers, nearest) || all.Weight(int64(from), int64(nearest)) != least(from) {
				t.Fatalf("seed %d: %d is not the nearest producer of %d", seed, nearest, from)
			}
			ways := reference.From(int64(from)).Len()
			if least(from) == 0 || math.IsInf(least(from), 1) {
				ways = 0
			}
			if len(hops) != ways || (ways > 0 && hops[0].Cost != least(from)) {
				t.Fatalf("seed %d, node %d: %v, want %d ways from a cost of %v on", seed, from, hops, ways, least(from))
			}
			for i, hop := range hops {
				want := g.Links[hop.Face>>1].Weight + least(g.Peer(hop.Face))
				if hop.Cost != want || hop.Cost < hops[max(i-1, 0)].Cost {
					t.Fatalf("seed %d, node %d: way %d of %v should cost %v, and no less than those before it", seed, from, i, hops, want)
				}
			}
		}
	}
}
