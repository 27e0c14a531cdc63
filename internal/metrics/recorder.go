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
	AtOrigin  bool // that cache is at the object's own producer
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
	// Sorter is nil where all requests are measured as one.
	Sorter *Sorter

	world     *model.World
	newest    idmap.Sparse // a node and an object, to the serial of the newest open request
	requests  requests
	readings  readings
	course    course
	occupancy occupancy

	// unsplit says that objects are segmented, and each is one segment that nobody follows.
	unsplit bool
	// skip is how many more requests belong to the warm-up, whenever they are made.
	skip int64
	// warming says that the warm-up has yet to end.
	warming bool
	// The measured time runs from the warm-up's end to the last request, retransmission or answer.
	since, last time.Duration

	all      part
	groups   []part
	ignored  int64
	served   []int64 // requests answered by each node's cache
	produced []int64 // and by its producer

	counters
	// fields is the size of the strategy's own, in bits.
	fields           struct{ interest, data int64 }
	copies, distinct int64
}

// counters start again from zero at the end of the warm-up.
type counters struct {
	counts Summary
	nodes  []NodeStats
	// dataBytes sums the logical size of Data over the links that it crossed.
	dataBytes int64
	// noticeBytes sums the sizes that notices declared.
	noticeBytes int64
	// signalBytes sums control messages that take no simulated time.
	signalBytes int64
	// interestsSent counts what consumers sent, by traffic type.
	interestsSent [model.TrafficTypes]int64
}

// NewRecorder returns a recorder for one run. fill gives the share of all stores' room that is in use.
func NewRecorder(world *model.World, fill func() float64) *Recorder {
	n := len(world.Graph.Nodes)
	r := &Recorder{
		world: world, newest: idmap.NewSparse(), course: course{width: 1, fill: fill}, skip: world.Measure.Skip,
		requests: requests{ring: make([]request, 16), aside: map[uint32]*request{}, linger: world.Lifetime},
		all:      newPart(world), served: make([]int64, n), produced: make([]int64, n),
		unsplit: world.Window > 0 && !world.Transfers(), counters: counters{nodes: make([]NodeStats, n)},
	}
	for range world.Measure.Groups {
		r.groups = append(r.groups, newPart(world))
	}
	return r
}

// BeginWarmup says that EndWarmup is to come.
func (r *Recorder) BeginWarmup() { r.warming = true }

// Warming reports whether what happens now will be forgotten at the end of the warm-up.
func (r *Recorder) Warming() bool { return r.warming }

// Skipping reports whether the next request is to be skipped, by the warm-up's count.
func (r *Recorder) Skipping() bool { return r.skip > 0 }

// EndWarmup zeroes the counters. Requests need no such step, because it is settled
// at their start whether they are measured.
func (r *Recorder) EndWarmup(now time.Duration) {
	r.warming, r.since = false, now
	r.counters = counters{nodes: make([]NodeStats, len(r.nodes))}
	r.all.retransmissions = 0
	for i := range r.groups {
		r.groups[i].retransmissions = 0
	}
	r.readings.endWarmup()
}

// Open starts a request, and returns its serial number.
func (r *Recorder) Open(start time.Duration, node, object int32) uint32 {
	q := r.requests.add(start)
	q.node, q.object, q.older = node, object, serialOf(r.newest.Set(node, object, int32(q.serial)))
	q.parts, q.measured = r.sort(node, object), start >= r.world.Warmup
	if r.skip > 0 && q.measured && r.world.Catalog.StreamOf(object) == nil {
		q.measured = false
		if !q.parts.Ignored() {
			r.skip--
		}
	}
	return q.serial
}

func (r *Recorder) sort(node, object int32) Parts {
	if r.Sorter == nil {
		return 0
	}
	return r.Sorter.Of(node, object)
}

// serialOf turns a value of newest into a serial number, which is 0 if there is none.
func serialOf(value int32) uint32 { return uint32(max(value, 0)) }

func (r *Recorder) newestFor(node, object int32) uint32 { return serialOf(r.newest.Get(node, object)) }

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
	serial := serialOf(r.newest.Take(node, object))
	if serial == 0 {
		return false
	}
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
	newer := r.requests.get(r.newestFor(q.node, q.object))
	switch {
	case newer != q:
		for newer.older != serial {
			newer = r.requests.get(newer.older)
		}
		newer.older = q.older
	case q.older != 0:
		r.newest.Set(q.node, q.object, int32(q.older))
	default:
		r.newest.Take(q.node, q.object)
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
