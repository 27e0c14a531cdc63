package replica

import (
	"cmp"
	"slices"

	"decider/internal/fifo"
	"decider/internal/twin/recording"
)

// consumer is ndnSIM's: it times its Interests, and retransmits one that is overdue in
// its next turn, in place of a new name. ns3-scenarios/recording/paced.hpp has the other half.
type consumer struct {
	estimator
	checks
	overdue []int32 // by sequence number

	draws                fifo.Queue[int32] // the names that retransmissions have put off
	turnsLeft, drawsLeft int64
	// A consumer rests once a turn has found nothing to send. Only a time-out wakes it, and its
	// turns are then its own, and no longer the recorded ones.
	resting, ownTurns bool
}

func (s *simulation) startConsumer(a *application) {
	a.consumer = &consumer{estimator: newEstimator(*a.Timeouts, s.clock), checks: checks{first: true}}
	if a.Pace != nil {
		a.consumer.turnsLeft, a.consumer.drawsLeft = a.Pace.Turns, a.Pace.Draws
	}
}

// recordedTurn takes a turn that the recording has.
func (s *simulation) recordedTurn(a *application, r *recording.Event) {
	c := a.consumer
	if c.ownTurns {
		return
	}
	if r.Kind == recording.Again && !a.Pace.Steady {
		s.depart(unsteady, a.node)
	}
	c.turnsLeft--
	if r.Kind == recording.Early {
		c.drawsLeft--
		s.askEarly(a, r)
		s.planTurn(a)
		return
	}
	if r.Draw != none {
		c.draws.Push(r.Draw)
	}
	s.takeTurn(a)
}

func (c *consumer) hasDraw() bool { return c.draws.Len() > 0 && c.drawsLeft != 0 }

func (s *simulation) takeTurn(a *application) {
	c := a.consumer
	s.noteTurn(c)
	switch {
	case !a.open:
		return
	case len(c.overdue) > 0:
		name := c.overdue[0]
		c.overdue = slices.Delete(c.overdue, 0, 1)
		s.ask(a, name)
	case c.hasDraw():
		c.drawsLeft--
		s.ask(a, c.draws.Pop())
	default:
		c.resting, c.ownTurns = true, true
		return
	}
	s.planTurn(a)
}

// planTurn sets the next turn, unless the recording has it, or it is beyond the end.
func (s *simulation) planTurn(a *application) {
	c := a.consumer
	if !c.ownTurns && (c.turnsLeft > 0 || !a.Pace.RanOut) {
		return
	}
	c.resting, c.ownTurns = false, true
	if !a.Pace.Regular && (len(c.overdue) > 0 || c.hasDraw()) {
		s.depart(unrecordedTurn, a.node)
	}
	s.schedule(s.now+a.Pace.Gap, a.face, &packet{kind: turn})
}

func (s *simulation) deliver(a *application, p *packet) {
	c, key := a.consumer, keyOf(p.name, 0)
	r, open := a.requests[key]
	if !open {
		return
	}
	s.answer(a, key, r.id, p)
	if r.timedSince == none {
		c.overdue = slices.DeleteFunc(c.overdue, func(name int32) bool { return name == p.name })
	}
	if !r.repeated {
		c.measure(s.now - r.asked)
	}
}

func (s *simulation) onTimeout(a *application, name int32) {
	c := a.consumer
	c.multiplier = min(2*c.multiplier, c.MostMultiplier)
	if a.Pace == nil {
		s.depart(noRetransmission, a.node)
		return
	}
	at, _ := slices.BinarySearchFunc(c.overdue, name, func(x, y int32) int {
		return cmp.Compare(s.names.all[x].Sequence, s.names.all[y].Sequence)
	})
	c.overdue = slices.Insert(c.overdue, at, name)
	if !a.Pace.Steady {
		s.depart(unsteady, a.node)
	}
	if c.ownTurns && !a.Pace.Regular {
		s.depart(unrecordedTurn, a.node)
	}
	if c.resting {
		s.planTurn(a)
	}
}
