package route

import (
	"slices"
	"time"

	"decider/internal/model"
)

// leastHopLimit leaves room for the detours of a small graph.
const leastHopLimit = 32

// FloodHopLimit returns the hop limit for a world that sets none, or 0 for no
// limit. NFD forgets an Interest as soon as Data has answered it, so a flooded one
// can come round again and again, and multiply until the links are full. Three
// times the longest route stops that, and no first copy.
func FloodHopLimit(world *model.World) int {
	if !world.Flood {
		return 0
	}
	// The farthest replica counts, since it may be the only one that is up.
	longest := int(New(world.Graph).longest(world.Producers))
	if longest >= model.MaxHopLimit {
		return 0
	}
	return min(max(leastHopLimit, 3*longest), model.MaxHopLimit)
}

// longest returns the most links that a path to one of the destinations ever has.
func (t *Table) longest(destinations []int32) (longest int32) {
	measure := func() {
		for _, destination := range destinations {
			longest = max(longest, slices.Max(t.Toward(destination).Hops))
		}
	}
	var now time.Duration
	for _, change := range t.graph.Changes {
		if change.At > now {
			now = change.At
			measure()
		}
		switch {
		case !change.Exists:
			t.Avoid(change.Link, 1)
		case t.Avoids(change.Link):
			t.Avoid(change.Link, -1)
		}
	}
	measure()
	return longest
}
