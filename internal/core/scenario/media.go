package scenario

import (
	"slices"
	"time"

	"decider/internal/core/state"
	"decider/internal/model"
	"decider/internal/model/route"
)

// media follows the links that a scenario gains as it runs. On a shared medium, a link
// stands for its first node hearing its second, and is down while that one is silent.
type media struct {
	between map[[2]int32][]int32 // a node and a neighbour, to the node's faces toward it
	// Paths follow the links at the next tick, and centrality once in its period.
	pathsBehind, centralityBehind bool
	centralityAt                  time.Duration
}

func newMedia(links *state.Links) media {
	m := media{between: map[[2]int32][]int32{}}
	for face := range links.Faces() {
		m.add(links, face)
	}
	return m
}

func (m *media) add(links *state.Links, face int32) {
	pair := [2]int32{links.Owner(face), links.Peer(face)}
	m.between[pair] = append(m.between[pair], face)
}

// Linked reports that a node gains the next link: a wire, or the hearing of another node.
func (o *Observer) Linked(now time.Duration, node, other int32, wire bool) {
	o.enter(now, node, state.LinkChange)
	defer o.run.Leave()
	graph, links := o.run.World.Graph, &o.run.Links
	link := model.Link{A: node, B: other, Weight: 1, Cost: 1}
	graph.Links = append(graph.Links, link)
	face := links.Add(link, !wire)
	links.SetUp(face, false)
	o.media.add(links, face)
	if wire {
		o.media.add(links, face+1)
		o.media.pathsBehind, o.media.centralityAt = true, -state.CentralityPeriod
		o.catchUp()
		o.meet(node, other)
		o.meet(other, node)
	}
	o.setLink(face, true)
}

// Link reports that the face's link has failed or fallen silent, or works again.
func (o *Observer) Link(now time.Duration, face int32, up bool) {
	o.enter(now, -1, state.LinkChange)
	defer o.run.Leave()
	o.setLink(face&^1, up)
}

func (o *Observer) setLink(face int32, up bool) {
	links := &o.run.Links
	node, other := links.Owner(face), links.Peer(face)
	wasUp := links.Joins(node, other)
	links.SetUp(face, up)
	o.routes.changes++
	if !links.Heard(face) {
		o.pipeline.WireChanged(face, up)
		return
	}
	o.media.pathsBehind = true
	o.meet(node, other)
	if links.Joins(node, other) == wasUp {
		return
	}
	if onLink := o.run.Setup.OnLink; onLink != nil && !links.Joins(other, node) {
		onLink(o.run.Now, node, other, up)
	}
	o.pipeline.HearingChanged(node, other, up)
}

// meet picks the face from a node to another, and says whether that is a neighbour.
// The face stays when the other falls silent, so that a late push is merely lost.
func (o *Observer) meet(node, other int32) {
	if node == other {
		return
	}
	faces := o.media.between[[2]int32{node, other}]
	best := slices.IndexFunc(faces, func(face int32) bool { return !o.run.Links.Silent(face) })
	o.run.Links.Prefer(faces[max(best, 0)])
	o.pipeline.SetNeighbour(node, other, best >= 0)
}

// Tick lets paths and centrality follow the links.
func (o *Observer) Tick(now time.Duration) {
	o.run.Now = now
	o.catchUp()
}

func (o *Observer) catchUp() {
	m := &o.media
	if m.pathsBehind {
		m.pathsBehind, m.centralityBehind = false, true
		o.reroute()
	}
	if m.centralityBehind && o.run.Now-m.centralityAt >= state.CentralityPeriod {
		m.centralityBehind, m.centralityAt = false, o.run.Now
		o.run.Links.ForgetCentrality()
	}
}

// reroute takes two nodes as joined if either hears the other.
func (o *Observer) reroute() {
	graph, links := o.run.World.Graph, &o.run.Links
	routes := route.New(graph)
	clear(routes.Faces)
	joined := map[[2]int32]bool{}
	for i, l := range graph.Links {
		face, pair := int32(2*i), [2]int32{min(l.A, l.B), max(l.A, l.B)}
		if l.A == l.B || links.Silent(face) || (links.Heard(face) && joined[pair]) {
			continue
		}
		joined[pair] = true
		routes.Faces[l.A] = append(routes.Faces[l.A], face)
		routes.Faces[l.B] = append(routes.Faces[l.B], face+1)
	}
	o.run.Routes = routes
	o.routes.changes++
}

func (o *Observer) wires() (wires []model.Link) {
	for i, l := range o.run.World.Graph.Links {
		if !o.run.Links.Heard(int32(2 * i)) {
			wires = append(wires, l)
		}
	}
	return wires
}
