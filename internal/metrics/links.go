package metrics

import (
	"fmt"
	"time"

	"decider/internal/model"
)

// Ending is what an engine tells when the run is over.
type Ending struct {
	Now   time.Duration
	Links []model.LinkCount
	// Shared counts the frames on shared media, which belong to no one link.
	Shared model.LinkCount
}

// sumPackets returns the bytes that were handed to all links and shared media.
func sumPackets(s *Summary, end Ending) (bytes int64) {
	for _, c := range append([]model.LinkCount{end.Shared}, end.Links...) {
		s.InterestPackets += c.Interests
		s.DataPackets += c.Data
		s.NackPackets += c.Nacks
		s.Drops += c.Drops
		bytes += c.Bytes
	}
	return bytes
}

func (r *Recorder) describeLinks(res *Result, end Ending) error {
	// A link that exists for a part of the time counts for that part of the mean.
	var sum, links, peak float64
	known, existed := true, existence(r.world.Graph, r.since, r.last)
	for i, c := range end.Links {
		l := &r.world.Graph.Links[i]
		measured := r.last - r.since
		if l.Intermittent {
			measured = existed[i]
		}
		load, err := r.loadOf(l, c, measured.Seconds(), end.Now)
		if err != nil {
			return err
		}
		res.Links = append(res.Links, LinkStats{
			A: l.A, B: l.B, Interests: c.Interests, Data: c.Data, Nacks: c.Nacks, Bytes: c.Bytes, Drops: c.Drops, Load: load,
		})
		known = known && c.Unsent != model.NotCounted
		if load != nil {
			share := float64(measured) / float64(r.last-r.since)
			sum, links, peak = sum+float64(*load*share), links+share, max(peak, *load)
		}
	}
	if known && links > 0 {
		res.Summary.LinkLoadMean, res.Summary.LinkLoadPeak = new(sum/links), &peak
	}
	return nil
}

// loadOf returns the bits that a link sent each second, or nil if that was not measured.
func (r *Recorder) loadOf(l *model.Link, c model.LinkCount, measured float64, now time.Duration) (*float64, error) {
	if measured <= 0 || c.Unsent == model.NotCounted {
		return nil, nil
	}
	bits, bothWays := 8*float64(c.Bytes-c.Unsent), 2*float64(l.Rate)
	if bits <= r.mostBits(l, now) {
		// A link that is still sending after the last answer is measured until it has done.
		return new(min(bits/measured, bothWays)), nil
	}
	if r.RealBytes {
		return new(bits / measured), nil // a scenario may have raised the link's rate
	}
	nodes := r.world.Graph.Nodes
	return nil, impossible(fmt.Sprintf("the link from %q to %q sent %.0f bits in %v, at %d bit/s",
		nodes[l.A].Name, nodes[l.B].Name, bits, now-r.since, l.Rate))
}

// mostBits is what a link can have sent both ways by now, or still hold in its queues.
func (r *Recorder) mostBits(l *model.Link, now time.Duration) float64 {
	if l.Rate <= 0 {
		return -1
	}
	frames, rate := model.FramesIn(r.world), float64(l.Rate)
	for _, size := range [...]int{frames.Interest, frames.Data, frames.Nack} {
		// Sending times are rounded down to nanoseconds, which speeds a fast link up a little.
		rate = max(rate, 8*float64(size)/model.SendingTime(size, l.Rate).Seconds())
	}
	queued := 8 * float64(l.Queue+1) * float64(max(frames.Data, frames.Nack))
	return 2 * (rate*max(now-r.since, 1).Seconds() + queued)
}
