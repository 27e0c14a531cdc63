package bound

import (
	"math"
	"slices"

	"decider/internal/model"
	"decider/internal/model/route"
)

// maxCells limits objects times consumers, for each of which the demand is read, and
// groups times stores, which are kept.
const maxCells = 30_000_000

// tree holds the stores on the consumers' routes to one producer, each after its parent.
type tree struct {
	stores []store
	// entries holds the place of the first store on each consumer's route, or -1.
	entries []int
}

type store struct {
	node   int32
	parent int // the next store's place on the way to the producer, or -1
}

func newTree(w *model.World, routes *route.Tree, room []float64) *tree {
	t, places := &tree{}, map[int32]int{}
	var firstFrom func(node int32) int
	firstFrom = func(node int32) int {
		place, known := places[node]
		if known {
			return place
		}
		place = -1
		if routes.Face[node] != route.None {
			place = firstFrom(w.Graph.Peer(routes.Face[node]))
		}
		if room[node] > 0 {
			t.stores = append(t.stores, store{node, place})
			place = len(t.stores) - 1
		}
		places[node] = place
		return place
	}
	for _, consumer := range w.Consumers {
		t.entries = append(t.entries, firstFrom(consumer))
	}
	return t
}

// passing turns each consumer's share of some requests into the share that passes each store.
func (t *tree) passing(shares []float64) []float64 {
	passing := make([]float64, len(t.stores))
	for i, place := range t.entries {
		if place >= 0 {
			passing[place] += shares[i]
		}
	}
	for place, s := range slices.Backward(t.stores) {
		if s.parent >= 0 {
			passing[s.parent] += passing[place]
		}
	}
	return passing
}

// group holds objects that have one producer and whose requests are spread alike over
// the consumers, so that they differ only in density. Under a shared ranking each
// producer has one group.
type group struct {
	tree    *tree
	passing []float64 // by place in the tree
	density []float64 // falling
	// requests and bytes sum the popularities and sizes of the objects before each.
	requests, bytes []float64
}

func (g *group) add(o object) {
	n := len(g.density)
	g.density = append(g.density, o.density())
	g.requests, g.bytes = append(g.requests, g.requests[n]+o.popularity), append(g.bytes, g.bytes[n]+o.size)
}

// groupObjects reports false if the world is too large.
func groupObjects(w *model.World, demand model.DemandFunc, objects []object, room []float64) ([]group, bool) {
	if len(objects)*len(w.Consumers) > maxCells {
		return nil, false
	}
	// latest is a producer's last group, and the consumers' shares in it.
	type latest struct {
		tree   *tree
		group  int
		shares []float64
	}
	var groups []group
	routes, producers, shares, cells := route.For(w), map[int32]*latest{}, make([]float64, len(w.Consumers)), 0
	for _, o := range objects {
		origin := w.Catalog.Origins[o.id]
		if producers[origin] == nil {
			producers[origin] = &latest{tree: newTree(w, routes.IntactToProducers(origin), room)}
		}
		for i, consumer := range w.Consumers {
			shares[i] = demand(consumer, o.id) / o.popularity
		}
		p := producers[origin]
		if !slices.EqualFunc(p.shares, shares, alike) {
			cells += len(p.tree.stores)
			if cells > maxCells {
				return nil, false
			}
			p.group, p.shares = len(groups), append(p.shares[:0], shares...)
			groups = append(groups, group{tree: p.tree, passing: p.tree.passing(shares), requests: []float64{0}, bytes: []float64{0}})
		}
		groups[p.group].add(o)
	}
	return groups, true
}

func alike(a, b float64) bool { return math.Abs(a-b) <= 1e-12*a }
