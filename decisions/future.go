package decisions

import (
	"errors"
	"io"
	"iter"
	"math"
	"slices"
	"time"

	"decider/internal/fault"
	"decider/internal/memory"
	"decider/internal/model"
)

// Clairvoyant is the [Knowledge] of a strategy that is [Offline].
const Clairvoyant Knowledge = "future requests"

// Offline is a strategy or a [Policy] that reads requests before they are made, and
// so is a yardstick that no real network could run. A user's own scenario has no
// future to read, but its twin has.
type Offline interface {
	// Foresee is called once: before Start, or just after a policy is made.
	Foresee(f *Future)
}

// Request is one of the workload's requests. A video's chunks and an object's
// segments all have the time at which the first is asked for.
type Request struct {
	Index    int // its place among the workload's requests, from 0
	At       time.Duration
	Consumer *Node
	Object   Object
}

// Future holds the requests that have yet to be made, without those for streams and
// for names that do not exist. It takes 24 bytes for each.
type Future struct {
	core     *core
	requests []foreseen
	first    []int32 // by whole object, an index into requests, or -1
	made     int
	// underWay has the requests that have chunks or segments left, by their file's first id.
	underWay map[int32][]begun
	emptied  [][]begun // lists to use again
}

// begun is a request of which the ids from next to end have yet to be asked for.
type begun struct {
	index            int // of its first chunk
	node             int32
	first, next, end int32
}

type foreseen struct {
	at          time.Duration
	node, whole int32
	next        int32 // the next request for this object, or -1
	chunks      int32 // entries that begin with this one
}

// Next returns the first request that has yet to ask for the object. For a later chunk
// or segment, that may be one which has begun.
func (f *Future) Next(o Object) (Request, bool) {
	catalog := &f.core.run.World.Catalog
	if o < 0 || int(o) >= len(catalog.Origins) {
		return Request{}, false
	}
	whole := catalog.WholeOf(int32(o))
	for _, b := range f.begunIn(int32(o)) {
		if b.next <= int32(o) && int32(o) < b.end {
			return f.request(b.index+int(whole-catalog.WholeOf(b.first)), o), true
		}
	}
	i := f.first[whole]
	if i < 0 {
		return Request{}, false
	}
	return f.request(int(i), o), true
}

// Requests yields the requests that have not begun, in order: one for each
// segment, where objects have them.
func (f *Future) Requests() iter.Seq[Request] {
	return func(yield func(Request) bool) {
		catalog := &f.core.run.World.Catalog
		for i := f.made; i < len(f.requests); i++ {
			whole := f.requests[i].whole
			for o := catalog.FirstOf(whole); o < catalog.FirstOf(whole+1); o++ {
				if !yield(f.request(i, Object(o))) {
					return
				}
			}
		}
	}
}

func (f *Future) request(i int, o Object) Request {
	return Request{Index: i, At: f.requests[i].at, Consumer: f.core.net.nodes[f.requests[i].node], Object: o}
}

func (f *Future) fileOf(object int32) int32 {
	first, _ := f.core.run.World.Catalog.FileOf(object)
	return first
}

// begunIn returns the requests under way in the object's file, oldest first.
func (f *Future) begunIn(object int32) []begun {
	if len(f.underWay) == 0 {
		return nil
	}
	return f.underWay[f.fileOf(object)]
}

// pass leaves behind what a node has just asked for.
func (f *Future) pass(now time.Duration, node, object int32) {
	catalog := &f.core.run.World.Catalog
	if f.made == len(f.requests) {
		f.advance(node, object)
		return
	}
	r := f.requests[f.made]
	if r.at != now || r.node != node || catalog.FirstOf(r.whole) != object {
		f.advance(node, object)
		return
	}
	for _, chunk := range f.requests[f.made : f.made+int(r.chunks)] {
		f.first[chunk.whole] = chunk.next
	}
	if end := catalog.FirstOf(r.whole + r.chunks); end > object+1 {
		f.begin(begun{f.made, node, object, object + 1, end})
	}
	f.made += int(r.chunks)
}

