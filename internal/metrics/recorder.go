package metrics

import (
	"cmp"
	"slices"
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// Answer describes the Data that ends a request.
type Answer struct {
	Request   uint32 // the request whose Interest fetched it
	Source    int32  // -1 if that is not known
	FromCache bool
	Hops      int32
	Cost      float64
	// Size replaces the size of the object that the request named, unless it is 0.
	Size int64
	// Age is the time since a producer made the Data, if HasAge.
	Age    time.Duration
	HasAge bool
}

// Recorder follows each request from start to end, and holds the run's counters.
// It reads the world's roles, capacities and links only when the run is over.
type Recorder struct {
	// OnEnd, if set, hears of every measured request. A time-out has delay -1.
	OnEnd func(serial uint32, delay time.Duration)
	// Distance returns the links on the shortest path from a node to an object's
	// producer, or -1 if that is not known. Such requests have no stretch.
	Distance func(node, object int32) int32
	// RealBytes takes the transfer cost from the bytes that links counted, and not
	// from the world's packet sizes.
	RealBytes bool

	world    *model.World
	newest   *idmap.Map // a node and an object, to the serial of the newest open request
	requests requests
	series   series[interval]
	readings readings
	totals

	counts Summary
	nodes  []NodeStats
	// dataBytes sums the logical size of Data over the links that it crossed.
	dataBytes int64
	// signalBytes sums control messages that take no simulated time.
	signalBytes int64
	// interestsSent counts what consumers sent, by traffic type.
	interestsSent [model.TrafficTypes]int64
	// fields is the size of the strategy's own, in bits.
	fields struct{ interest, data int64 }
}

// totals sums what is measured of requests and has no time series.
type totals struct {
	served        []int64 // requests answered by each node's cache
	produced      []int64 // and by its producer
	joined, local int64
	// Logical bytes: delivered, delivered from caches, and asked for in vain.
	content, hitContent, lostContent int64
	lostUnsized                      int64 // requests in vain whose size nobody saw
	stretch, age, completion         mean
	delays                           histogram
	last                             time.Duration // the last request or answer
	copies, distinct                 int64
}

// NewRecorder returns a recorder for one run.
func NewRecorder(world *model.World) *Recorder {
	n := len(world.Graph.Nodes)
	return &Recorder{
		world: world, newest: idmap.New(), series: newSeries(world.Sample, 1, (*interval).add),
		requests: requests{ring: make([]request, 16), aside: map[uint32]*request{}, linger: world.Lifetime},
		nodes:    make([]NodeStats, n), totals: totals{served: make([]int64, n), produced: make([]int64, n)},
	}
}

// EndWarmup zeroes the counters. Requests need no such step, because their start
// says whether they are measured.
func (r *Recorder) EndWarmup() {
	r.counts, r.dataBytes, r.signalBytes = Summary{}, 0, 0
	clear(r.nodes)
	clear(r.interestsSent[:])
	r.readings.endWarmup()
}

// Open starts a request, and returns its serial number.
func (r *Recorder) Open(start time.Duration, node, object int32) uint32 {
	q := r.requests.add(start)
	q.node, q.object, q.older = node, object, r.newestFor(node, object)
	r.newest.Set(node, object, int32(q.serial))
	return q.serial
}

func (r *Recorder) newestFor(node, object int32) uint32 {
	return uint32(max(r.newest.Get(node, object), 0))
}

// Oldest returns the serial of the first open request for the object, or 0.
func (r *Recorder) Oldest(node, object int32) uint32 {
	var oldest uint32
	for serial := r.newestFor(node, object); serial != 0; serial = r.requests.get(serial).older {
		oldest = serial
	}
	return oldest
}

// Close ends every open request for the object at the node: with the answer, or
// as timed out if that is nil. It reports whether there was any.
func (r *Recorder) Close(now time.Duration, node, object int32, a *Answer) bool {
	serial := r.newestFor(node, object)
	if serial == 0 {
		return false
	}
	r.newest.Delete(node, object)
	for serial != 0 {
		q := r.requests.get(serial)
		serial = q.older
		r.measure(now, q, a)
	}
	return true
}

// End ends one request: with the answer, which may be another object than it
// named, or as timed out if that is nil. It reports whether the request was open.
func (r *Recorder) End(now time.Duration, serial uint32, a *Answer) bool {
	q := r.unlist(serial)
	if q != nil {
		r.measure(now, q, a)
	}
	return q != nil
}

// Discard ends one request without counting it, and reports whether it was open.
func (r *Recorder) Discard(serial uint32) bool {
	q := r.unlist(serial)
	if q != nil {
		r.requests.end(q, q.start, uncounted)
	}
	return q != nil
}

// unlist takes an open request out of its node's list for the object.
func (r *Recorder) unlist(serial uint32) *request {
	q := r.requests.get(serial)
	if q == nil || q.stage != open {
		return nil
	}
	switch newer := r.requests.get(r.newestFor(q.node, q.object)); {
	case newer != q:
		for newer.older != serial {
			newer = r.requests.get(newer.older)
		}
		newer.older = q.older
	case q.older != 0:
		r.newest.Set(q.node, q.object, int32(q.older))
	default:
		r.newest.Delete(q.node, q.object)
	}
	return q
}

// Pending is a request that has not ended.
type Pending struct {
	Serial       uint32
	Node, Object int32
	Start        time.Duration
}

// Pending lists the open requests, oldest first.
func (r *Recorder) Pending() []Pending {
	var pending []Pending
	r.newest.Each(func(node, object, newest int32) {
		for q := r.requests.get(uint32(newest)); q != nil; q = r.requests.get(q.older) {
			pending = append(pending, Pending{q.serial, node, object, q.start})
		}
	})
	slices.SortFunc(pending, func(a, b Pending) int { return cmp.Compare(a.Serial, b.Serial) })
	return pending
}

// Unfinished lists what is still awaited, leaving out requests made after since.
func (r *Recorder) Unfinished(since time.Duration) []model.Copy {
	var awaited []model.Copy
	r.newest.Each(func(node, object, newest int32) {
		if r.requests.get(uint32(newest)).start <= since {
			awaited = append(awaited, model.Copy{Node: node, Object: object})
		}
	})
	return awaited
}
