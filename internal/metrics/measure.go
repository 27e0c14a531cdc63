package metrics

import (
	"slices"
	"time"

	"decider/internal/model"
)

// mean is a sum and the number of its terms.
type mean struct {
	sum float64
	n   int64
}

func (m *mean) add(v float64) { m.sum, m.n = m.sum+v, m.n+1 }

func (m mean) value() *float64 { return share(m.sum, m.n) }

func (r *Recorder) tallyOf(q *request) *tally {
	return &r.series.at(q.start)[r.world.Catalog.TrafficOf(q.object)]
}

// measure ends a request: with the answer, or as timed out if that is nil.
func (r *Recorder) measure(now time.Duration, q *request, a *Answer) {
	if q.start < r.world.Warmup {
		r.requests.end(q, now, uncounted)
		return
	}
	t := r.tallyOf(q)
	t.requests++
	delay := time.Duration(-1)
	if a != nil {
		delay = now - q.start
		r.measureAnswer(t, q, a, delay)
		r.requests.end(q, now, answered)
		r.last = max(r.last, now)
	} else {
		size := r.world.Catalog.SizeOf(q.object)
		if r.lostContent += size; size == 0 {
			r.lostUnsized++
		}
		r.requests.end(q, now, timedOut)
		r.last = max(r.last, q.start)
	}
	if q.produced {
		r.countProduced(t, q)
	}
	if r.OnEnd != nil {
		r.OnEnd(q.serial, delay)
	}
}

func (r *Recorder) measureAnswer(t *tally, q *request, a *Answer, delay time.Duration) {
	t.answered++
	t.hops += int64(a.Hops)
	t.interestHops += int64(q.interestHops)
	t.delay += float64(delay)
	t.cost += a.Cost
	r.delays.add(delay)
	size := a.Size
	if size == 0 {
		size = r.world.Catalog.SizeOf(q.object)
	}
	r.content += size
	if a.Request != 0 && a.Request != q.serial {
		r.joined++
	}
	if a.HasAge {
		r.age.add(milliseconds(a.Age))
	}
	if r.Distance != nil {
		if links := r.Distance(q.node, q.object); links > 0 {
			q.roundTrip = 2 * links
			r.stretch.add(float64(q.interestHops+a.Hops) / float64(q.roundTrip))
		}
	}
	switch {
	case a.FromCache:
		t.hits++
		r.hitContent += size
		r.served[a.Source]++
		if a.Source == q.node {
			r.local++
		}
	case !q.produced:
		q.produced, q.producer = true, a.Source
	}
}

func (r *Recorder) countProduced(t *tally, q *request) {
	t.produced++
	if q.producer >= 0 {
		r.produced[q.producer]++
	}
}

// Crossed notes that a request's Interest has crossed a link, onward or back from
// a failed detour. Serial 0 is no request.
func (r *Recorder) Crossed(serial uint32) {
	switch q := r.requests.get(serial); {
	case q == nil:
	case q.stage == open:
		q.interestHops++
	case q.stage == answered:
		r.tallyOf(q).interestHops++
		if q.roundTrip > 0 {
			r.stretch.sum += 1 / float64(q.roundTrip)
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
	if q.stage == answered || q.stage == timedOut {
		r.countProduced(r.tallyOf(q), q)
	}
}

// Completed notes that the last segment of an object asked for at start has arrived.
func (r *Recorder) Completed(start, now time.Duration) {
	if start >= r.world.Warmup {
		r.completion.add(milliseconds(now - start))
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

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
