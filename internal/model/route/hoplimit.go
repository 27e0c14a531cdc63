package route

import (
	"slices"

	"decider/internal/model"
)

// leastHopLimit leaves room for the detours of a small graph.
const leastHopLimit = 32

// FloodHopLimit returns the hop limit for a scenario that sets none, or 0 for no
// limit. NFD forgets an Interest as soon as Data has answered it, so a flooded one
// can come round again and again, and multiply until the links are full. Three
// times the longest route stops that, and no first copy.
func FloodHopLimit(world *model.World) int {
	if !world.Flood {
		return 0
	}
	// The farthest replica counts, since it may be the only one that is up.
	routes, longest := New(world.Graph), 0
	for _, producer := range world.Producers {
		longest = max(longest, int(slices.Max(routes.Toward(producer).Hops)))
	}
	if longest >= model.MaxHopLimit {
		return 0
	}
	return min(max(leastHopLimit, 3*longest), model.MaxHopLimit)
}
