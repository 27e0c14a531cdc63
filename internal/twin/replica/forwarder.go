package replica

import (
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

// The pipelines here are NFD's, by the same names, and tell the core what a scenario
// would. ingress is one of the twin's faces, and link the same as the core numbers it.

func (s *simulation) onInterest(ingress, link int32, p *packet) {
	node := s.faces[ingress].node
	if p.tag.Kind() != model.Steered {
		s.want(p.name)
	}
	if p.hopLimit == 0 {
		return
	}
	if p.hopLimit > 0 {
		p.hopLimit--
	}
	entry, pointToPoint := s.find(node, p), s.faces[ingress].pointToPoint()
	if s.isDead(node, p.nonce) || (entry != nil && entry.loops(ingress, p.nonce, pointToPoint)) {
		if entry != nil {
			s.relyOn(entry)
		}
		s.sendNack(ingress, *p, duplicateNack)
		return
	}
	if entry == nil {
		entry = s.pit.insert(node, p.name, s.forms[p.form].Selectors)
	}
	if s.routeOf(node, p.name).strategy != bestRoute {
		s.departForStrategy(node, p.name)
	}
	switch {
	case len(entry.in) > 0:
		s.onMiss(entry, ingress, link, p, model.Joined)
	case s.storeAnswers(entry):
		s.onHit(entry, ingress, link, p)
	default:
		s.onMiss(entry, ingress, link, p, model.Miss)
	}
}

func (s *simulation) storeAnswers(entry *pending) bool {
	name := &s.names.all[entry.name]
	held := model.Copy{Node: entry.node, Object: name.object}
	if entry.selectors&recording.MustBeFresh == 0 {
		return s.held.Has(held.Node, held.Object)
	}
	return name.data.Freshness > 0 && s.core.HoldsFresh(s.now, held)
}

func (s *simulation) onHit(entry *pending, ingress, link int32, p *packet) {
	name := &s.names.all[p.name]
	answer := packet{name: p.name, kind: data, to: anyFace, tags: s.tagsOfCopy(entry.node, p.name)}
	tag, refusal := s.report(entry, link, p, model.Hit)
	if refusal != nil {
		p.tag = tag
		s.relyOn(entry)
		s.goOn(entry, ingress, p, refusal)
		return
	}
	answer.tag = tag
	entry.satisfied, entry.freshness = true, name.data.Freshness
	s.expireAfter(entry, 0)
	s.sendData(ingress, &answer, int(entry.selectors))
}

func (s *simulation) onMiss(entry *pending, ingress, link int32, p *packet, lookup model.Lookup) {
	s.relyOn(entry)
	tag, steer := s.report(entry, link, p, lookup)
	p.tag = tag
	s.goOn(entry, ingress, p, steer)
}

// goOn records an Interest that the store does not answer, and sends it on.
func (s *simulation) goOn(entry *pending, ingress int32, p *packet, steer *model.Action) {
	s.recordIn(entry, ingress, p)
	if s.leads(entry.node) {
		s.know(entry)
	}
	if steer == nil || steer.Face == model.UsualFace {
		s.forward(entry, ingress, p)
		return
	}
	for other := s.entriesFor(entry.node, p.name); other != nil; other = other.next {
		other.steered = other == entry
	}
	if steer.Face >= 0 {
		p.tag, p.to = steer.Tag, s.far(steer.Face)
		s.sendInterest(entry, s.near(steer.Face), p)
	}
}

func (s *simulation) expiryOf(p *packet) time.Duration {
	return s.now + min(s.forms[p.form].Lifetime, longestLifetime)
}

func (s *simulation) recordIn(entry *pending, ingress int32, p *packet) {
	record := inRecord{ingress, s.now, s.expiryOf(p), *p}
	if earlier := entry.inFrom(ingress); earlier != nil {
		*earlier = record
	} else {
		entry.in = append(entry.in, record)
	}
	last := record.expiry
	for i := range entry.in {
		last = max(last, entry.in[i].expiry)
	}
	s.expireAfter(entry, last-s.now)
}

// onData takes Data from a link, or from an application if link is model.AppFace.
func (s *simulation) onData(ingress, link int32, p *packet) {
	f := &s.faces[ingress]
	matches := s.matchesOf(f.node, p.name)
	pushed := p.tag.Kind() == model.Pushed
	if pushed && slices.ContainsFunc(matches, wantsFresh) && s.core.ArrivesStale(s.now, p.tag) {
		matches = nil
	}
	if link == model.AppFace {
		p.tag = tagOfWaiting(matches)
	}
	s.reportSatisfied(matches, link)
	switch {
	case len(matches) > 0:
		s.offer(f.node, link, p, engine.Arrival{Requested: true})
		s.satisfy(matches, ingress, p)
	case pushed:
		s.offer(f.node, link, p, engine.Arrival{})
	case f.device != nil && f.device.Link < 0 && s.nodes[f.node].overhears:
		s.offer(f.node, link, p, engine.Arrival{Unsolicited: true, Overheard: true})
	}
}

func wantsFresh(entry *pending) bool { return entry.selectors&recording.MustBeFresh != 0 }

// matchesOf returns the entries that Data satisfies, valid until the next call.
func (s *simulation) matchesOf(node, name int32) []*pending {
	s.matches = s.matches[:0]
	for entry := s.entriesFor(node, name); entry != nil; entry = entry.next {
		if !wantsFresh(entry) || s.names.all[name].data.Freshness > 0 {
			s.relyOn(entry)
			s.matches = append(s.matches, entry)
		}
	}
	return s.matches
}

// An application's Data goes on with the fields of the first Interest that waits for it.
func tagOfWaiting(matches []*pending) model.Tag {
	for _, entry := range matches {
		if len(entry.in) > 0 {
			return entry.in[0].interest.tag
		}
	}
	return 0
}

func (s *simulation) satisfy(matches []*pending, ingress int32, p *packet) {
	s.downstreams = s.downstreams[:0]
	for _, entry := range matches {
		for i := range entry.in {
			if r := &entry.in[i]; r.expiry > s.now && !slices.Contains(s.downstreams, r.face) {
				s.downstreams = append(s.downstreams, r.face)
			}
		}
		s.expireAfter(entry, 0)
		entry.satisfied = true
		// NFD decides on this one nonce before it has read the Data's FreshnessPeriod.
		if r := entry.outTo(ingress); r != nil && entry.needsDeadNonces() {
			s.bury(entry.node, r.nonce, s.now)
		}
		entry.freshness = s.names.all[p.name].data.Freshness
		for _, face := range s.downstreams {
			entry.forgetIn(face)
		}
		entry.forgetOut(ingress)
	}
	if len(s.downstreams) > 1 {
		slices.Sort(s.downstreams)
	}
	for _, face := range s.downstreams {
		if face != ingress || s.faces[face].adHoc() {
			s.sendData(face, p, anySelectors)
		}
	}
}

func (s *simulation) onNack(ingress int32, p *packet) {
	node := s.faces[ingress].node
	entry := s.find(node, p)
	if entry == nil || !s.faces[ingress].pointToPoint() {
		return
	}
	r := entry.outTo(ingress)
	if r == nil || r.nonce != p.nonce {
		return
	}
	s.relyOn(entry)
	// NFD sends one Nack to several faces in the order of a hash table.
	if entry.nackedAt == s.now {
		s.depart(nackTie, node)
	}
	entry.nackedAt = s.now
	if s.takesNack(entry, ingress, p.kind) {
		entry.forgetOut(ingress)
		return
	}
	r.nack = p.kind
	if !entry.awaits(s.now) {
		s.expireAfter(entry, 0)
	}
	if s.routeOf(node, p.name).strategy != multicast {
		s.passNack(entry)
	}
}

// sendInterest returns nil if the Interest's hop limit keeps it in the node.
func (s *simulation) sendInterest(entry *pending, egress int32, p *packet) *outRecord {
	f := &s.faces[egress]
	if p.hopLimit == 0 && f.device != nil {
		return nil
	}
	r := entry.outTo(egress)
	if r == nil {
		entry.out = append(entry.out, outRecord{face: egress})
		r = &entry.out[len(entry.out)-1]
	}
	r.nonce, r.renewed, r.expiry = p.nonce, s.now, s.expiryOf(p)
	if f.device != nil {
		s.transmit(egress, p)
		s.reportSent(entry, f.device.Link, s.forms[p.form].Lifetime)
	} else {
		s.askProducer(egress, p.name)
	}
	return r
}

// anySelectors says that Data is for all of an application's Interests that it matches. After
// a hit it is only for the one that hit.
const anySelectors = -1

func (s *simulation) sendData(egress int32, p *packet, selectors int) {
	switch f := &s.faces[egress]; {
	case f.device != nil:
		s.transmit(egress, p)
	case f.app != nil:
		s.handData(f.app, p, selectors)
	}
}

func (s *simulation) sendNack(egress int32, refused packet, reason kind) {
	switch f := &s.faces[egress]; {
	case !f.pointToPoint():
	case f.device != nil:
		refused.kind, refused.tag, refused.tags, refused.to = reason, 0, 0, anyFace
		s.transmit(egress, &refused)
	case f.app != nil:
		s.handNack(f.app, &refused)
	}
}
