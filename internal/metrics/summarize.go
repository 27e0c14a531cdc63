package metrics

import (
	"decider/internal/model"
)

// Overhead is the size of a strategy's own fields, in bits.
type Overhead struct {
	Interest, Data int
}

// Result works out the run's figures, given what the engine counted on each link.
func (r *Recorder) Result(links []model.LinkCount, fields Overhead) *Result {
	res := &Result{Summary: r.Counts, Nodes: r.describeNodes()}
	s := &res.Summary
	r.sumRequests(s)
	res.Series = r.series.samples(len(s.Traffic) > 1)

	for i, n := range res.Nodes {
		s.Admissions += n.Admissions
		s.Evictions += n.Evictions
		if n.Tier != "" && n.Capacity > 0 {
			if s.HitsByTier == nil {
				s.HitsByTier = map[string]int64{}
			}
			s.HitsByTier[n.Tier] += r.served[i]
		}
	}
	for i, c := range links {
		l := r.world.Graph.Links[i]
		res.Links = append(res.Links, LinkStats{l.A, l.B, c.Interests, c.Data, c.Nacks, c.Bytes, c.Drops})
		s.InterestPackets += c.Interests
		s.DataPackets += c.Data
		s.NackPackets += c.Nacks
		s.Drops += c.Drops
	}

	sizes := model.FramesIn(r.world)
	headers := s.InterestPackets*int64(sizes.Interest) + s.NackPackets*int64(sizes.Nack) +
		s.DataPackets*int64(sizes.Data-r.world.Payload)
	s.TransferCost = 8 * (float64(headers) + float64(r.DataBytes))
	s.ControlCost = float64(s.InterestPackets*int64(fields.Interest) + s.DataPackets*int64(fields.Data))
	s.SignallingShare = ratio(float64(r.SignalBytes+s.Notices*int64(sizes.Interest)), r.content)
	s.InterestPackets -= s.Notices
	return res
}

func (r *Recorder) sumRequests(s *Summary) {
	var all interval
	for i := range r.series.intervals {
		all.add(&r.series.intervals[i])
	}
	t := all.total()
	s.Requests, s.Hits, s.Timeouts, s.TotalHops = t.requests, t.hits, t.requests-t.answered, t.hops
	s.HitRatio, s.Hops, s.DelayMs, s.LinkCost = t.hitRatio(), t.meanHops(), t.delayMs(), t.meanCost()
	s.Aggregated, s.LocalHits = r.joined, r.local
	s.Traffic = map[string]TrafficStats{}
	for traffic, part := range all {
		s.InterestsSent += r.InterestsSent[traffic]
		if part.requests > 0 {
			s.Traffic[model.Traffic(traffic).String()] = TrafficStats{part.requests, part.hits, part.delayMs(), r.InterestsSent[traffic]}
		}
	}
}

func (r *Recorder) describeNodes() []NodeStats {
	for i, node := range r.world.Graph.Nodes {
		n := &r.Nodes[i]
		n.Name, n.Tier, n.Role, n.Capacity = node.Name, node.Tier, "router", r.world.Capacity[i]
		if node.Placed {
			n.Position = &[2]float64{node.X, node.Y}
		}
	}
	for _, id := range r.world.Consumers {
		r.Nodes[id].Role = "consumer"
	}
	for _, id := range r.world.Producers {
		r.Nodes[id].Role = "producer"
	}
	return r.Nodes
}