func (f *Future) begin(b begun) {
	file := f.fileOf(b.first)
	list := f.underWay[file]
	if last := len(f.emptied) - 1; list == nil && last >= 0 {
		list, f.emptied = f.emptied[last], f.emptied[:last]
	}
	f.underWay[file] = append(list, b)
}

// advance takes a later chunk or segment, and passes over a stream's packet.
func (f *Future) advance(node, object int32) {
	list := f.begunIn(object)
	i := slices.IndexFunc(list, func(b begun) bool { return b.node == node && b.next == object })
	if i < 0 {
		return
	}
	list[i].next++
	if list[i].next == list[i].end {
		f.forget(object, i)
	}
}

// abandon forgets the rest of one request, which had come as far as this segment.
func (f *Future) abandon(node, segment int32) {
	// The engine may not have made the last requests that it was ordered to.
	nearest, list := -1, f.begunIn(segment)
	for i, b := range list {
		if b.node == node && b.next <= segment+1 && segment < b.end && (nearest < 0 || b.next > list[nearest].next) {
			nearest = i
		}
	}
	if nearest >= 0 {
		f.forget(segment, nearest)
	}
}

// loseChunk forgets the rest of every request that waited for a chunk in vain.
func (f *Future) loseChunk(node, chunk int32) {
	for i, b := range slices.Backward(f.begunIn(chunk)) {
		if b.node == node && b.next == chunk+1 {
			f.forget(chunk, i)
		}
	}
}

func (f *Future) forget(object int32, i int) {
	file := f.fileOf(object)
	f.underWay[file] = slices.Delete(f.underWay[file], i, i+1)
	if len(f.underWay[file]) == 0 {
		f.emptied = append(f.emptied, f.underWay[file])
		delete(f.underWay, file)
	}
}

// passUntil is pass on a twin, whose retransmissions may move a request from its recorded time.
func (f *Future) passUntil(now time.Duration, node, object int32) {
	for f.made < len(f.requests) && f.requests[f.made].at < now {
		r := f.requests[f.made]
		f.pass(r.at, r.node, r.whole)
	}
	f.pass(now, node, object)
}

// showFuture gives the future to a strategy or a policy that asks for it.
func (c *core) showFuture(offline Offline, what string) error {
	if offline == nil {
		return nil
	}
	if !c.net.CatalogKnown() {
		return fault.Inputf("%s needs future requests, which a scenario does not tell; %w", what, model.ErrNoCatalogue)
	}
	if c.future == nil {
		f := &Future{core: c, underWay: map[int32][]begun{}}
		if err := f.read(); err != nil {
			return err
		}
		f.link()
		c.future = f
	}
	offline.Foresee(c.future)
	return nil
}

func (f *Future) read() error {
	defer f.core.run.PauseWatch()()
	world := f.core.run.World
	source, err := world.Requests()
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	for buf := make([]model.Request, 2048); ; {
		n, err := source.Read(buf)
		for _, r := range buf[:n] {
			if world.Catalog.IsMissing(r.Object) {
				continue
			}
			var fits bool
			f.requests, fits = memory.Grow(f.requests, int(r.Chunks))
			if !fits {
				return fault.Inputf("the workload has more requests than can be read ahead: %d fill what is free of %d MB of memory; "+
					"shorten it, or perform fewer runs at once with --jobs", len(f.requests), memory.Limit()/1e6)
			}
			for i := range r.Chunks {
				f.requests = append(f.requests, foreseen{at: r.At, node: r.Node, whole: world.Catalog.WholeOf(r.Object) + i, chunks: r.Chunks - i})
			}
		}
		switch {
		case len(f.requests) > math.MaxInt32:
			return fault.Inputf("the workload has too many requests to read ahead")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}

func (f *Future) link() {
	f.first = make([]int32, f.core.run.World.Catalog.Wholes())
	for i := range f.first {
		f.first[i] = -1
	}
	for i := len(f.requests) - 1; i >= 0; i-- {
		r := &f.requests[i]
		r.next, f.first[r.whole] = f.first[r.whole], int32(i)
	}
}
