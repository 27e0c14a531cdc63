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

// Observation is an event of a scenario's. docs/protocol.md gives each kind's fields.
type Observation struct {
	Kind               ObservationKind
	Node, Face, Object int64
	Tag                Tag
	Detail             int64
	Text               string
}

// ObservationKind is the kind of an event, as the protocol numbers it.
type ObservationKind int64

// Every engine reports these two, and a scenario says more in them.
const (
	SawData ObservationKind = 3
	SawLink ObservationKind = 8
)

// Only scenarios report these.
const (
	SawAsked ObservationKind = iota + 20
	SawAskedAgain
	SawAnswered
	SawUnanswered
	SawDescribed
	SawVersion
	SawChunk
	SawRole
	SawServes
	SawPlaced
	SawErased
	SawUsed
	SawLimit
	SawPolicy
	SawManaged
	SawLinked
	SawMoved
	SawTick
)

// SetWaits orders a scenario to wait at Node on misses if Face is 1, and on Data if Back is.
const SetWaits ActionKind = 20

// The flags of Data, of a request, and of a node's roles.
const (
	DataRequested   = 1
	DataUnstorable  = 2 // NFD would not store it
	DataUnsolicited = 4
	DataOverheard   = 8

	AskedInexact = 1 // by a prefix
	AskedAndSent = 2 // before the strategy had started

	RoleConsumer = 1
	RoleProducer = 2
)
