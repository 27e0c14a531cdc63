package ccmcm

import (
	"math"
	"slices"
	"time"

	"decider/decisions"
)

// linkHistory holds a link's recent outages. The last may not have ended.
type linkHistory struct {
	outages []outage
}

type outage struct{ from, to time.Duration }

func (s *scheme) OnLink(n, neighbour *decisions.Node, up bool, _ *decisions.Actions) {
	key, now := [2]int{n.ID(), neighbour.ID()}, s.net.Now()
	if s.links[key] == nil {
		s.links[key] = &linkHistory{}
	}
	s.links[key].note(now, s.Period, up)
	if up {
		s.at(n).join(s.at(neighbour))
	} else {
		s.at(n).part(s.at(neighbour))
	}
}

func (h *linkHistory) note(now, period time.Duration, up bool) {
	switch last := len(h.outages) - 1; {
	case !up:
		h.outages = slices.DeleteFunc(h.outages, func(o outage) bool { return o.to < now-period })
		h.outages = append(h.outages, outage{now, math.MaxInt64})
	case last >= 0:
		h.outages[last].to = now
	default:
		// A neighbour on a shared medium was out of reach until it was first heard.
		h.outages = append(h.outages, outage{0, now})
	}
}

func (s *scheme) stability(n, neighbour *decisions.Node) float64 {
	if len(s.links) == 0 {
		return 1
	}
	return s.links[[2]int{n.ID(), neighbour.ID()}].upShare(s.net.Now(), s.Period)
}

// upShare is Stab: the share of the period before now in which the link was up.
func (h *linkHistory) upShare(now, period time.Duration) float64 {
	if h == nil {
		return 1
	}
	var down time.Duration
	for _, o := range h.outages {
		down += max(0, min(o.to, now)-max(o.from, now-period))
	}
	return 1 - float64(down)/float64(period)
}
