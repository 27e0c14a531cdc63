package metrics

import (
	"time"

	"decider/internal/model"
)

// existence returns for how much of a time each intermittent link has existed.
func existence(g *model.Graph, from, to time.Duration) []time.Duration {
	if !g.Changing() {
		return nil
	}
	times, exists := make([]time.Duration, len(g.Links)), make([]bool, len(g.Links))
	for _, change := range g.Changes {
		if change.At >= to {
			break
		}
		left := to - max(change.At, from)
		switch {
		case change.Exists == exists[change.Link]:
		case change.Exists:
			times[change.Link] += left
		default:
			times[change.Link] -= left
		}
		exists[change.Link] = change.Exists
	}
	return times
}
