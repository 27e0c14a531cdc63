// Package engine is what every engine has in common: the core that it reports to,
// and the feed of requests that it makes. The folders below it hold the Go engine,
// and what compiles, starts and supervises the others.
package engine

import (
	"time"

	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/model/route"
)

// Outbox is what the core has decided. It grows until the engine empties it.
type Outbox struct {
	Orders  []model.Action
	Removed []model.Copy
}

// Core applies one strategy to one run. An engine reports events to it, and then
// carries out what it finds in the Outbox.
type Core interface {
	Events
	Watch

	// Start starts the strategy, and leaves the first timers in the Outbox.
	Start() error
	// Finish checks the engine's stores against the core's, and returns the results.
	Finish(now time.Duration, stores []model.Copy, links []model.LinkCount) (*metrics.Result, error)

	Outbox() *Outbox
	World() *model.World
	// Routes returns the paths that the engine has to forward along.
	Routes() *route.Table
	// Feed opens the requests. Call it after Start, and close it.
	Feed() (*Feed, error)
	// Waits returns the events whose answers can change what happens next.
	Waits() model.Waits
	// Inert says which events can change no store, unless they are waited for.
	Inert() Inert
	// FollowWatches returns where changes to Watches will be listed, if only watched misses wait.
	FollowWatches() *[]model.Copy
	// Watches reports whether the node watches the object.
	Watches(at model.Copy) bool
	// Spare returns a function that tells how many requested Data a node can take in with no
	// action, whatever Waits says. It may be nil.
	Spare() func(node int32) int64
	// NextID returns the id that the next packet will get.
	NextID() uint64
	// Copies returns the index of what the stores hold, for an engine that keeps none of its own to read.
	Copies() *idmap.Map
	// Holds reports whether the copy is stored.
	Holds(held model.Copy) bool
	// HoldsFresh reports whether the copy is stored, and would answer MustBeFresh.
	HoldsFresh(now time.Duration, held model.Copy) bool
	// ArrivesStale reports whether pushed Data is too old to answer MustBeFresh.
	ArrivesStale(now time.Duration, tag model.Tag) bool
	// Scenario takes the events of a user's own scenario. It is nil in a world.
	Scenario() Scenario
	// Forwarding is nil unless the core takes part in forwarding, at the nodes that Waits names.
	Forwarding() Forwarding
	// Objects returns the number of object ids in use, and Name an object's name.
	Objects() int
	Name(object int32) string
}

// Events are what happens to packets. docs/protocol.md gives each one's meaning.
type Events interface {
	Request(now time.Duration, node, object int32) model.Tag
	Transfer(now time.Duration, node, object, chunks int32, tag model.Tag) model.Tag
	Retransmit(now time.Duration, node, object int32) model.Tag
	Interest(now time.Duration, node, face, object int32, tag model.Tag, lookup model.Lookup) model.Tag
	Data(now time.Duration, node, face, object int32, tag model.Tag, requested bool) (onward model.Tag, keep bool)
	Message(now time.Duration, node, face, object int32, tag model.Tag)
	Delivered(now time.Duration, node, object int32, tag model.Tag)
	GaveUp(now time.Duration, node, object int32)
	Timer(now time.Duration, tag model.Tag)
}

// Watch lets a supervisor name a strategy that hangs or panics.
type Watch interface {
	Progress() (steps uint64, busy bool)
	Where() string
	Explain(recovered any, stack []byte) error
}

// Inert is by kind of event. Requests stands for their starts and their answers.
type Inert struct{ Requests, Interests bool }
