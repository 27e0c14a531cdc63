package route

import (
	"container/heap"
	"math"
	"slices"
)

// changing keeps the paths of a graph whose links come and go. A change is only noted.
// When a tree is next asked for, the nodes whose paths have broken look for new ones, and
// those that a new link brings nearer take it. The result is that of a search from scratch.
type changing struct {
	// ways are each node's links that routing knows to work, in any order.
	ways [][]way
	// existing are each node's faces in contact, which routing may not have heard of yet.
	existing [][]int32
	// recent is a ring of the last links to change. A tree that is further behind starts anew.
	recent []int32
	count  int

	open    frontier
	orphans []int32
}

type way struct {
	face, peer int32
	weight     float64
}

func (t *Table) startChanging() {
	nodes := len(t.graph.Nodes)
	t.changing = &changing{ways: make([][]way, nodes), existing: make([][]int32, nodes), recent: make([]int32, nodes)}
	t.avoided = make([]int, len(t.graph.Links))
	for link := range int32(len(t.graph.Links)) {
		t.avoided[link] = 1
		if !t.graph.Links[link].Intermittent {
			t.change(link, -1)
			t.SetExists(link, true)
		}
	}
}

// Existing returns a node's faces whose links exist now, in rising order. Do not keep the slice.
func (t *Table) Existing(node int32) []int32 {
	if t.changing == nil {
		return t.Faces[node]
	}
	return t.changing.existing[node]
}

// SetExists begins or ends a contact for Existing and for centrality. Paths follow Avoid.
func (t *Table) SetExists(link int32, exists bool) {
	for _, face := range [...]int32{2 * link, 2*link + 1} {
		faces := &t.changing.existing[t.graph.Owner(face)]
		*faces = WithFace(*faces, face, exists)
	}
}

// WithFace puts a face into a list that is in rising order, or takes it out.
func WithFace(faces []int32, face int32, wanted bool) []int32 {
	i, found := slices.BinarySearch(faces, face)
	switch {
	case wanted && !found:
		return slices.Insert(faces, i, face)
	case found && !wanted:
		return slices.Delete(faces, i, i+1)
	}
	return faces
}

func (t *Table) change(link int32, by int) {
	c, avoided := t.changing, t.Avoids(link)
	t.avoided[link] += by
	if t.Avoids(link) == avoided {
		return
	}
	c.recent[c.count%len(c.recent)] = link
	c.count++
	for _, face := range [...]int32{2 * link, 2*link + 1} {
		ways := &c.ways[t.graph.Owner(face)]
		if avoided {
			*ways = append(*ways, t.wayBy(face))
		} else {
			*ways = slices.DeleteFunc(*ways, func(w way) bool { return w.face == face })
		}
	}
}

func (t *Table) wayBy(face int32) way {
	return way{face, t.graph.Peer(face), t.graph.Links[face>>1].Weight}
}

// follow brings a destination's tree up to date, in place.
func (t *Table) follow(destination int32) *Tree {
	c, tree := t.changing, t.trees[destination]
	switch {
	case tree == nil:
		nodes := len(c.ways)
		tree = &Tree{Face: make([]int32, nodes), Hops: make([]int32, nodes), cost: make([]float64, nodes)}
		t.trees[destination] = tree
		t.uproot(tree, destination)
	case tree.heard == c.count:
		return tree
	case c.count-tree.heard > len(c.recent):
		t.uproot(tree, destination)
	default:
		t.mend(tree)
	}
	t.spread(tree)
	tree.heard = c.count
	return tree
}

// uproot leaves only the paths' ends.
func (t *Table) uproot(tree *Tree, destination int32) {
	for node := range int32(len(tree.Face)) {
		tree.forget(node)
	}
	for _, end := range t.endsOf(destination) {
		tree.Hops[end], tree.cost[end] = 0, 0
		t.changing.reach(end, 0)
	}
}

func (tree *Tree) forget(node int32) {
	tree.Face[node], tree.Hops[node], tree.cost[node] = None, -1, math.Inf(1)
}

// mend drops the paths over links that have gone, and offers their nodes' other links and the new ones.
func (t *Table) mend(tree *Tree) {
	c := t.changing
	c.orphans = c.orphans[:0]
	orphan := func(face int32) {
		if node := t.graph.Owner(face); tree.Face[node] == face {
			tree.forget(node)
			c.orphans = append(c.orphans, node)
		}
	}
	for i := tree.heard; i < c.count; i++ {
		if link := c.recent[i%len(c.recent)]; t.Avoids(link) {
			orphan(2 * link)
			orphan(2*link + 1)
		}
	}
	for i := 0; i < len(c.orphans); i++ {
		for _, w := range c.ways[c.orphans[i]] {
			if tree.Face[w.peer] == w.face^1 {
				orphan(w.face ^ 1)
			}
		}
	}
	for _, node := range c.orphans {
		for _, w := range c.ways[node] {
			t.offer(tree, node, w)
		}
	}
	for i := tree.heard; i < c.count; i++ {
		if link := c.recent[i%len(c.recent)]; !t.Avoids(link) {
			t.offer(tree, t.graph.Links[link].A, t.wayBy(2*link))
			t.offer(tree, t.graph.Links[link].B, t.wayBy(2*link+1))
		}
	}
}

// spread has the nodes whose paths have changed offer them to their neighbours, nearest first.
func (t *Table) spread(tree *Tree) {
	c := t.changing
	for len(c.open) > 0 {
		at := c.nearest()
		if at.distance > tree.cost[at.node] {
			continue
		}
		for _, w := range c.ways[at.node] {
			if at.distance+w.weight <= tree.cost[w.peer] {
				t.offer(tree, w.peer, way{w.face ^ 1, at.node, w.weight})
			}
		}
	}
}

// offer has a node take a way if that is better than its own, by the rule of Toward.
func (t *Table) offer(tree *Tree, node int32, w way) {
	beyond := tree.cost[w.peer]
	cost, hops := beyond+w.weight, tree.Hops[w.peer]+1
	if hops == 0 || cost > tree.cost[node] {
		return
	}
	if own := tree.Face[node]; cost == tree.cost[node] && own != w.face {
		if own == None || beyond == cost {
			return // a weight that is lost in rounding must not close a loop
		}
		rival := t.graph.Peer(own)
		if beyond > tree.cost[rival] || (beyond == tree.cost[rival] && w.peer > rival) {
			return
		}
	}
	tree.Face[node] = w.face
	if cost != tree.cost[node] || hops != tree.Hops[node] {
		tree.cost[node], tree.Hops[node] = cost, hops
		t.changing.reach(node, cost)
	}
}

// reach and nearest are heap.Push and heap.Pop without their allocations.
func (c *changing) reach(node int32, cost float64) {
	c.open = append(c.open, reached{cost, node})
	heap.Fix(&c.open, len(c.open)-1)
}

func (c *changing) nearest() reached {
	first, last := c.open[0], len(c.open)-1
	c.open[0] = c.open[last]
	c.open = c.open[:last]
	if last > 1 {
		heap.Fix(&c.open, 0)
	}
	return first
}
