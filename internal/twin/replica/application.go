package replica

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

// application is what is at the far end of a local face. It ends its requests as
// ns3-scenarios/scenario/requests.cpp does.
type application struct {
	recording.Application
	face, node int32
	open       bool
	form       int32
	requests   map[requestKey]request
	byPrefix   bool      // it has asked by a prefix
	consumer   *consumer // nil but for ndnSIM's own
	owed       []int32   // the names that it has been asked for at time 0, and not answered

	// Its next recorded event is scheduled at the end of its last, which was then.
	lastAt    time.Duration
	lastOrder uint64
}

// requestKey is a name and selectors. ndnSIM's consumers tell their requests by the name alone.
type requestKey uint64

func keyOf(name int32, selectors uint8) requestKey {
	return requestKey(name)<<8 | requestKey(selectors)
}

type request struct {
	id                  model.Tag
	firstExpiry, expiry time.Duration

	// These are for ndnSIM's consumers.
	asked, timedSince time.Duration // timedSince is none while it waits for a turn
	repeated          bool
}

func (s *simulation) keyAt(a *application, p *packet) requestKey {
	if a.consumer != nil {
		return keyOf(p.name, 0)
	}
	return keyOf(p.name, s.forms[p.form].Selectors)
}

// ask sends an Interest of the application's.
func (s *simulation) ask(a *application, name int32) {
	p := s.newInterest(name, a.form)
	p.tag = s.openRequest(a, &p, false)
	s.onInterest(a.face, model.AppFace, &p)
	s.obey()
}

// askEarly follows an Interest that had gone through its node before the strategy started.
func (s *simulation) askEarly(a *application, r *recording.Event) {
	p := s.newInterest(r.Name, a.form)
	p.tag = s.openRequest(a, &p, true)
	held, lookup := model.Copy{Node: a.node, Object: s.objectOf(r.Name)}, model.Miss
	if r.Fate == recording.Hit && s.core.Holds(held) {
		lookup = model.Hit
	}
	p.tag = s.core.Interest(s.now, a.node, model.AppFace, held.Object, p.tag, lookup)
	switch r.Fate {
	case recording.Refused:
		s.handNack(a, &p)
	case recording.Hit:
		if lookup == model.Miss {
			p.tag = s.earlyData[p.name] // NFD had stored what the strategy has now refused
		}
		s.handData(a, &p, int(s.forms[p.form].Selectors))
	default:
		s.pendEarly(a, &p, r.Faces)
	}
}

func (s *simulation) pendEarly(a *application, p *packet, upstreams []int32) {
	if p.hopLimit > 0 {
		p.hopLimit--
	}
	entry := s.find(a.node, p)
	if entry == nil {
		entry = s.pit.insert(a.node, p.name, s.forms[p.form].Selectors)
	}
	s.recordIn(entry, a.face, p)
	for _, egress := range upstreams {
		s.sendInterest(entry, egress, p)
	}
}

func (s *simulation) newInterest(name, form int32) packet {
	s.nonce++
	return packet{name: name, form: form, nonce: s.nonce, hopLimit: s.forms[form].HopLimit, to: anyFace}
}

// openRequest tells the core of a request or a retransmission, and returns the Interest's tag.
func (s *simulation) openRequest(a *application, p *packet, early bool) model.Tag {
	object, form, key := s.want(p.name), &s.forms[p.form], s.keyAt(a, p)
	byPrefix := form.Selectors&recording.CanBePrefix != 0
	a.byPrefix = a.byPrefix || byPrefix
	if byPrefix && s.names.hasLonger(p.name) {
		s.depart(longerName, a.node)
	}
	r, again := a.requests[key]
	if again && a.consumer == nil && s.now >= r.expiry {
		s.giveUp(a, key, true)
		again = false
	}
	tag := model.NewTag(s.core.NextID(), model.Plain)
	if again {
		s.check(s.scenario.AskedAgain(s.now, a.node, r.id, form.Lifetime))
		r.repeated = true
	} else {
		s.scenario.Asked(s.now, a.node, object, engine.Ask{Lifetime: form.Lifetime, Inexact: byPrefix && a.consumer == nil, Sent: early})
		r = request{id: tag, firstExpiry: s.now + form.Lifetime, asked: s.now, timedSince: none}
	}
	r.expiry = s.now + form.Lifetime
	if a.consumer != nil && r.timedSince == none {
		r.timedSince = s.now
		s.timeInterest(a, p.name)
	}
	a.requests[key] = r
	return tag
}

func (s *simulation) handData(a *application, p *packet, only int) {
	if a.consumer != nil {
		s.schedule(s.now, a.face, &packet{kind: deliver, name: p.name, tag: p.tag})
		return
	}
	for _, selectors := range [...]uint8{0, recording.MustBeFresh, recording.CanBePrefix, recording.CanBePrefix | recording.MustBeFresh} {
		key := keyOf(p.name, selectors)
		matches := int(selectors) == only
		if only == anySelectors {
			matches = selectors&recording.MustBeFresh == 0 || s.names.all[p.name].data.Freshness > 0
		}
		r, open := a.requests[key]
		switch {
		case open && s.now >= r.expiry:
			s.giveUp(a, key, true)
		case open && matches:
			s.answer(a, key, r.id, p)
		}
	}
	if a.byPrefix {
		s.giveUpLapsedPrefixes(a)
	}
}

// A scenario holds each Data against all requests by a prefix, and so notices those that have lapsed.
func (s *simulation) giveUpLapsedPrefixes(a *application) {
	for _, key := range slices.Sorted(maps.Keys(a.requests)) {
		if key&recording.CanBePrefix != 0 && s.now >= a.requests[key].expiry {
			s.giveUp(a, key, true)
		}
	}
}

// handNack ends a request, but for ndnSIM's consumers, which wait for their timer.
func (s *simulation) handNack(a *application, refused *packet) {
	key := s.keyAt(a, refused)
	if _, open := a.requests[key]; open && a.consumer == nil {
		s.giveUp(a, key, true)
	}
}

func (s *simulation) answer(a *application, key requestKey, id model.Tag, p *packet) {
	s.check(s.scenario.Answered(s.now, a.node, s.names.all[p.name].object, p.tag, id))
	delete(a.requests, key)
}

func (s *simulation) giveUp(a *application, key requestKey, counted bool) {
	s.check(s.scenario.Unanswered(s.now, a.requests[key].id, counted))
	delete(a.requests, key)
}

// stop ends the open requests. One that has not had a lifetime has neither been answered nor timed out.
func (s *simulation) stop(a *application) {
	a.open = false
	byAge := func(x, y requestKey) int { return cmp.Compare(a.requests[x].id, a.requests[y].id) }
	for _, key := range slices.SortedFunc(maps.Keys(a.requests), byAge) {
		r := a.requests[key]
		s.giveUp(a, key, s.now >= min(r.firstExpiry, r.expiry))
	}
}
