package replica

import (
	"errors"
	"maps"
	"slices"
	"time"

	"decider/internal/model"
)

// What a scenario reports and does at nodes where a strategy takes part in forwarding.

var errNoCosts = errors.New("the strategy forwards Interests, and this twin does not hold the costs of its routes; record it again")

func (s *simulation) leads(node int32) bool {
	return s.follows != nil && s.follows[node]&model.Leads != 0
}

// survey tells the core of a node's queues, and of its next hops for a name.
func (s *simulation) survey(node, name int32) {
	for _, id := range s.nodes[node].wires {
		d := s.faces[id].device
		s.forwarding.Queued(d.Link, d.queue.Len())
	}
	route := s.routeOf(node, name)
	if slices.ContainsFunc(route.hops, func(h hop) bool { return s.faces[h.face].device == nil }) {
		return
	}
	for _, h := range route.hops {
		if h.cost < 0 {
			s.check(errNoCosts)
		}
		for _, link := range s.faces[h.face].device.links() {
			s.forwarding.NextHop(link, h.cost)
		}
	}
}

// links returns the core's face for a wire, or on a shared medium one for each that it has heard.
func (d *device) links() []int32 {
	if d.Link >= 0 {
		return []int32{d.Link}
	}
	return slices.Sorted(maps.Values(d.heard))
}

// report tells the core of an Interest's look-up, and returns its tag and any steer for it.
func (s *simulation) report(entry *pending, link int32, p *packet, lookup model.Lookup) (model.Tag, *model.Action) {
	if s.leads(entry.node) {
		s.survey(entry.node, entry.name)
	}
	earlier := len(s.out.Orders)
	tag := s.core.Interest(s.now, entry.node, link, s.names.all[p.name].object, p.tag, lookup)
	return tag, s.steerSince(earlier)
}

func (s *simulation) steerSince(earlier int) *model.Action {
	if len(s.out.Orders) == earlier || s.out.Orders[earlier].Kind != model.Steer {
		return nil
	}
	return &s.out.Orders[earlier]
}

// know makes the entry the one that the core means by its name.
func (s *simulation) know(entry *pending) {
	entry.known = true
	for other := s.entriesFor(entry.node, entry.name); other != nil; other = other.next {
		other.meant = other == entry
	}
}

// meant returns the entry that an action is for, or nil if no Interest waits on it.
func (s *simulation) meant(node, name int32) *pending {
	for entry := s.entriesFor(node, name); entry != nil; entry = entry.next {
		if entry.meant && len(entry.in) > 0 {
			s.relyOn(entry)
			return entry
		}
	}
	return nil
}

func (s *simulation) reportSent(entry *pending, link int32, lifetime time.Duration) {
	if entry.known && link >= 0 && s.leads(entry.node) {
		s.forwarding.Sent(s.now, entry.node, link, s.objectOf(entry.name), lifetime)
	}
}

func (s *simulation) reportSatisfied(matches []*pending, link int32) {
	for _, entry := range matches {
		if entry.known && s.leads(entry.node) {
			s.forwarding.Satisfied(s.now, entry.node, link, s.objectOf(entry.name))
		}
	}
}

// takesNack reports a Nack, and whether the strategy has chosen something in its place.
func (s *simulation) takesNack(entry *pending, ingress int32, reason kind) bool {
	link := s.faces[ingress].device.Link
	if !entry.known || link < 0 || !s.leads(entry.node) {
		return false
	}
	s.survey(entry.node, entry.name)
	earlier := len(s.out.Orders)
	s.forwarding.Nacked(s.now, entry.node, link, s.objectOf(entry.name), model.NackReason(reason-congestionNack))
	return s.steerSince(earlier) != nil
}

// recordOf returns the in-record that an action's Back means, or nil.
func (s *simulation) recordOf(entry *pending, back int32) *inRecord {
	if back >= 0 {
		return entry.inFrom(s.near(back))
	}
	var last *inRecord
	for i := range entry.in {
		r := &entry.in[i]
		if back == model.AppFace && s.faces[r.face].device == nil && (last == nil || r.renewed >= last.renewed) {
			last = r
		}
	}
	return last
}

func (s *simulation) forwardChosen(a *model.Action) {
	entry := s.meant(a.Node, s.names.byObject[a.Object])
	if entry == nil {
		return
	}
	from := s.recordOf(entry, a.Back)
	if from == nil {
		from = s.newestOf(entry)
	}
	from.interest.tag = a.Tag
	p := from.interest
	if a.Face == model.UsualFace {
		s.forward(entry, from.face, &p)
		return
	}
	egress := s.near(a.Face)
	p.to = s.far(a.Face)
	// An earlier Nack would stay on the record.
	entry.forgetOut(egress)
	if s.sendInterest(entry, egress, &p) != nil && s.faces[egress].device.Link < 0 {
		s.reportSent(entry, a.Face, s.forms[p.form].Lifetime)
	}
}

func (s *simulation) discard(a *model.Action) {
	entry := s.meant(a.Node, s.names.byObject[a.Object])
	if entry == nil {
		return
	}
	var faces []int32
	for i := range entry.in {
		if a.Back == model.NoFace || &entry.in[i] == s.recordOf(entry, a.Back) {
			faces = append(faces, entry.in[i].face)
		}
	}
	slices.SortFunc(faces, func(x, y int32) int { return int(s.faces[x].nfdID - s.faces[y].nfdID) })
	for _, face := range faces {
		if a.Kind == model.Nack {
			s.nackDownstream(entry, face, congestionNack)
		}
		entry.forgetIn(face)
	}
	if len(entry.in) == 0 {
		s.expireAfter(entry, 0)
	}
}

func (s *simulation) recall(node int32, order *packet) {
	if s.meant(node, order.name) != nil {
		s.survey(node, order.name)
		s.forwarding.Recalled(s.now, node, s.objectOf(order.name), order.tag)
	}
}
