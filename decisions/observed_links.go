package decisions

import (
	"slices"
	"time"

	"decider/internal/model"
	"decider/internal/model/route"
)

// Overhearer lets nodes on a shared medium take Data that was meant for others. It
// reaches OnData and Admit with Overheard set. Only users' scenarios have such media.
type Overhearer interface {
	// OverhearsAt is asked once for each node, after Start.
	OverhearsAt(n *Node) bool
}

// centralityPeriod bounds what betweenness costs where neighbours come and go.
const centralityPeriod = time.Second

// media follows the links that a scenario gains as it runs. On a shared medium, a link
// stands for its first node hearing its second, and is down while that one is silent.
type media struct {
	heard   []bool               // by link: it is not a wire
	between map[[2]int32][]int32 // a node and a neighbour, to the node's faces toward it
	// Paths follow the links at the next tick, and centrality once in its period.
	pathsBehind, centralityBehind bool
	centralityAt                  time.Duration
}

func (o *observed) startMedia() {
	g := o.world.Graph
	o.heard, o.between = make([]bool, len(g.Links)), map[[2]int32][]int32{}
	for f := range int32(len(o.faces)) {
		pair := [2]int32{g.Owner(f), g.Peer(f)}
		o.between[pair] = append(o.between[pair], f)
	}
}

func (o *observed) linked(a, b *Node, wire bool) {
	first := int32(len(o.faces))
	o.world.Graph.Links = append(o.world.Graph.Links, model.Link{A: a.id, B: b.id, Weight: 1, Cost: 1})
	o.faces, o.linkOutages, o.heard = append(o.faces, face{b, 1}, face{a, 1}), append(o.linkOutages, 1), append(o.heard, !wire)
	o.between[[2]int32{a.id, b.id}] = append(o.between[[2]int32{a.id, b.id}], first)
	if wire {
		o.between[[2]int32{b.id, a.id}] = append(o.between[[2]int32{b.id, a.id}], first+1)
		o.centralityAt = -centralityPeriod
		o.pathsBehind = true
		o.tick()
		o.meet(a, b)
		o.meet(b, a)
	}
	o.setLink(first, true)
}

func (o *observed) setLink(face int32, up bool) {
	o.doing.event = eventLink
	n, other := o.peer(face^1), o.peer(face)
	wasUp := n.LinkUp(other)
	if o.linkOutages[face>>1] = 1; up {
		o.linkOutages[face>>1] = 0
	}
	if !o.heard[face>>1] {
		o.announceLink(face, up)
		return
	}
	o.pathsBehind = true
	if o.meet(n, other); n.LinkUp(other) == wasUp {
		return
	}
	if o.setup.OnLink != nil && !other.LinkUp(n) {
		o.setup.OnLink(o.now, n.id, other.id, up)
	}
	if o.doing.node = n.id; o.hooks.link != nil {
		o.hooks.link.OnLink(n, other, up, o.actionsAt(n))
	}
}

// meet picks the face from a node to another, and says whether that is a neighbour.
// The face stays when the other falls silent, so that a late push is merely lost.
func (o *observed) meet(n, other *Node) {
	if n == other {
		return
	}
	faces := o.between[[2]int32{n.id, other.id}]
	best := slices.IndexFunc(faces, func(f int32) bool { return !o.silent(f) })
	o.adjacent.Set(n.id, other.id, faces[max(best, 0)])
	// A strategy may be holding the slice.
	switch i := slices.Index(n.neighbours, other); {
	case best >= 0 && i < 0:
		n.neighbours = append(slices.Clip(n.neighbours), other)
	case best < 0 && i >= 0:
		n.neighbours = slices.Concat(n.neighbours[:i], n.neighbours[i+1:])
	}
}

// silent reports whether the face leads to a node that has not been heard lately.
func (c *core) silent(face int32) bool {
	return c.seen != nil && c.seen.heard[face>>1] && c.linkOutages[face>>1] > 0
}

func (o *observed) tick() {
	if o.pathsBehind {
		o.pathsBehind, o.centralityBehind = false, true
		o.reroute()
	}
	if o.centralityBehind && o.now-o.centralityAt >= centralityPeriod {
		o.centralityBehind, o.centralityAt = false, o.now
		o.net.betweenness, o.net.egoBetweenness = nil, nil
	}
}

// reroute takes two nodes as joined if either hears the other.
func (o *observed) reroute() {
	o.routes = route.New(o.world.Graph)
	clear(o.routes.Faces)
	joined := map[[2]int32]bool{}
	for i, l := range o.world.Graph.Links {
		face, pair := int32(2*i), [2]int32{min(l.A, l.B), max(l.A, l.B)}
		if l.A == l.B || o.silent(face) || (o.heard[i] && joined[pair]) {
			continue
		}
		joined[pair] = true
		o.routes.Faces[l.A], o.routes.Faces[l.B] = append(o.routes.Faces[l.A], face), append(o.routes.Faces[l.B], face+1)
	}
}

func (o *observed) wires() (links []model.Link) {
	for i, l := range o.world.Graph.Links {
		if !o.heard[i] {
			links = append(links, l)
		}
	}
	return links
}
