package decisions

// Vector is a position in metres, or a velocity in metres per second.
type Vector struct{ X, Y, Z float64 }

// Position returns where the node is now, if that is known. In a user's scenario its
// mobility model says so. Elsewhere it is the topology's coordinates, in their own unit.
func (n *Node) Position() (Vector, bool) {
	if n.core.scenario != nil {
		position, known := n.core.scenario.Position(n.id)
		return Vector(position), known
	}
	placed := n.core.run.World.Graph.Nodes[n.id]
	return Vector{X: placed.X, Y: placed.Y}, placed.Placed
}

// Velocity returns how the node is moving. Only nodes of a user's scenario move.
func (n *Node) Velocity() Vector {
	if n.core.scenario == nil {
		return Vector{}
	}
	return Vector(n.core.scenario.Velocity(n.id))
}
