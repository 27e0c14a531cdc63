package decisions

import (
	"fmt"
	"math"
	"time"
)

// Vector is a position in metres, or a velocity in metres per second.
type Vector struct{ X, Y, Z float64 }

// motion is a node's course since it last changed.
type motion struct {
	known              bool
	since              time.Duration
	position, velocity Vector
}

// Position returns where the node is now, if that is known. In a user's scenario its
// mobility model says so. Elsewhere it is the topology's coordinates, in their own unit.
func (n *Node) Position() (Vector, bool) {
	c := n.core
	if c.seen == nil {
		placed := c.world.Graph.Nodes[n.id]
		return Vector{X: placed.X, Y: placed.Y}, placed.Placed
	}
	m := &c.seen.motions[n.id]
	p, v, t := m.position, m.velocity, (c.now - m.since).Seconds()
	// The conversions keep processors from fusing the operations, and so from differing.
	return Vector{p.X + float64(v.X*t), p.Y + float64(v.Y*t), p.Z + float64(v.Z*t)}, m.known
}

// Velocity returns how the node is moving. Only nodes of a user's scenario move.
func (n *Node) Velocity() Vector {
	if n.core.seen == nil {
		return Vector{}
	}
	return n.core.seen.motions[n.id].velocity
}

func (o *observed) moved(n *Node, text string) error {
	var p, v Vector
	_, err := fmt.Sscan(text, &p.X, &p.Y, &p.Z, &v.X, &v.Y, &v.Z)
	if sum := p.X + p.Y + p.Z + v.X + v.Y + v.Z; err != nil || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return fmt.Errorf("gives node %q the position and velocity %q", n.Name(), text)
	}
	o.motions[n.id] = motion{true, o.now, p, v}
	if o.setup.OnMove != nil {
		o.setup.OnMove(o.now, n.id, p.X, -p.Y, v.X, -v.Y) // ns-3 draws y downward
	}
	return nil
}
