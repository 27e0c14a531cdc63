package metrics

import (
	"decider/internal/model"
)

// Result works out the run's figures, given what the engine counted on each link, and
// on all shared media together.
func (r *Recorder) Result(links []model.LinkCount, shared model.LinkCount) *Result {
	res := &Result{Summary: r.counts, Nodes: r.describeNodes(), Delays: r.delays.distribution()}
	s := &res.Summary
	r.sumRequests(s)
	s.DelayP50Ms, s.DelayP95Ms, s.DelayP99Ms = res.Delays.percentile(50), res.Delays.percentile(95), res.Delays.percentile(99)
	res.Series = samplesOf(&r.series, len(s.Traffic) > 1)
	r.readings.report(res)
	r.sumNodes(res)
	wireBytes := r.sumLinks(res, links, shared)

	sizes := model.FramesIn(r.world)
	headers := s.InterestPackets*int64(sizes.Interest) + s.NackPackets*int64(sizes.Nack) +
		s.DataPackets*int64(sizes.Data-r.world.Payload)
	if s.TransferCost = 8 * (float64(headers) + float64(r.dataBytes)); r.RealBytes {
		s.TransferCost = 8 * float64(wireBytes)
	}
	s.ControlCost = float64(s.InterestPackets*r.fields.interest + s.DataPackets*r.fields.data)
	s.SignallingShare = ratio(float64(r.signalBytes+s.Notices*int64(sizes.Interest)), r.content)
	s.InterestPackets -= s.Notices
	return res
}

func (r *Recorder) sumNodes(res *Result) {
	s := &res.Summary
	s.ProducerData, s.Diversity = new(int64), share(float64(r.distinct), r.copies)
	for i, n := range res.Nodes {
		s.Admissions += n.Admissions
		s.Evictions += n.Evictions
		*s.ProducerData += n.produced
		if n.Tier != "" && n.Capacity > 0 {
			put(&s.HitsByTier, n.Tier, s.HitsByTier[n.Tier]+r.served[i])
		}
	}
}

// sumLinks returns the bytes on all links and shared media.
func (r *Recorder) sumLinks(res *Result, links []model.LinkCount, shared model.LinkCount) (bytes int64) {
	s := &res.Summary
	for _, c := range append([]model.LinkCount{shared}, links...) {
		s.InterestPackets += c.Interests
		s.DataPackets += c.Data
		s.NackPackets += c.Nacks
		s.Drops += c.Drops
		bytes += c.Bytes
	}
	// The time in which a run only waits for time-outs would thin the load.
	measured := (r.last - r.world.Warmup).Seconds()
	var load mean
	var peak float64
	for i, c := range links {
		l := r.world.Graph.Links[i]
		stats := LinkStats{A: l.A, B: l.B, Interests: c.Interests, Data: c.Data, Nacks: c.Nacks, Bytes: c.Bytes, Drops: c.Drops}
		if measured > 0 {
			stats.Load = new(8 * float64(c.Bytes) / measured)
			load.add(*stats.Load)
			peak = max(peak, *stats.Load)
		}
		res.Links = append(res.Links, stats)
	}
	if load.n > 0 {
		s.LinkLoadMean, s.LinkLoadPeak = load.value(), &peak
	}
	return bytes
}

func (r *Recorder) sumRequests(s *Summary) {
	var all interval
	for i := range r.series.steps {
		all.add(&r.series.steps[i])
	}
	t := all.total()
	s.Requests, s.Hits, s.Timeouts, s.TotalHops = t.requests, t.hits, t.requests-t.answered, t.hops
	s.HitRatio, s.Hops, s.DelayMs, s.LinkCost = t.hitRatio(), t.meanHops(), t.delayMs(), t.meanCost()
	s.Aggregated, s.LocalHits = r.joined, r.local
	s.ServerLoad, s.InterestHops, s.TotalInterestHops = t.serverLoad(), t.meanInterestHops(), &t.interestHops
	s.Stretch, s.AgeMs, s.CompletionMs = r.stretch.value(), r.age.value(), r.completion.value()
	// An object that never arrived and has no known size counts with the mean of those that did.
	unsized := int64(float64(r.lostUnsized) * ratio(float64(r.content), t.answered))
	s.ByteHitRatio = share(float64(r.hitContent), r.content+r.lostContent+unsized)
	s.Traffic = map[string]TrafficStats{}
	for traffic, part := range all {
		s.InterestsSent += r.interestsSent[traffic]
		if part.requests > 0 {
			s.Traffic[model.Traffic(traffic).String()] = TrafficStats{part.requests, part.hits, part.delayMs(), r.interestsSent[traffic]}
		}
	}
}

func (r *Recorder) describeNodes() []NodeStats {
	for i, node := range r.world.Graph.Nodes {
		n := &r.nodes[i]
		n.Name, n.Tier, n.Role, n.Capacity = node.Name, node.Tier, "router", r.world.Capacity[i]
		if node.Placed {
			n.Position = &[2]float64{node.X, node.Y}
		}
	}
	for _, id := range r.world.Consumers {
		r.nodes[id].Role = "consumer"
	}
	for _, id := range r.world.Producers {
		r.nodes[id].Role = "producer"
	}
	for i := range r.nodes {
		if n := &r.nodes[i]; n.Role == "producer" || n.produced+r.produced[i] > 0 {
			n.ServerRequests, n.ProducerData = new(r.produced[i]), new(n.produced)
		}
	}
	return r.nodes
}
