package decisions

import "decider/internal/model"

// Vector is a position in metres, or a velocity in metres per second.
type Vector struct{ X, Y, Z float64 }

// Position returns where the node is now, if that is known. In a user's scenario its
// mobility model says so, and with topology.motion that file. Elsewhere it is the
// topology's coordinates, in their own unit.
func (n *Node) Position() (Vector, bool) {
	if n.core.scenario != nil {
		position, known := n.core.scenario.Position(n.id)
		return Vector(position), known
	}
	if leg := n.leg(); leg != nil {
		x, y := leg.At(n.core.run.Now)
		return Vector{X: x, Y: y}, true
	}
	placed := n.core.run.World.Graph.Nodes[n.id]
	return Vector{X: placed.X, Y: placed.Y}, placed.Placed
}

// Velocity returns how the node is moving, in a user's scenario or with topology.motion.
func (n *Node) Velocity() Vector {
	if n.core.scenario != nil {
		return Vector(n.core.scenario.Velocity(n.id))
	}
	if leg := n.leg(); leg != nil {
		return Vector{X: leg.VX, Y: leg.VY}
	}
	return Vector{}
}

// Changing reports whether links come and go, by topology.contacts or topology.motion.
// Neighbours, routes and centrality then follow them, and the network may be in pieces.
func (net *Network) Changing() bool { return net.core.run.World.Graph.Changing() }

// leg returns nil for a node that has no track.
func (n *Node) leg() *model.Leg {
	tracks := n.core.run.World.Graph.Tracks
	if tracks == nil || len(tracks[n.id]) == 0 {
		return nil
	}
	return &tracks[n.id][tracks[n.id].Index(n.core.run.Now)]
}

// findNeighbours makes a new slice, because a strategy may be holding the old one.
func (c *core) findNeighbours(node int32) {
	faces := c.run.Routes.Existing(node)
	neighbours := make([]*Node, len(faces))
	for i, face := range faces {
		neighbours[i] = c.peer(face)
	}
	c.net.nodes[node].neighbours = neighbours
}
