package decisions

import (
	"cmp"
	"strconv"
	"time"
)

// Network is a strategy's view of the whole run.
type Network struct {
	core  *core
	nodes []*Node

	weights  []float64 // by object, where popularity is estimated or changes
	requests int64

	warnedOfReplicas bool
}

// Nodes returns all nodes, in order of id. Do not change the slice.
func (net *Network) Nodes() []*Node { return net.nodes }

// Now returns the simulated time.
func (net *Network) Now() time.Duration { return net.core.run.Now }

// Name returns the object's NDN name in a user's own scenario, its name in a trace,
// or else its number. A segment's is its object's, and "/seg=" with its index.
func (net *Network) Name(o Object) string {
	catalog := &net.core.run.World.Catalog
	switch {
	case o < 0 || int(o) >= len(catalog.Origins):
		return strconv.Itoa(int(o))
	case net.core.scenario != nil:
		return net.core.scenario.Name(int32(o))
	}
	whole := catalog.WholeOf(int32(o))
	name := strconv.Itoa(int(whole))
	if catalog.Name != nil {
		name = catalog.Name(whole)
	}
	if catalog.Firsts != nil {
		name += "/seg=" + strconv.Itoa(int(o)-int(catalog.FirstOf(whole)))
	}
	return name
}

// Objects returns the number of objects. In a user's own scenario it starts at 0,
// and rises as names appear.
func (net *Network) Objects() int { return net.core.run.Objects }

// CatalogKnown reports whether all objects, their sizes and their producers are known
// from the start. In a user's own scenario they are not, and stores too may come later.
// On its twin they are for a strategy that cannot start without them.
func (net *Network) CatalogKnown() bool {
	c := net.core
	c.askedForCatalog = true
	return c.scenario == nil || c.run.Setup.Scenario.Catalogue != nil
}

// Size returns the object's logical size in bytes. In a user's own scenario that is
// the size of its content, or MeanSize until its Data has been seen.
func (net *Network) Size(o Object) int64 {
	if net.core.scenario != nil && net.core.run.Setup.Scenario.Catalogue != nil {
		return net.MeanSize() // whoever plans for NFD's stores has to count packets
	}
	return cmp.Or(net.core.run.World.Catalog.SizeOf(int32(o)), net.MeanSize())
}

// MeanSize returns the mean logical size of the catalogue's objects. In a user's own
// scenario it is the [Data.Room] of every packet.
func (net *Network) MeanSize() int64 { return net.core.run.World.Catalog.Size }

// Traffic returns the object's traffic type.
func (net *Network) Traffic(o Object) Traffic {
	return Traffic(net.core.run.World.Catalog.TrafficOf(int32(o)))
}

// Chunk returns the file that o is part of: a video, or an object that travels as
// segments. The file is the count objects from first on, and o is number index among
// them. Any other object is a file by itself.
func (net *Network) Chunk(o Object) (first Object, index, count int) {
	start, n := net.core.run.World.Catalog.FileOf(int32(o))
	return Object(start), int(o) - int(start), int(n)
}

// NextChunk returns the object after o in its file, if there is one.
func (net *Network) NextChunk(o Object) (Object, bool) {
	next, ok := net.core.run.World.Catalog.NextChunk(int32(o))
	return Object(next), ok
}

// Producer returns the node that produces the object. In a user's own scenario it is
// the one that last did, or else one that serves the prefix, or nil. With
// catalog.replicas it is only the first of several, and the run warns of that.
func (net *Network) Producer(o Object) *Node {
	run := &net.core.run
	if run.World.Catalog.Replicas != nil && !net.warnedOfReplicas {
		net.warnedOfReplicas = true
		run.Warn("the strategy asks for Producer, which is only the first of an object's catalog.replicas; NearestProducer is the one that routes lead to")
	}
	return net.core.node(run.World.Catalog.OriginOf(int32(o)))
}

// NearestProducer returns the one of the object's producers that a node's route leads
// to, which is the node itself if it is one. Without catalog.replicas that is Producer.
func (net *Network) NearestProducer(from *Node, o Object) *Node {
	run := &net.core.run
	return net.core.node(run.Routes.Nearest(from.id, run.World.Catalog.OriginOf(int32(o))))
}

