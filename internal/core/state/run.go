// Package state is what the parts of the core share: the clock, the network, packets
// and stores, and the ways to order, to decide and to set a timer.
//
// The core applies one strategy to one run. Package decisions has its pipeline, which
// calls the strategy. Each folder beside this one has a part that does one job with a
// state of its own, and reaches the strategy only through a small interface.
package state

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/store"
	"decider/internal/engine"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/model/route"
	"decider/internal/pool"
)

// Run is the shared state. It must not be copied once it is open.
type Run struct {
	Now   time.Duration
	Doing Activity
	Out   engine.Outbox

	Setup  model.Setup
	World  *model.World
	Record *metrics.Recorder
	// Objects is the number of object ids in use.
	Objects int

	Packets  packet.Ring
	Stores   store.Table
	Links    Links
	Routes   *route.Table
	Absences model.Absences
	// PeriodOf gives the FreshnessPeriod of the Data that a producer is sending.
	PeriodOf func(object int32) time.Duration

	histories []uint64 // a hash of each node's decisions
	timers    pool.Pool[timer]
}

// Open prepares the state for a run.
func (r *Run) Open(setup model.Setup) {
	world := setup.World
	*r = Run{
		Setup: setup, World: world, Record: metrics.NewRecorder(world, r.Stores.Fill), Objects: world.Catalog.Objects(),
		Packets: packet.NewRing(world), Links: newLinks(world.Graph), Routes: route.For(world),
		Absences: model.AbsencesIn(world.Outages), PeriodOf: world.Catalog.FreshnessOf, histories: make([]uint64, len(world.Graph.Nodes)),
	}
	if world.Catalog.Freshness != nil || setup.Scenario != nil {
		r.Packets.TrackFreshness()
	}
	r.Stores.Open(world, r.Packets.Ages())
	r.Record.OnEnd, r.Record.Distance = setup.OnRequestEnd, r.DistanceToOrigin
}

// NodeName returns a node's name in the topology.
func (r *Run) NodeName(node int32) string { return r.World.Graph.Nodes[node].Name }

// Warn tells the user something, if anyone listens.
func (r *Run) Warn(message string) {
	if r.Setup.Warn != nil {
		r.Setup.Warn(message)
	}
}

// DistanceToOrigin returns the links from a node to an object's nearest producer, or -1.
// It ignores repairs, so that a way round an outage shows as stretch.
func (r *Run) DistanceToOrigin(node, object int32) int32 {
	if producer := r.World.Catalog.OriginOf(object); producer >= 0 {
		return r.Routes.IntactToProducers(producer).Hops[node]
	}
	return -1
}
