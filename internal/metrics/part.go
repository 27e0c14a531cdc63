package metrics

import (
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

// part sums what is measured of some requests: all of them, or a group.
type part struct {
	series series[interval]

	joined, local, atOrigin, retransmissions, failedTransfers int64
	// Logical bytes: delivered, delivered from caches, and asked for in vain.
	content, hitContent, lostContent int64
	lostUnsized                      int64 // requests in vain whose size nobody saw
	stretch, age, completion         mean
	delays                           histogram
}

func newPart(world *model.World) part {
	return part{series: newSeries(world.Sample, 1, (*interval).add)}
}

func (p *part) tallyOf(q *request) *tally { return &p.series.at(q.start)[q.traffic] }

// end counts a request: with its answer, or as timed out if that is nil.
func (p *part) end(q *request, a *Answer, size int64, delay time.Duration) {
	t := p.tallyOf(q)
	t.requests++
	if q.produced {
		t.produced++
	}
	if a == nil {
		p.lostContent += size
		if size == 0 {
			p.lostUnsized++
		}
		return
	}
	t.answered++
	t.hops += int64(a.Hops)
	t.interestHops += int64(q.interestHops)
	t.delay += float64(delay)
	t.cost += a.Cost
	p.delays.add(delay)
	p.content += size
	if a.Request != 0 && a.Request != q.serial {
		p.joined++
	}
	if a.HasAge {
		p.age.add(milliseconds(a.Age))
	}
	if q.roundTrip > 0 {
		// Where the Interest joined another, that one went the rest of the way for it.
		p.stretch.add(float64(max(q.firstHops, q.dataHops)+q.dataHops) / float64(q.roundTrip))
	}
	if !a.FromCache {
		return
	}
	t.hits++
	p.hitContent += size
	if a.Source == q.node {
		p.local++
	}
	if a.AtOrigin {
		p.atOrigin++
	}
}

// total sums the part's whole time, by traffic type.
func (p *part) total() (all interval) {
	for i := range p.series.steps {
		all.add(&p.series.steps[i])
	}
	return all
}

func (p *part) stats(world *model.World) GroupStats {
	all, delays := p.total(), p.delays.distribution()
	t := all.total()
	// An object that never arrived and has no known size counts with the mean of those that did.
	unsized := int64(float64(p.lostUnsized) * ratio(float64(p.content), t.answered))
	s := GroupStats{
		Requests: t.requests, Hits: t.hits, Timeouts: t.requests - t.answered, HitRatio: share(float64(t.hits), t.requests),
		TotalHops: t.hops, LocalHits: p.local, OriginHits: p.atOrigin, Aggregated: p.joined, Retransmissions: p.retransmissions,
		ServerLoad: t.serverLoad(), ByteHitRatio: share(float64(p.hitContent), p.content+p.lostContent+unsized),
		InterestHops: t.meanInterestHops(), TotalInterestHops: t.interestHops, Stretch: p.stretch.value(),
		DelayP50Ms: delays.percentile(50), DelayP95Ms: delays.percentile(95), DelayP99Ms: delays.percentile(99),
		CompletionMs: p.completion.value(), AgeMs: p.age.value(),
	}
	if t.answered > 0 {
		s.Hops, s.DelayMs, s.LinkCost = new(t.meanHops()), new(t.delayMs()), new(t.meanCost())
	}
	if world.Window > 0 {
		s.FailedTransfers = new(p.failedTransfers)
	}
	return s
}

func milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
