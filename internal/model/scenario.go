package model

import (
	"errors"
	"time"
)

// Scenario is what the core knows beforehand of a user's own ndnSIM program.
type Scenario struct {
	// Policies names each node's replacement policy in NFD. It is nil where the
	// user has chosen one in its place.
	Policies []string
	// Video lists the name prefixes that the user has declared to be video.
	Video []string
	// Silence is how long a neighbour on a shared medium may go unheard.
	Silence time.Duration
	// SmallestCache is the size, in packets, below which a store is no cache to the strategy.
	SmallestCache int64
	// Catalogue lists all objects beforehand, as only a twin can. It is nil where they are learned as they show.
	Catalogue []KnownObject
	// Positions says where nodes stand until they report a move.
	Positions map[int32]Vector
}

// KnownObject is one of a twin's.
type KnownObject struct {
	Name      string
	Producer  int32
	Size      int64
	Freshness time.Duration
}

// ErrNoCatalogue ends the errors of strategies that may lack only a catalogue or the future.
var ErrNoCatalogue = errors.New("a twin can tell the catalogue and the future: see `decider twin`")

// The replacement policies that NFD has.
const (
	PolicyLRU          = "lru"
	PolicyPriorityFIFO = "priority_fifo"
)

// Vector is a position in metres, or a velocity in metres per second.
type Vector struct{ X, Y, Z float64 }

// SetWaits orders a scenario to wait at Node on misses if Face is 1, and on Data if Back is.
// Object holds what is followed there.
const SetWaits ActionKind = 20
