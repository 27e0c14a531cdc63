package engine

import (
	"time"

	"decider/internal/model"
)

// Scenario takes the events that only a user's own scenario reports, or reports more
// fully. Its Interests, messages and timers go to [Events]. docs/protocol.md gives each
// event's meaning. Callers have checked that every node, face and object exists.
//
// A request is known by the tag of its first Interest.
type Scenario interface {
	// Declared returns what the user has said of the scenario.
	Declared() model.Scenario
	// Overhearing returns, for each node, whether to report Data that was meant for others.
	Overhearing() []bool

	// Learn gives the next object id to a name.
	Learn(name string)
	Described(object int32, size int64, freshness time.Duration)
	Version(object, first int32)
	Chunk(object, next int32)
	Serves(node int32, prefix string, does bool)
	Role(now time.Duration, node int32, roles Roles)

	Asked(now time.Duration, node, object int32, ask Ask) model.Tag
	AskedAgain(now time.Duration, node int32, request model.Tag, lifetime time.Duration) error
	Answered(now time.Duration, node, object int32, data, request model.Tag) error
	Unanswered(now time.Duration, request model.Tag, timedOut bool) error

	Data(now time.Duration, node, face, object int32, tag model.Tag, how Arrival)
	Placed(now time.Duration, node, object int32, unsolicited bool)
	Erased(now time.Duration, node, object int32)
	Used(now time.Duration, node, object int32)
	Limit(now time.Duration, node int32, packets int64) error
	Policy(node int32, name string)
	Managed(now time.Duration, node int32, freshness time.Duration) error

	Linked(now time.Duration, node, other int32, wire bool)
	Link(now time.Duration, face int32, up bool)
	Moved(now time.Duration, node int32, position, velocity model.Vector)
	Tick(now time.Duration)
}

// NoRequest is the request of a retransmission that belongs to none.
const NoRequest model.Tag = 0

// Ask describes a request's first Interest.
type Ask struct {
	Lifetime time.Duration
	Inexact  bool // it asks by a prefix
	Sent     bool // it left before the strategy had started
}

// Arrival says how Data has reached a node.
type Arrival struct {
	Requested   bool // a PIT entry was pending
	Unstorable  bool // NFD would not store it
	Unsolicited bool
	Overheard   bool // it was meant for others on a shared medium
}

// Roles are what a node's applications do.
type Roles struct{ Consumer, Producer bool }
