package metrics

import (
	"decider/internal/model"
)

// Result works out the run's figures. It fails rather than give impossible ones.
func (r *Recorder) Result(end Ending) (*Result, error) {
	res := &Result{Summary: r.counts, Nodes: r.describeNodes(), Delays: r.all.delays.distribution(), Course: r.course.finish()}
	s := &res.Summary
	r.sumRequests(s)
	res.Series = samplesOf(&r.all.series, len(s.Traffic) > 1)
	for i, group := range r.world.Measure.Groups {
		put(&s.Groups, group.Name, r.groups[i].stats(r.world))
		put(&res.GroupSeries, group.Name, samplesOf(&r.groups[i].series, false))
	}
	r.readings.report(res)
	r.sumNodes(res)
	r.describeOccupancy(res)
	r.sumTraffic(s, end)
	if err := r.describeLinks(res, end); err != nil {
		return nil, err
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	return res, nil
}

func (r *Recorder) sumTraffic(s *Summary, end Ending) {
	bytes, frames := sumPackets(s, end), model.FramesIn(r.world)
	if !r.RealBytes {
		bytes = s.InterestPackets*int64(frames.Interest) + s.NackPackets*int64(frames.Nack) +
			s.DataPackets*int64(frames.Data-r.world.Payload) + r.dataBytes
	}
	s.TransferCost = 8 * float64(bytes+r.noticeBytes)
	s.ControlCost = float64(s.InterestPackets*r.fields.interest + s.DataPackets*r.fields.data)
	s.SignallingShare = ratio(float64(r.signalBytes+r.noticeBytes+s.Notices*int64(frames.Interest)), r.all.content)
	// Links count notices among their Interests.
	s.InterestPackets -= s.Notices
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

func (r *Recorder) sumRequests(s *Summary) {
	r.all.stats(r.world).fill(s)
	s.Ignored = r.ignored
	if r.since > 0 {
		s.WarmupS = new(r.since.Seconds())
	}
	s.Traffic = map[string]TrafficStats{}
	for traffic, t := range r.all.total() {
		s.InterestsSent += r.interestsSent[traffic]
		if t.requests > 0 {
			s.Traffic[model.Traffic(traffic).String()] = TrafficStats{
				Requests: t.requests, Hits: t.hits, Timeouts: new(t.requests - t.answered),
				DelayMs: t.delayMs(), InterestsSent: r.interestsSent[traffic],
			}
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
		n := &r.nodes[i]
		if n.Role == "producer" || n.produced+r.produced[i] > 0 {
			n.ServerRequests, n.ProducerData = new(r.produced[i]), new(n.produced)
		}
	}
	return r.nodes
}
