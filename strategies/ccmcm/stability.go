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
	h := s.links[key]
	if last := len(h.outages) - 1; up && last >= 0 {
		h.outages[last].to = now
	} else if !up {
		h.outages = slices.DeleteFunc(h.outages, func(o outage) bool { return o.to < now-s.Period })
		h.outages = append(h.outages, outage{now, math.MaxInt64})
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
