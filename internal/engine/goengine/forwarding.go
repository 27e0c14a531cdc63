package goengine

import (
	"time"

	"decider/internal/model/route"
)

// NFD's best-route and multicast strategies suppress an Interest that follows
// another this closely, and double the interval each time that they do not.
const (
	firstSuppression = 10 * time.Millisecond
	maxSuppression   = 250 * time.Millisecond
)

// forward is the forwarding strategy.
func (e *simulation) forward(entry *pending, ingress int32, p *packet) {
	switch {
	case !e.world.Flood:
		e.bestRoute(entry, ingress, p)
	case e.world.Catalog.Serves(entry.node, p.origin):
		e.multicast(entry, e.producerFace, p)
	default:
		for _, egress := range e.flooded[entry.node] {
			if egress != ingress {
				e.multicast(entry, egress, p)
			}
		}
	}
}

func (e *simulation) bestRoute(entry *pending, ingress int32, p *packet) {
	egress := e.producerFace
	if !e.world.Catalog.Serves(entry.node, p.origin) {
		egress = e.nextHop[p.origin][entry.node]
	}
	usable := egress != ingress && egress != route.None
	switch {
	case e.awaits(entry):
		var last time.Duration
		for i := range entry.out {
			last = max(last, entry.out[i].renewed)
		}
		if e.mayRepeat(last, &entry.suppression) && usable {
			e.sendInterest(entry, egress, p)
		}
	case usable:
		e.sendInterest(entry, egress, p)
	default:
		e.nackDownstream(entry, ingress, p, noRouteNack)
		e.abandon(entry)
	}
}

func (e *simulation) multicast(entry *pending, egress int32, p *packet) {
	if r := entry.outTo(egress); r == nil || (!e.spent(p, egress) && e.mayRepeat(r.renewed, &r.suppression)) {
		e.sendInterest(entry, egress, p)
	}
}

func (e *simulation) mayRepeat(last time.Duration, suppression *time.Duration) bool {
	interval := max(*suppression, firstSuppression)
	if e.now-last < interval {
		return false
	}
	*suppression = min(2*interval, maxSuppression)
	return true
}

// passNack tells the downstreams once no upstream is left to answer, or tells the
// last upstream if it is itself waiting for this node.
func (e *simulation) passNack(entry *pending, p *packet) {
	reason, open, lastOpen := noRouteNack, 0, int32(0)
	for _, r := range entry.out {
		if r.nack == interest {
			open, lastOpen = open+1, r.face
		} else {
			reason = min(reason, r.nack)
		}
	}
	if open == 1 {
		e.nackDownstream(entry, lastOpen, p, reason)
	}
	for open == 0 && len(entry.in) > 0 {
		e.nackDownstream(entry, entry.in[0].face, p, reason)
	}
}

func (e *simulation) nackDownstream(entry *pending, face int32, p *packet, reason kind) {
	for _, r := range entry.in {
		if r.face == face {
			entry.forgetIn(face)
			e.sendNack(face, p, r.nonce, reason)
			return
		}
	}
}
