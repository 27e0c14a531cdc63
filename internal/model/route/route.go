// Package route answers questions about paths in a graph, and works each answer
// out only when it is first asked for.
package route

import (
	"container/heap"
	"math"

	"decider/internal/model"
)

// None is the face of the destination itself, and of nodes that cannot reach it.
const None int32 = -1

// Tree holds every node's shortest path to one destination.
type Tree struct {
	Face []int32 // the face to leave by
	Hops []int32 // links on the way; -1 if there is no way
	// cut marks the nodes that outages have cut off. It is nil if there are none.
	cut []bool
	// cost holds the weights of the paths, once NextHops has needed them.
	cost []float64
	// heard is the number of changes that a changing graph's tree has followed.
	heard int
}

// Table finds shortest paths by link weight. It is not safe for concurrent use.
type Table struct {
	graph *model.Graph
	Faces [][]int32
	// replicas is the catalogue's. With any, each node is a destination twice: by its
	// id, and with its replicas by its id plus the number of nodes.
	replicas map[int32][]int32
	trees    []*Tree // by destination, in the graph with all its links
	// avoided counts each link's outages that routing has heard of, and repaired holds
	// the paths without those links. Both are nil until the first.
	avoided  []int
	repaired []*Tree
	// changing is nil unless the graph's links come and go.
	changing *changing
}

// New returns an empty table for the graph. It avoids a changing graph's intermittent links.
func New(g *model.Graph) *Table {
	t := &Table{graph: g, Faces: g.Faces(), trees: make([]*Tree, len(g.Nodes))}
	if g.Changing() {
		t.startChanging()
	}
	return t
}

// Toward returns the paths to a node. Of equal paths it takes the one through the
// neighbour that is nearest the destination, then the one with the lowest id.
// A node that outages have cut off keeps the first hop of its intact path,
// except in a changing graph, where it has none.
func (t *Table) Toward(destination int32) *Tree {
	if t.avoided == nil || t.changing != nil {
		return t.Intact(destination)
	}
	if t.repaired[destination] == nil {
		tree, intact := t.dijkstra(t.endsOf(destination), t.avoided), t.Intact(destination)
		for node, hops := range tree.Hops {
			if hops < 0 {
				if tree.cut == nil {
					tree.cut = make([]bool, len(tree.Hops))
				}
				tree.cut[node] = true
				tree.Face[node], tree.Hops[node] = intact.Face[node], intact.Hops[node]
			}
		}
		t.repaired[destination] = tree
	}
	return t.repaired[destination]
}

// Reaches reports whether a route leads from a node to another, around the outages
// that routing has heard of.
func (t *Table) Reaches(node, destination int32) bool {
	tree := t.Toward(destination)
	return tree.Hops[node] >= 0 && (tree.cut == nil || !tree.cut[node])
}

// Intact is Toward in the graph with all its links. A changing graph never has those
// together, so there it is Toward.
func (t *Table) Intact(destination int32) *Tree {
	if t.changing != nil {
		return t.follow(destination)
	}
	if t.trees[destination] == nil {
		t.trees[destination] = t.dijkstra(t.endsOf(destination), nil)
	}
	return t.trees[destination]
}

// Avoid adds 1 or -1 to the outages of a link, which paths avoid while it has any.
// Trees that were returned before stay as they are, except in a changing graph.
func (t *Table) Avoid(link int32, by int) {
	if t.changing != nil {
		t.change(link, by)
		return
	}
	if t.avoided == nil {
		t.avoided, t.repaired = make([]int, len(t.graph.Links)), make([]*Tree, len(t.trees))
	}
	t.avoided[link] += by
	clear(t.repaired)
}

// Avoids reports whether paths avoid the link.
func (t *Table) Avoids(link int32) bool { return t.avoided != nil && t.avoided[link] > 0 }

func (t *Table) dijkstra(ends []int32, avoided []int) *Tree {
	n := len(t.graph.Nodes)
	tree := &Tree{Face: make([]int32, n), Hops: make([]int32, n)}
	distance := make([]float64, n)
	for i := range n {
		tree.Face[i], tree.Hops[i], distance[i] = None, -1, math.Inf(1)
	}
	open := &frontier{}
	for _, end := range ends {
		tree.Hops[end], distance[end] = 0, 0
		heap.Push(open, reached{0, end})
	}
	for open.Len() > 0 {
		at := heap.Pop(open).(reached)
		if at.distance > distance[at.node] {
			continue
		}
		for _, face := range t.Faces[at.node] {
			peer, d := t.graph.Peer(face), at.distance+t.graph.Links[face>>1].Weight
			if d < distance[peer] && (avoided == nil || avoided[face>>1] == 0) {
				distance[peer], tree.Face[peer], tree.Hops[peer] = d, face^1, tree.Hops[at.node]+1
				heap.Push(open, reached{d, peer})
			}
		}
	}
	return tree
}

type reached struct {
	distance float64
	node     int32
}

type frontier []reached

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(x any)   { *f = append(*f, x.(reached)) }

func (f frontier) Less(i, j int) bool {
	if f[i].distance != f[j].distance {
		return f[i].distance < f[j].distance
	}
	return f[i].node < f[j].node
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
