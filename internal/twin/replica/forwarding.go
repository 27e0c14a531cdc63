package replica

import "time"

// NFD's best-route and multicast strategies suppress an Interest that follows another
// this closely, and double the interval each time that they do not.
const (
	firstSuppression = 10 * time.Millisecond
	maxSuppression   = 250 * time.Millisecond
)

// forward is the forwarding strategy. Best route stands in for all that are not NFD's multicast.
func (s *simulation) forward(entry *pending, ingress int32, p *packet) {
	route := s.routeOf(entry.node, entry.name)
	switch {
	case route.strategy == multicast:
		s.multicast(entry, route.faces, ingress, p)
	case entry.awaits(s.now):
		s.repeat(entry, route.faces, ingress, p)
	default:
		s.bestRoute(entry, route.faces, ingress, p)
	}
}

func (s *simulation) eligible(egress, ingress int32, p *packet) bool {
	if egress == ingress && !s.faces[egress].adHoc() {
		return false
	}
	return !s.names.all[p.name].oneHop || s.faces[egress].device == nil || s.faces[ingress].device == nil
}

func (s *simulation) bestRoute(entry *pending, hops []int32, ingress int32, p *packet) {
	for _, egress := range hops {
		if s.eligible(egress, ingress, p) {
			s.sendInterest(entry, egress, p)
			return
		}
	}
	s.nackDownstream(entry, ingress, noRouteNack)
	s.expireAfter(entry, 0)
}

// repeat tries the best next hop that is not in use, or else the one that was used longest ago.
func (s *simulation) repeat(entry *pending, hops []int32, ingress int32, p *packet) {
	var last time.Duration
	for i := range entry.out {
		last = max(last, entry.out[i].renewed)
	}
	interval := max(entry.suppression, firstSuppression)
	if s.now-last < interval {
		return
	}
	entry.suppression = min(2*interval, maxSuppression)
	var earliest *outRecord
	for _, egress := range hops {
		if !s.eligible(egress, ingress, p) {
			continue
		}
		r := entry.outTo(egress)
		if r == nil || r.expiry <= s.now {
			s.sendInterest(entry, egress, p)
			return
		}
		if earliest == nil || r.renewed < earliest.renewed {
			earliest = r
		}
	}
	if earliest != nil {
		s.sendInterest(entry, earliest.face, p)
	}
}

func (s *simulation) multicast(entry *pending, hops []int32, ingress int32, p *packet) {
	for _, egress := range hops {
		var interval time.Duration
		if r := entry.outTo(egress); r != nil {
			interval = max(r.suppression, firstSuppression)
			if s.now-r.renewed < interval {
				continue
			}
		}
		if !s.eligible(egress, ingress, p) {
			continue
		}
		if r := s.sendInterest(entry, egress, p); r != nil {
			r.suppression = min(2*interval, maxSuppression)
		}
	}
}

// passNack tells the downstreams once no upstream is left to answer, or tells the last
// upstream if it is itself waiting for this node.
func (s *simulation) passNack(entry *pending) {
	reason, open, lastOpen := noRouteNack, 0, int32(0)
	for _, r := range entry.out {
		if r.nack == interest {
			open, lastOpen = open+1, r.face
		} else {
			reason = min(reason, r.nack)
		}
	}
	if open == 1 {
		s.nackDownstream(entry, lastOpen, reason)
	}
	for i := len(entry.in) - 1; open == 0 && i >= 0; i-- {
		s.nackDownstream(entry, entry.in[i].face, reason)
	}
}

func (s *simulation) nackDownstream(entry *pending, face int32, reason kind) {
	if r := entry.inFrom(face); r != nil && s.faces[face].pointToPoint() {
		refused := r.interest
		entry.forgetIn(face)
		s.sendNack(face, refused, reason)
	}
}
