package metrics

import (
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// Answer describes the Data that ends the requests waiting at a node.
type Answer struct {
	Request   uint32 // the request whose Interest fetched it
	Source    int32
	FromCache bool
	Hops      int32
	Cost      float64
}

// waiting is an open request. Those for one object at one node form a list.
type waiting struct {
	start  time.Duration
	serial uint32
	next   int32
}

// Recorder follows each request from start to end, and holds the run's counters.
type Recorder struct {
	// Counts takes the counters that the core keeps itself.
	Counts Summary
	Nodes  []NodeStats
	// DataBytes sums the logical size of Data over the links that it crossed.
	DataBytes int64
	// SignalBytes sums control messages that take no simulated time.
	SignalBytes int64
	// InterestsSent counts what consumers sent, by traffic type.
	InterestsSent [model.TrafficTypes]int64
	// OnEnd, if set, hears of every measured request. A time-out has delay -1.
	OnEnd func(serial uint32, delay time.Duration)

	world   *model.World
	open    *idmap.Map
	pool    []waiting
	free    int32
	serial  uint32
	series  series
	served  []int64 // requests answered by each node's cache
	joined  int64
	local   int64
	content int64 // logical bytes delivered
}

// NewRecorder returns a recorder for one run.
func NewRecorder(world *model.World) *Recorder {
	n := len(world.Graph.Nodes)
	return &Recorder{
		world: world, open: idmap.New(), free: idmap.Absent, series: newSeries(world.Sample),
		Nodes: make([]NodeStats, n), served: make([]int64, n),
	}
}

// EndWarmup zeroes the counters. Requests need no such step, because their start
// says whether they are measured.
func (r *Recorder) EndWarmup() {
	r.Counts, r.DataBytes, r.SignalBytes = Summary{}, 0, 0
	clear(r.Nodes)
	clear(r.InterestsSent[:])
}

// Open starts a request, and returns its serial number.
func (r *Recorder) Open(start time.Duration, node, object int32) uint32 {
	r.serial++
	slot := r.free
	if slot == idmap.Absent {
		slot, r.pool = int32(len(r.pool)), append(r.pool, waiting{})
	} else {
		r.free = r.pool[slot].next
	}
	r.pool[slot] = waiting{start, r.serial, r.open.Get(node, object)}
	r.open.Set(node, object, slot)
	return r.serial
}

// Oldest returns the serial of the first open request for the object, or 0.
func (r *Recorder) Oldest(node, object int32) uint32 {
	var serial uint32
	for slot := r.open.Get(node, object); slot != idmap.Absent; slot = r.pool[slot].next {
		serial = r.pool[slot].serial
	}
	return serial
}

// Close ends every open request for the object at the node: with the answer, or
// as timed out if that is nil. It reports whether there was any.
func (r *Recorder) Close(now time.Duration, node, object int32, a *Answer) bool {
	slot := r.open.Get(node, object)
	if slot == idmap.Absent {
		return false
	}
	r.open.Delete(node, object)
	for slot != idmap.Absent {
		w := &r.pool[slot]
		if w.start >= r.world.Warmup {
			r.measure(now, node, object, w, a)
		}
		slot, w.next, r.free = w.next, r.free, slot
	}
	return true
}

func (r *Recorder) measure(now time.Duration, node, object int32, w *waiting, a *Answer) {
	t := &r.series.at(w.start)[r.world.Catalog.TrafficOf(object)]
	t.requests++
	delay := time.Duration(-1)
	if a != nil {
		delay = now - w.start
		t.answered++
		t.hops += int64(a.Hops)
		t.delay += float64(delay)
		t.cost += a.Cost
		r.content += r.world.Catalog.SizeOf(object)
		if a.Request != 0 && a.Request != w.serial {
			r.joined++
		}
		if a.FromCache {
			t.hits++
			r.served[a.Source]++
			if a.Source == node {
				r.local++
			}
		}
	}
	if r.OnEnd != nil {
		r.OnEnd(w.serial, delay)
	}
}

// Unfinished lists what is still awaited, leaving out requests made after since.
func (r *Recorder) Unfinished(since time.Duration) []model.Copy {
	var open []model.Copy
	r.open.Each(func(node, object, slot int32) {
		if r.pool[slot].start <= since {
			open = append(open, model.Copy{Node: node, Object: object})
		}
	})
	return open
}
