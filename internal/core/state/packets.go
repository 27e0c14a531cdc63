package state

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Derive makes the next packet as a copy of parent, or blank if that is 0.
// Pointers to earlier packets are stale afterwards.
func (r *Run) Derive(parent uint64) *packet.Packet { return r.Packets.Derive(r.Now, parent) }

// Known returns the tag's id, or 0 for a packet that the core has no record of. A
// user's forwarding strategy or application may send such packets.
func (r *Run) Known(tag model.Tag) uint64 {
	if r.Packets.Has(tag.ID()) {
		return tag.ID()
	}
	if r.Setup.Scenario == nil || (tag != 0 && r.Packets.Full()) {
		Violate("packet %d is unknown, or more than %d packets were in flight", tag.ID(), packet.MaxInFlight)
	}
	return 0
}

// Express makes an Interest of a node's own, for the request with that serial number.
func (r *Run) Express(now time.Duration, node int32, serial uint32, flags packet.Flags) model.Tag {
	p := r.Packets.Derive(now, 0)
	p.Consumer, p.Issued, p.Request, p.Flags = node, now, serial, flags
	return p.Tag(model.Plain)
}

// Crossed notes that an Interest, or the notice that turns it back, has come over a link.
func (r *Run) Crossed(p *packet.Packet) { r.Record.Crossed(p.Request, !p.Has(packet.Retransmitted)) }

// Pushed notes that the packet is sent unasked.
func (r *Run) Pushed(p *packet.Packet) {
	p.Set(packet.Counted, !r.Record.Warming())
	r.Record.Pushed()
}

// Steered notes that the Interest is sent toward a chosen node.
func (r *Run) Steered(p *packet.Packet) {
	p.Set(packet.Counted, !r.Record.Warming())
	r.Record.Steered()
}

// CountOnce is for a push, a steered Interest or its notice that has arrived, and has been
// derived from. A scenario's link layer may deliver it again, and that copy must not count.
func (r *Run) CountOnce(id uint64) {
	if r.Packets.Has(id) {
		r.Packets.At(id).Set(packet.Counted, false)
	}
}

// DatesOfNew returns the dates of Data that a producer makes now.
func (r *Run) DatesOfNew(object int32) packet.Dates {
	d := packet.Dates{Made: r.Now}
	if r.Packets.Ages() {
		d.Period = r.PeriodOf(object)
		d.Until = r.Now + d.Period
	}
	return d
}

// Describe fills in the answer of Data that has reached a consumer.
func (r *Run) Describe(a *metrics.Answer, p *packet.Packet, consumer int32) {
	a.Request, a.Source, a.FromCache = p.Request, p.Source, p.Has(packet.FromCache)
	a.Hops, a.Cost = p.Behind.Hops, p.Cost
	a.Age, a.HasAge = r.Now-p.Made, r.Packets.Ages()
	g := r.World.Graph
	if a.Hops == 2 && g.Nodes[p.Source].Tier == model.TierDevice && g.Nodes[consumer].Tier == model.TierDevice {
		a.Cost = g.PeerCost
	}
}
