package scenario

import (
	"time"

	"decider/internal/core/state"
	"decider/internal/model"
)

// motion is a node's course since it last changed.
type motion struct {
	known              bool
	since              time.Duration
	position, velocity model.Vector
}

func firstMotions(run *state.Run) []motion {
	motions := make([]motion, len(run.World.Graph.Nodes))
	for node, position := range run.Setup.Scenario.Positions {
		motions[node] = motion{known: true, position: position}
	}
	return motions
}

// Moved reports that a node's course has changed.
func (o *Observer) Moved(now time.Duration, node int32, position, velocity model.Vector) {
	o.motions[node] = motion{true, now, position, velocity}
	if onMove := o.run.Setup.OnMove; onMove != nil {
		onMove(now, node, position.X, -position.Y, velocity.X, -velocity.Y) // ns-3 draws y downward
	}
}

// Position returns where the node is now, if that is known.
func (o *Observer) Position(node int32) (model.Vector, bool) {
	m := &o.motions[node]
	p, v, t := m.position, m.velocity, (o.run.Now - m.since).Seconds()
	// The conversions keep processors from fusing the operations, and so from differing.
	return model.Vector{X: p.X + float64(v.X*t), Y: p.Y + float64(v.Y*t), Z: p.Z + float64(v.Z*t)}, m.known
}

// Velocity returns how the node is moving.
func (o *Observer) Velocity(node int32) model.Vector { return o.motions[node].velocity }
