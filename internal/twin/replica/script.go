package replica

import (
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/fault"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

// script is the recorded events, of which the present one has not been played yet.
type script struct {
	*recording.Events
	takingOver, ended bool

	// last is the one before, and lastFace its application's face or none.
	last     slot
	lastFace int32
}

// advance reads the next event. A form is not one in time, and holds at once.
func (s *simulation) advance() {
	r := s.script.Events
	for s.check(r.Next()); s.err == nil && r.Kind == recording.Formed; s.check(r.Next()) {
		form := slices.Index(s.forms, r.Form)
		if form < 0 {
			form, s.forms = len(s.forms), append(s.forms, r.Form)
		}
		s.faces[r.At].app.form = int32(form)
	}
}

// takeOver plays what a scenario reports as Decider takes it over. The Interests that were
// on their way by then come before the strategy's first timers, and those before our poll.
func (s *simulation) takeOver() {
	s.script.takingOver, s.script.lastFace = true, none
	s.current = place{scheduled: recording.Beforehand}
	for s.advance(); s.err == nil && s.script.Scheduled == recording.AtTakeover && s.script.Kind != recording.End; s.advance() {
		s.play(&s.script.Event)
	}
	for i := range s.faces {
		if d := s.faces[i].device; d != nil && d.link.Rate == 0 {
			s.check(s.script.Errorf(`face %d has had no event "link" by now`, i))
		}
	}
	s.current = place{scheduled: recording.AtTakeover}
	s.obey()
	s.schedule(pollPeriod, 0, &packet{kind: poll})
	s.script.takingOver = false
}

func isAsk(r *recording.Event) bool { return r.Kind == recording.Asked || r.Kind == recording.Again }

// slotOfRecorded places the present event among ours. An application schedules its next Interest
// as it ends its last, and we know where that was. Of any other we know only the time.
func (s *simulation) slotOfRecorded() slot {
	r := &s.script.Event
	next := slot{at: r.Time, place: place{r.Scheduled, unknownOrder}}
	if !isAsk(r) {
		return next
	}
	last, a := &s.script.last, s.faces[r.At].app
	switch {
	case s.script.lastFace == r.At && last.at == r.Time && last.scheduled == r.Scheduled && a.Pace == nil:
		next.order = last.order // one event sends several
	case a.lastOrder != 0 && a.lastAt == r.Scheduled:
		next.order = a.lastOrder
	}
	return next
}

func (s *simulation) playRecorded() {
	r := &s.script.Event
	if s.current.order == unknownOrder && s.agenda.any(r.Time, r.Scheduled, s.mayConflict) {
		s.depart(recordedTie, none)
	}
	s.play(r)
	s.obey()
	s.script.last, s.script.lastFace = slot{at: s.now, place: s.current}, none
	if isAsk(r) || r.Kind == recording.Opened {
		s.script.lastFace = r.At
		if a := s.faces[r.At].app; a != nil {
			a.lastAt, a.lastOrder = s.now, s.orders+1
		}
	}
	if !s.script.ended {
		s.advance()
	}
}

// mayConflict reports whether it can matter if an event of ours or the present recorded one is first.
func (s *simulation) mayConflict(e *event) bool {
	r := &s.script.Event
	switch e.kind {
	case check, produceLast:
		return false
	case poll:
		return r.Kind == recording.Linked || r.Kind == recording.End
	case deliver:
		return r.Kind == recording.End || ((isAsk(r) || r.Kind == recording.Closed) && r.At == e.where)
	case produce:
		// Another node's tables are not reached in this instant.
		return r.Kind == recording.End || r.Kind == recording.Roles || isAsk(r) || s.nodeOf(r) == s.faces[e.where].node
	}
	return true
}

func (s *simulation) nodeOf(r *recording.Event) int32 {
	if r.Kind < recording.Routed {
		return s.faces[r.At].node
	}
	return r.At
}

func (s *simulation) play(r *recording.Event) {
	switch r.Kind {
	case recording.Opened:
		s.open(s.faces[r.At].app)
	case recording.Closed:
		s.close(r.At)
	case recording.Asked, recording.Again, recording.Early:
		s.playAsk(s.faces[r.At].app, r)
	case recording.Produced:
		s.produceAtStart(s.faces[r.At].app, r.Name)
	case recording.Linked:
		s.faces[r.At].device.link = r.Link
	case recording.Routed:
		s.classes.add(r.Text)
		s.nodes[r.At].setRoute(r.Text, r.Faces, r.Costs)
	case recording.Strategy:
		s.classes.add(r.Text)
		s.nodes[r.At].setStrategy(r.Text, r.Class)
	case recording.Roles:
		s.scenario.Role(s.now, r.At, engine.Roles{Consumer: r.Number&1 != 0, Producer: r.Number&2 != 0})
	case recording.Serves:
		s.scenario.Serves(r.At, r.Text, r.On)
	case recording.Limit:
		s.limit(r.At, r.Number)
	case recording.Policy:
		s.nodes[r.At].fifo = r.Class == model.PolicyPriorityFIFO
		s.scenario.Policy(r.At, r.Class)
	case recording.Managed:
		s.managed(r.At, time.Duration(r.Number))
	case recording.Moved:
		s.move(r.At, r.Motion)
	case recording.Placed:
		s.place(r)
	case recording.End:
		s.script.ended = true
	}
}

func (s *simulation) open(a *application) {
	if a == nil {
		return
	}
	a.open = true
	if a.Timeouts != nil {
		s.startConsumer(a)
	}
}

func (s *simulation) close(face int32) {
	f := &s.faces[face]
	s.nodes[f.node].forgetFace(face)
	s.forgetFace(face)
	if f.app != nil {
		s.stop(f.app)
	}
}

func (s *simulation) playAsk(a *application, r *recording.Event) {
	switch {
	case !a.open:
		s.check(s.script.Errorf("face %d is not open", a.face))
	case a.Pace != nil:
		s.recordedTurn(a, r)
	case r.Kind == recording.Early:
		s.askEarly(a, r)
	case r.Kind == recording.Asked:
		s.ask(a, r.Name)
	default:
		// It would not have asked again for what it has.
		if _, waiting := a.requests[keyOf(r.Name, 0)]; waiting {
			s.ask(a, r.Name)
		}
	}
}

func (s *simulation) limit(node int32, packets int64) {
	if _, other := s.Recorded[node]; other {
		s.depart(resized, node)
		return
	}
	s.check(s.scenario.Limit(s.now, node, packets))
}

// managed follows a command to NFD's management, whose answer takes room in the store.
func (s *simulation) managed(node int32, freshness time.Duration) {
	const commandLifetime = 4 * time.Second
	s.timers.set(s.now, freshness)
	s.timers.set(s.now, commandLifetime)
	s.nodes[node].managed++
	// A full store has forgotten some, and only priority_fifo would keep them longer than Data.
	recorded, other := s.Recorded[node]
	if other && s.script.takingOver && s.nodes[node].managed == recorded && s.nodes[node].fifo &&
		s.world.Capacity[node] > recorded*s.world.Catalog.Size {
		s.depart(unseenManagement, node)
	}
	s.check(s.scenario.Managed(s.now, node, freshness))
}

func (s *simulation) move(id int32, motion [6]float64) {
	position := model.Vector{X: motion[0], Y: motion[1], Z: motion[2]}
	velocity := model.Vector{X: motion[3], Y: motion[4], Z: motion[5]}
	n := &s.nodes[id]
	if n.onRadio && (velocity != model.Vector{} || (n.position != nil && *n.position != position)) {
		s.check(fault.Inputf("%w: node %s moves and has a radio, and a twin cannot tell who would hear it", recording.ErrUnfair, s.nodeName(id)))
	}
	n.position = &position
	s.scenario.Moved(s.now, id, position, velocity)
}
