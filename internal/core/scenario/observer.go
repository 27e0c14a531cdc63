// Package scenario follows a user's own ndnSIM program. In a world that Decider builds,
// the core knows beforehand who asks for what, and over which links. In a scenario it
// is told, as these things show.
package scenario

import (
	"errors"
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/engine"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Pipeline shows a scenario's events to the strategy and the stores.
type Pipeline interface {
	// Requested tells of a request for a name.
	Requested(node, object int32)
	// Produced turns an Interest into a producer's Data.
	Produced(node, object int32, p *packet.Packet)
	// Crossed notes that Data has come over a link.
	Crossed(face int32, size int64, p *packet.Packet)
	// Receive lets a node keep Data, and reports whether it holds it now.
	Receive(node, face, object int32, p *packet.Packet, how Reception) bool
	// Deliver hands Data to a consumer.
	Deliver(node, object int32, tag model.Tag) metrics.Answer

	// Insert stores a copy without asking the strategy, and evicts as needed.
	Insert(node, object int32)
	Use(node, slot int32)
	Drop(node, slot int32)
	// Fit evicts from a store whose room has changed, and gives a new one its policy.
	Fit(node int32) error
	// Switch hides a store from the strategy, or shows it again.
	Switch(node int32, off bool) error

	// TakeRoles gives a node roles, besides those that it has.
	TakeRoles(node int32, roles engine.Roles)
	// Rescope asks the strategy again where it acts.
	Rescope() model.Waits
	// Overhearing asks the strategy which nodes take Data that was meant for others.
	Overhearing() []bool

	// WireChanged tells both ends of the face's link, and HearingChanged one node.
	WireChanged(face int32, up bool)
	HearingChanged(node, other int32, up bool)
	SetNeighbour(node, other int32, is bool)
}

// Reception says how Data has reached a node.
type Reception struct {
	Pushed, Requested, Overheard bool
	// Barred says that the scenario's store does not take it.
	Barred bool
}

// Observer is the [engine.Scenario].
type Observer struct {
	run      *state.Run
	pipeline Pipeline
	// room is what each packet takes of a store, since NFD's stores count packets.
	room int64
	// waits is where the scenario waits for the strategy, as it was last told.
	waits model.Waits

	names    names
	requests requests
	stores   stores
	media    media
	routes   routes
	motions  []motion // by node
}

// slack is how long a packet may wait in queues that we cannot see, such as a radio's.
const slack = 20 * time.Second

// New returns the observer of a scenario that has yet to report anything.
func New(run *state.Run, pipeline Pipeline) *Observer {
	world := run.World
	o := &Observer{
		run: run, pipeline: pipeline, room: world.Catalog.Size,
		names: newNames(&world.Catalog), stores: newStores(run), media: newMedia(&run.Links), motions: firstMotions(run),
		routes: newRoutes(len(world.Graph.Nodes)),
	}
	for object, known := range run.Setup.Scenario.Catalogue {
		o.Learn(known.Name)
		o.Described(int32(object), known.Size, known.Freshness)
		world.Catalog.Origins[object] = known.Producer
	}
	o.requests.start(run)
	// A producer may take an Interest's whole lifetime to answer.
	run.Packets.Horizon += world.Lifetime + slack
	world.Graph.PeerCost = 2
	run.PeriodOf = o.names.freshnessOf
	run.Record.RealBytes, run.Record.Distance = true, o.distanceToProducer
	return o
}

// Started notes what the strategy's Start has settled.
func (o *Observer) Started(waits model.Waits) {
	o.waits = waits
	for node, capacity := range o.run.World.Capacity {
		o.stores.reserved[node] = capacity - o.run.Stores.At(int32(node)).Capacity
	}
}

// Room returns what each packet takes of a store.
func (o *Observer) Room() int64 { return o.room }

// Declared returns what the user has said of the scenario.
func (o *Observer) Declared() model.Scenario { return *o.run.Setup.Scenario }

// Overhearing returns, for each node, whether to report Data that was meant for others.
func (o *Observer) Overhearing() []bool { return o.pipeline.Overhearing() }

// enter begins an event at a node's applications.
func (o *Observer) enter(now time.Duration, node int32, e state.Event) {
	o.run.Enter(now, node, e, model.AppFace)
}

// Role reports that a node has shown a role.
func (o *Observer) Role(now time.Duration, node int32, roles engine.Roles) {
	o.enter(now, node, state.Scenario)
	defer o.run.Leave()
	o.pipeline.TakeRoles(node, roles)
	o.Rescope()
}

// Rescope tells the scenario where its waits have changed.
func (o *Observer) Rescope() {
	waits, flag := o.pipeline.Rescope(), map[bool]int32{true: 1}
	for i, miss := range waits.Miss {
		var follows, followed model.Follows
		if waits.Follows != nil {
			follows, followed = waits.Follows[i], o.waits.Follows[i]
		}
		if miss != o.waits.Miss[i] || waits.Data[i] != o.waits.Data[i] || follows != followed {
			o.run.Order(model.Action{Kind: model.SetWaits, Node: int32(i), Face: flag[miss], Back: flag[waits.Data[i]], Object: int32(follows)})
		}
	}
	o.waits = waits
}

// Finish leaves the world as the results are to show it: with its wires as its links,
// and with stores in the bytes of the Data that was seen. It takes the counts of each
// wire and then of all shared media, and returns them apart.
func (o *Observer) Finish(counts []model.LinkCount) (wires []model.LinkCount, shared model.LinkCount, err error) {
	world := o.run.World
	graph := *world.Graph
	graph.Links = o.wires()
	if len(counts) != len(graph.Links)+1 {
		return nil, shared, errors.New("the client's counts are not one for each wire and one for shared media")
	}
	world.Graph = &graph
	if size := o.names.meanSize(); size > 0 {
		world.Catalog.Size = size
		for i := range world.Capacity {
			world.Capacity[i] = world.Capacity[i] / o.room * size
		}
	}
	return counts[:len(graph.Links)], counts[len(graph.Links)], nil
}
