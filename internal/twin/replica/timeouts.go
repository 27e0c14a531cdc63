package replica

import (
	"math"
	"time"

	"decider/internal/fifo"
	"decider/internal/twin/recording"
)

// checks are a consumer's looks for overdue Interests, one in each of its periods. Most find
// nothing, so we make only those that may, in the places that they would have had.
type checks struct {
	timed   fifo.Queue[timed] // in the order of their times; some have ended since
	planned bool
	// first says whether the check came before the consumer's last turn, at lastTurn, if both
	// fell on one instant. Each sets its next, so turns of the same period keep that order.
	first    bool
	lastTurn time.Duration
}

type timed struct {
	name  int32
	since time.Duration
}

// scheduledFor returns when the check at this time is scheduled: at the one before, or as the consumer is made.
func (c *consumer) scheduledFor(at time.Duration) time.Duration {
	if at <= c.CheckPeriod {
		return recording.Beforehand
	}
	return at - c.CheckPeriod
}

func (s *simulation) noteTurn(c *consumer) {
	if scheduled := c.scheduledFor(s.now); s.current.scheduled != scheduled {
		c.first = s.current.scheduled > scheduled
	}
	c.lastTurn = s.now
}

// timeInterest starts the clock of an Interest.
func (s *simulation) timeInterest(a *application, name int32) {
	a.consumer.timed.Push(timed{name, s.now})
	if !a.consumer.planned {
		s.planCheck(a)
	}
}

// planCheck sets the first check at which the oldest Interest can be overdue.
func (s *simulation) planCheck(a *application) {
	c := a.consumer
	earliest := max(c.timed.Front().since+c.shortest, s.now+1)
	periods := max(earliest-c.FirstCheck+c.CheckPeriod-1, 0) / c.CheckPeriod
	at := c.FirstCheck + periods*c.CheckPeriod
	c.planned = true
	s.agenda.add(at, place{scheduled: c.scheduledFor(at)}, a.face, &packet{kind: check})
}

func (s *simulation) checkTimeouts(a *application) {
	c := a.consumer
	if s.current.order == 0 && !c.first && c.lastTurn == s.current.scheduled {
		s.agenda.add(s.now, place{s.current.scheduled, math.MaxUint64}, a.face, &packet{kind: check})
		return
	}
	c.planned = false
	timeout := time.Duration(none)
	for ; c.timed.Len() > 0; c.timed.Pop() {
		oldest := *c.timed.Front()
		key := keyOf(oldest.name, 0)
		r, open := a.requests[key]
		if !open || r.timedSince != oldest.since {
			continue
		}
		if timeout == none {
			timeout = c.timeout()
		}
		if s.now < oldest.since+timeout {
			s.planCheck(a)
			return
		}
		r.timedSince, r.repeated = none, true
		a.requests[key] = r
		s.onTimeout(a, oldest.name)
	}
}
