package decisions

import (
	"math"

	"decider/internal/model"
)

// LinkCapacity returns how many Data packets of the mean size the link to a neighbour
// carries in a second, each way. It is +Inf where the link has no rate of its own, as on
// a shared medium.
func (n *Node) LinkCapacity(neighbour *Node) float64 {
	world := n.core.run.World
	rate := world.Graph.Links[n.mustFaceTo(neighbour, "asked for the capacity of a link to")>>1].Rate
	if rate <= 0 {
		return math.Inf(1)
	}
	return float64(rate) / float64(8*model.FramesIn(world).Data)
}
