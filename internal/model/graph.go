// Package model holds the plain description of one run: the graph, the
// catalogue, the requests and the outages. Every other package reads it, and
// it imports none of them.
package model

import "time"

// The tiers of a mobile CDN. Nodes of other topologies have no tier.
const (
	TierDevice  = "device"
	TierStation = "station"
	TierCore    = "core"
	TierOrigin  = "origin"
)

// Node is a router, a consumer or a producer. Its id is its index in Graph.Nodes.
type Node struct {
	Name string
	Tier string
	// X grows to the east and Y to the north. They mean something only if Placed.
	X, Y   float64
	Placed bool
}

// Link is a duplex point-to-point link with the same properties both ways.
type Link struct {
	A, B   int32
	Rate   int64 // bit/s
	Delay  time.Duration
	Queue  int     // packets that may wait behind the one being sent
	Loss   float64 // probability that a packet is lost
	Weight float64 // routing metric
	Cost   float64 // what a Data packet that crosses it adds to link_cost
	// Intermittent says that it exists only when the graph's Changes say so. Its Delay
	// is then the longest of theirs.
	Intermittent bool
}

// Graph is an undirected graph without self-loops.
//
// Each link has two faces: face 2i is link i's end at node A, and face 2i+1 its
// end at B. So the far end of face f is f^1.
type Graph struct {
	Nodes []Node
	Links []Link
	// PeerCost replaces the summed link costs when one device answers another.
	PeerCost float64
	// Changes are in order of time. With any, Links has every link that ever exists.
	Changes []LinkChange
	// Tracks is nil, or by node. A node that has no place has no legs.
	Tracks []Track
}

// Changing reports whether links come and go, other than by outages.
func (g *Graph) Changing() bool { return len(g.Changes) > 0 }

// AppFace stands for the applications on a node, which no link leads to.
const AppFace int32 = -1

// Owner returns the node that has the face.
func (g *Graph) Owner(face int32) int32 {
	if face&1 == 0 {
		return g.Links[face>>1].A
	}
	return g.Links[face>>1].B
}

// Peer returns the node at the far end of the face.
func (g *Graph) Peer(face int32) int32 { return g.Owner(face ^ 1) }

// Faces lists each node's faces in rising order.
func (g *Graph) Faces() [][]int32 {
	faces := make([][]int32, len(g.Nodes))
	for i, l := range g.Links {
		faces[l.A] = append(faces[l.A], int32(2*i))
		faces[l.B] = append(faces[l.B], int32(2*i+1))
	}
	return faces
}