// Exists reports whether the object is one that can be had, and not a name that a class
// of the workload has made up. Only a producer or a controller could know that.
func (net *Network) Exists(o Object) bool {
	return o >= 0 && int(o) < net.Objects() && !net.core.run.World.Catalog.IsMissing(int32(o))
}

// Popularity returns the object's share of all requests: the true one at this time
// where the workload is synthetic, else its share of the requests so far.
func (net *Network) Popularity(o Object) float64 {
	world := net.core.run.World
	switch {
	case world.Popularity != nil:
		return net.Weight(o)
	case world.PopularityAt == nil:
		return net.Weight(o) / float64(max(net.requests, 1))
	case int(o) < len(world.Catalog.Origins):
		return world.PopularityAt(int32(o), net.core.run.Now)
	}
	return 0
}

// PopularityKnown reports whether Popularity is the true one and never changes.
func (net *Network) PopularityKnown() bool { return net.core.run.World.Popularity != nil }

// Weight is proportional to Popularity, and changes only when the object itself
// is requested, and then upward. So it can be kept in a sorted structure. Where true
// popularity changes in time, it is the Popularity at the last request, and may fall.
func (net *Network) Weight(o Object) float64 {
	world := net.core.run.World
	if s := net.core.scenario; s != nil && int(o) < net.Objects() {
		o = Object(s.FirstVersion(int32(o)))
	}
	switch {
	case world.Popularity != nil && int(o) < len(world.Catalog.Origins):
		return world.Popularity(int32(o))
	case int(o) < len(net.weights):
		return net.weights[o]
	}
	return 0
}

func (net *Network) countRequest(object int32) {
	if net.core.run.World.Popularity != nil {
		return
	}
	for int(object) >= len(net.weights) {
		net.weights = append(net.weights, 0)
	}
	net.requests++
	if net.core.run.World.PopularityAt == nil {
		net.weights[object]++
	} else {
		net.weights[object] = net.Popularity(Object(object))
	}
}

// Demand returns a function that gives the share of all requests that a consumer
// makes for an object, over the whole run. It is nil where that cannot be known
// beforehand. Call Demand once: it reads a trace through.
func (net *Network) Demand() (func(consumer *Node, o Object) float64, error) {
	world := net.core.run.World
	if world.Demand == nil {
		return nil, nil
	}
	defer net.core.run.PauseWatch()()
	demand, err := world.Demand()
	if err != nil {
		return nil, err
	}
	return func(consumer *Node, o Object) float64 {
		if int(o) >= len(world.Catalog.Origins) {
			return 0
		}
		return demand(consumer.id, int32(o))
	}, nil
}

// Distance returns the number of links on the route from one node to another, or
// -1 if there is none. Routes ignore outages, unless the experiment repairs them.
func (net *Network) Distance(from, to *Node) int {
	return int(net.core.run.Routes.Toward(to.id).Hops[from.id])
}

// Reachable reports whether a route leads from one node to another, around the outages
// that routing has heard of. For a node that is cut off, Distance and NextHop go on
// telling of the route with all links up, unless the network is [Network.Changing].
func (net *Network) Reachable(from, to *Node) bool {
	return net.core.run.Routes.Reaches(from.id, to.id)
}

// NextHop returns the first neighbour on that route, or nil.
func (net *Network) NextHop(from, to *Node) *Node {
	return net.core.peer(net.core.run.Routes.Toward(to.id).Face[from.id])
}

// PeerCost returns the cost of one device of a mobile CDN serving another.
func (net *Network) PeerCost() float64 { return net.core.run.World.Graph.PeerCost }

// Schedule sets a timer from Start. One for time 0 fires before the first request.
// The strategy must be a [TimerHandler].
func (net *Network) Schedule(n *Node, after time.Duration, token int) {
	net.core.mustBeStarting("Network.Schedule")
	net.core.scheduleStrategy(n, after, token)
}

// Tier is a node's place in a mobile CDN.
type Tier string

// The tiers. Nodes of other topologies have the empty one.
const (
	DeviceTier  Tier = "device"
	StationTier Tier = "station"
	CoreTier    Tier = "core"
	OriginTier  Tier = "origin"
)
