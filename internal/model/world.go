package model

import "time"

// World is everything about a run but its strategy and its engine. Runs may
// share one, so nothing writes to it after it is built.
type World struct {
	Seed      uint64
	Graph     *Graph
	Capacity  []int64 // bytes of store at each node; 0 means no cache
	Producers []int32
	Consumers []int32
	Flood     bool // flood Interests instead of following the shortest path

	Catalog  Catalog
	Payload  int           // bytes of content in a Data packet on the wire
	Lifetime time.Duration // of an Interest, in whole milliseconds
	Retries  int           // retransmissions before a request times out
	// HopLimit is NDN's: each node takes 1 off, and sends nothing on at 0. An
	// Interest has none if this is 0.
	HopLimit int
	PITLimit int // the most pending Interests at a node; 0 for no limit

	// Requests opens the requests for stored objects and missing names, from the first.
	// Those for streams are not among them: they depend on the strategy.
	Requests func() (RequestSource, error)
	// Popularity returns an object's share of all requests. It is nil where that
	// has to be estimated as requests arrive.
	Popularity func(object int32) float64
	// PopularityAt stands in for Popularity where the shares change in time. The
	// times of one run's calls never go back, but runs may call it at once.
	PopularityAt func(object int32, at time.Duration) float64
	// Demand prepares each consumer's demand, which may take a pass over a trace.
	// It is nil where demand is not known beforehand.
	Demand func() (DemandFunc, error)

	// Window is how many segments of one object a consumer waits for at a time. It
	// is 0 where objects travel whole. Segment sets it.
	Window int32
	// Pause is how long a viewer waits between a chunk's arrival and its next request.
	Pause time.Duration

	Outages []Outage
	// If Repairs is set, routes follow each change of a link, RepairDelay after it.
	Repairs     bool
	RepairDelay time.Duration

	Warmup  time.Duration // requests made before this are not measured
	Measure Measure
	Sample  time.Duration // width of a point of the time series; 0 picks one
}

// MaxHopLimit is what an Interest has room for.
const MaxHopLimit = 255

// DemandFunc returns the share of all requests that the node makes for the object.
type DemandFunc func(node, object int32) float64

// Request asks for Chunks consecutive objects from Object on, each when the one
// before it has arrived. Chunks is 1 but for video. Where objects are segmented,
// Object is the first segment, and Chunks still counts whole objects.
type Request struct {
	At     time.Duration
	Node   int32
	Object int32
	Chunks int32
	Class  int32 // its place in the workload's mix; engines are not told
}

// RequestSource yields requests in order of time, as io.Reader yields bytes:
// Read fills some of buf, and returns io.EOF when there are no more.
type RequestSource interface {
	Read(buf []Request) (int, error)
	Close() error
}

// Outage takes one link, or every link of one node, down from Start until End.
type Outage struct {
	Node, Link int32         // one of them is -1
	Start, End time.Duration // End 0 means for good
	Notice     time.Duration // a node knows this long before Start that it will leave
}
