package model

import "time"

// Observed is what the core knows of a scenario that reports all that happens in it.
// Scenarios compiled against release 0.1 report less, and have none.
type Observed struct {
	// Policies names each node's replacement policy in NFD. It is nil where the
	// user has chosen one in its place.
	Policies []string
	// Video lists the name prefixes that the user has declared to be video.
	Video []string
	// Silence is how long a neighbour on a shared medium may go unheard.
	Silence time.Duration
}

// The replacement policies that NFD has.
const (
	PolicyLRU          = "lru"
	PolicyPriorityFIFO = "priority_fifo"
)
