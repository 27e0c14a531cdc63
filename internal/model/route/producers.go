package route

import (
	"cmp"
	"slices"

	"decider/internal/model"
)

// For returns an empty table for the world's graph, which knows of its replicas.
func For(world *model.World) *Table {
	t := New(world.Graph)
	if world.Catalog.Replicas != nil {
		t.replicas, t.trees = world.Catalog.Replicas, make([]*Tree, 2*len(world.Graph.Nodes))
	}
	return t
}

// ToProducers is Toward for the nearest of the nodes that answer under an origin's prefix.
func (t *Table) ToProducers(origin int32) *Tree { return t.Toward(t.withReplicas(origin)) }

// IntactToProducers is ToProducers in the graph with all its links.
func (t *Table) IntactToProducers(origin int32) *Tree { return t.Intact(t.withReplicas(origin)) }

// Nearest returns the producer at which a node's path of ToProducers ends, or the
// origin itself if it has no path.
func (t *Table) Nearest(node, origin int32) int32 {
	if t.replicas == nil {
		return origin
	}
	tree := t.ToProducers(origin)
	if tree.Hops[node] < 0 {
		return origin
	}
	for tree.Face[node] != None {
		node = t.graph.Peer(tree.Face[node])
	}
	return node
}

// Hop is one way from a node to the nearest producer that a neighbour has.
type Hop struct {
	Face int32
	Hops int32   // links, the face's own included
	Cost float64 // their weights
}

// NextHops appends a node's ways to an origin's producers: that of ToProducers, and
// then the others, cheapest first. A neighbour's path may lead back through the node.
// There are none at a producer, and none over an outage that routing has heard of.
func (t *Table) NextHops(node, origin int32, hops []Hop) []Hop {
	tree, first := t.ToProducers(origin), len(hops)
	if tree.Face[node] == None || (tree.cut != nil && tree.cut[node]) {
		return hops
	}
	add := func(face int32) {
		peer := t.graph.Peer(face)
		hops = append(hops, Hop{face, tree.Hops[peer] + 1, t.costFrom(tree, peer) + t.graph.Links[face>>1].Weight})
	}
	add(tree.Face[node])
	for _, face := range t.Faces[node] {
		if face != tree.Face[node] && !t.Avoids(face>>1) {
			add(face)
		}
	}
	slices.SortStableFunc(hops[first+1:], func(a, b Hop) int { return cmp.Compare(a.Cost, b.Cost) })
	return hops
}

// costFrom returns the weight of a node's path in the tree.
func (t *Table) costFrom(tree *Tree, node int32) float64 {
	face := tree.Face[node]
	if face == None {
		return 0
	}
	if tree.cost == nil {
		tree.cost = make([]float64, len(tree.Face))
	}
	if tree.cost[node] == 0 {
		tree.cost[node] = t.costFrom(tree, t.graph.Peer(face)) + t.graph.Links[face>>1].Weight
	}
	return tree.cost[node]
}

func (t *Table) withReplicas(origin int32) (destination int32) {
	if t.replicas == nil {
		return origin
	}
	return origin + int32(len(t.graph.Nodes))
}

// endsOf returns the nodes at which the paths to a destination end.
func (t *Table) endsOf(destination int32) []int32 {
	origin := destination - int32(len(t.graph.Nodes))
	if origin < 0 {
		return []int32{destination}
	}
	return append([]int32{origin}, t.replicas[origin]...)
}
