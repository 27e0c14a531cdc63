package metrics

import (
	"iter"
	"math/bits"
	"slices"
	"time"

	"decider/internal/model"
)

// partsOf yields the sums that count a request in these parts: the whole's, and its groups'.
func (r *Recorder) partsOf(parts Parts) iter.Seq[*part] {
	return func(yield func(*part) bool) {
		if parts.Ignored() || !yield(&r.all) {
			return
		}
		for left := uint32(parts); left != 0; left &= left - 1 {
			if !yield(&r.groups[bits.TrailingZeros32(left)]) {
				return
			}
		}
	}
}

// measure ends a request: with the answer, or as timed out if that is nil.
func (r *Recorder) measure(now time.Duration, q *request, a *Answer) {
	if q.measured {
		// The time in which a run only waits for time-outs would thin the links' load.
		r.last = max(r.last, q.start)
		if a != nil {
			r.last = max(r.last, now)
		}
	}
	if q.parts.Ignored() {
		if q.measured {
			r.ignored++
		}
		r.requests.end(q, now, uncounted)
		return
	}
	r.course.add(q, a != nil && a.FromCache)
	if !q.measured {
		r.requests.end(q, now, uncounted)
		return
	}
	q.traffic = r.world.Catalog.TrafficOf(q.object)
	how, delay, size := timedOut, time.Duration(-1), r.world.Catalog.SizeOf(q.object)
	if a != nil {
		how, delay = answered, now-q.start
		r.noteAnswer(q, a)
		if a.Size != 0 {
			size = a.Size
		}
	}
	for p := range r.partsOf(q.parts) {
		p.end(q, a, size, delay)
	}
	if r.unsplit && int(q.object) < len(r.world.Catalog.Origins) {
		r.endUnsplit(now, q, a)
	}
	if q.produced && q.producer >= 0 {
		r.produced[q.producer]++
	}
	r.requests.end(q, now, how)
	if r.OnEnd != nil {
		r.OnEnd(q.serial, delay)
	}
}

func (r *Recorder) noteAnswer(q *request, a *Answer) {
	q.dataHops = a.Hops
	if r.Distance != nil {
		q.roundTrip = 2 * r.Distance(q.node, q.object)
	}
	switch {
	case a.FromCache:
		r.served[a.Source]++
	case !q.produced:
		q.produced, q.producer = true, a.Source
	}
}

// endUnsplit ends the transfer of an object that is one segment.
func (r *Recorder) endUnsplit(now time.Duration, q *request, a *Answer) {
	if a != nil {
		r.Completed(q.start, now, q.node, q.object)
	} else {
		r.Failed(q.start, q.node, q.object+1, q.object+1)
	}
}

// Crossed notes that a request's Interest has crossed a link, onward or back from
// a failed detour. Serial 0 is no request. first says that it is no retransmission.
func (r *Recorder) Crossed(serial uint32, first bool) {
	q := r.requests.get(serial)
	if q == nil {
		return
	}
	q.interestHops++
	if first {
		q.firstHops++
	}
	if q.stage == answered {
		r.crossedLate(q, first)
	}
}

// crossedLate adds to the sums of a request that has been counted already.
func (r *Recorder) crossedLate(q *request, first bool) {
	for p := range r.partsOf(q.parts) {
		p.tallyOf(q).interestHops++
		if first && q.firstHops > q.dataHops && q.roundTrip > 0 {
			p.stretch.sum += 1 / float64(q.roundTrip)
		}
	}
}

// Produced notes that a producer has answered an Interest. Serial is that of the
// Interest's request, which may have ended, or 0.
func (r *Recorder) Produced(node int32, serial uint32) {
	r.nodes[node].produced++
	q := r.requests.get(serial)
	if q == nil || q.produced {
		return
	}
	q.produced, q.producer = true, node
	if q.stage != answered && q.stage != timedOut {
		return
	}
	r.produced[node]++
	for p := range r.partsOf(q.parts) {
		p.tallyOf(q).produced++
	}
}

// partsFor returns the parts of the request with this serial number, if it is remembered.
func (r *Recorder) partsFor(serial uint32) Parts {
	if r.Sorter == nil {
		return 0
	}
	if q := r.requests.get(serial); q != nil {
		return q.parts
	}
	return 0
}

// Expressed notes an Interest of a consumer's, for a request or with serial 0.
func (r *Recorder) Expressed(serial uint32, object int32) {
	if !r.partsFor(serial).Ignored() {
		r.interestsSent[r.world.Catalog.TrafficOf(object)]++
	}
}

// Retransmitted notes that a consumer asks again.
func (r *Recorder) Retransmitted(now time.Duration, serial uint32) {
	r.last = max(r.last, now)
	for p := range r.partsOf(r.partsFor(serial)) {
		p.retransmissions++
	}
}

// Completed notes that the last segment of an object asked for at start has arrived.
func (r *Recorder) Completed(start, now time.Duration, node, segment int32) {
	if start < r.world.Warmup {
		return
	}
	for p := range r.partsOf(r.sort(node, segment)) {
		p.completion.add(milliseconds(now - start))
	}
}

// Failed notes that an object asked for at start has lost a segment for good. Its
// segments from next to end are never asked for, and count as requests that timed out.
func (r *Recorder) Failed(start time.Duration, node, next, end int32) {
	if start < r.world.Warmup {
		return
	}
	catalog := &r.world.Catalog
	q := request{start: start, traffic: catalog.TrafficOf(end - 1), parts: r.sort(node, end-1)}
	if q.parts.Ignored() {
		r.ignored += int64(end - next)
	}
	for p := range r.partsOf(q.parts) {
		p.failedTransfers++
		for segment := next; segment < end; segment++ {
			p.end(&q, nil, catalog.SizeOf(segment), -1)
		}
	}
}

// Stored takes the copies that the stores hold at the end, each once. If name is
// not nil, the result lists them.
func (r *Recorder) Stored(copies []model.Copy, name func(object int32) string) {
	objects := make([]int32, len(copies))
	for i, c := range copies {
		objects[i] = c.Object
		if name != nil {
			r.nodes[c.Node].Contents = append(r.nodes[c.Node].Contents, name(c.Object))
		}
	}
	for _, n := range r.nodes {
		slices.Sort(n.Contents) // engines list their stores in different orders
	}
	slices.Sort(objects)
	r.copies, r.distinct = int64(len(objects)), int64(len(slices.Compact(objects)))
}
