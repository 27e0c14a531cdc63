package replica

import (
	"fmt"

	"decider/internal/model"
)

// ownForm is the form of a strategy's notices and fetches.
const ownForm = 0

// obey carries out what the core has decided. Removals come last, since a push may need the copy.
func (s *simulation) obey() {
	if len(s.out.Orders)+len(s.out.Removed) == 0 {
		return
	}
	// An Interest that an order sends may add a timer to the list.
	for i := 0; i < len(s.out.Orders); i++ {
		s.carryOut(&s.out.Orders[i])
	}
	for _, removed := range s.out.Removed {
		// It may have been removed and admitted again.
		if !s.held.Has(removed.Node, removed.Object) {
			s.copies.Delete(removed.Node, s.names.byObject[removed.Object])
		}
	}
	s.out.Orders, s.out.Removed = s.out.Orders[:0], s.out.Removed[:0]
}

func (s *simulation) carryOut(a *model.Action) {
	switch a.Kind {
	case model.Steer: // the pipeline has seen to it
	case model.SetWaits:
		// Every event is answered at once, so only what is followed matters.
		if s.follows != nil {
			s.follows[a.Node] = model.Follows(a.Object)
		}
	case model.Forward:
		s.forwardChosen(a)
	case model.Discard, model.Nack:
		s.discard(a)
	case model.Recall:
		s.schedule(a.At, a.Node, &packet{kind: recall, name: s.names.byObject[a.Object], tag: a.Tag})
	case model.Release:
		s.release(a)
	case model.Send:
		s.send(a)
	case model.Fetch:
		s.schedule(s.now, a.Node, &packet{kind: fetch, name: s.names.byObject[a.Object], tag: a.Tag})
	case model.Wake:
		s.schedule(a.At, 0, &packet{kind: wake, tag: a.Tag})
	case model.ResetCounts:
		clear(s.counts)
	case model.Store:
		if s.core.Holds(model.Copy{Node: a.Node, Object: a.Object}) {
			s.keep(a.Node, s.names.byObject[a.Object], 0)
		}
	case model.Supply:
		s.schedule(s.now, a.Node, &packet{kind: supply, name: s.names.byObject[a.Object], tag: a.Tag})
	default:
		s.check(fmt.Errorf("a twin cannot carry out an action of kind %d", a.Kind))
	}
}

func (s *simulation) send(a *model.Action) {
	name := s.names.byObject[a.Object]
	p := packet{tag: a.Tag, name: name, form: ownForm, to: s.far(a.Face)}
	if a.Tag.Kind() != model.Notice {
		if !s.names.all[name].made {
			s.check(fmt.Errorf("node %s at %.12g s: the strategy pushed %s, which no application has produced yet",
				s.nodeName(a.Node), s.now.Seconds(), s.names.all[name].URI))
		}
		p.kind, p.tags = data, s.tagsOfCopy(a.Node, name)
	}
	s.transmit(s.near(a.Face), &p)
}

// release forgets a steered Interest that found nothing, and forwards whatever still waits on its entry.
func (s *simulation) release(a *model.Action) {
	entry := s.entriesFor(a.Node, s.names.byObject[a.Object])
	for entry != nil && !entry.steered {
		entry = entry.next
	}
	if entry == nil {
		return
	}
	entry.steered = false
	if len(entry.in) == 0 {
		return
	}
	s.relyOn(entry)
	if a.Face >= 0 {
		entry.forgetOut(s.near(a.Face))
	}
	if a.Back >= 0 {
		entry.forgetIn(s.near(a.Back))
	}
	if entry.awaits(s.now) {
		return
	}
	if len(entry.in) == 0 {
		s.pit.erase(entry)
		return
	}
	newest := s.newestOf(entry)
	newest.interest.tag = a.Tag
	p := newest.interest
	s.forward(entry, newest.face, &p)
}

// newestOf returns the in-record that lasts longest. There must be one.
func (s *simulation) newestOf(entry *pending) *inRecord {
	newest := &entry.in[0]
	for i := range entry.in {
		r := &entry.in[i]
		if r.expiry > newest.expiry || (r.expiry == newest.expiry && s.faces[r.face].nfdID < s.faces[newest.face].nfdID) {
			newest = r
		}
	}
	return newest
}

func (s *simulation) fetch(node int32, order *packet) {
	for entry := s.entriesFor(node, order.name); entry != nil; entry = entry.next {
		if len(entry.in) > 0 {
			s.relyOn(entry)
			return
		}
	}
	p := s.newInterest(order.name, ownForm)
	p.tag = order.tag
	s.onInterest(s.ownFace(node), model.AppFace, &p)
}

// ownFace returns the node's face for what strategies do, which has no application.
func (s *simulation) ownFace(node int32) int32 { return int32(len(s.faces)-len(s.nodes)) + node }

// supply hands a node the Data of a request that the core has carried by way of a chosen node.
func (s *simulation) supply(node int32, p *packet) {
	matches := s.matchesOf(node, p.name)
	answer := packet{kind: data, name: p.name, to: anyFace}
	answer.tag, _ = s.core.Data(s.now, node, model.AppFace, s.objectOf(p.name), p.tag, len(matches) > 0)
	s.satisfy(matches, s.ownFace(node), &answer)
}
