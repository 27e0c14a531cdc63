package decisions_test

import (
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// earlyBird sets a timer for time 0, and counts the requests that came before it.
type earlyBird struct {
	always
	requests int
	again    bool
}

func (s *earlyBird) Start(net *decisions.Network) error {
	net.Schedule(net.Nodes()[1], 0, 0)
	return nil
}

func (s *earlyBird) OnRequest(*decisions.Node, decisions.Object) { s.requests++ }

func (s *earlyBird) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) {
	net := n.Network()
	net.Counter("fired").Add(1)
	net.Counter("late").Add(s.requests + int(net.Now()/time.Nanosecond))
	if s.again {
		act.Schedule(0, 0)
	}
}

func TestATimerForTimeZeroComesBeforeTheFirstRequest(t *testing.T) {
	o := strategytest.Run(t, specOf(&earlyBird{}), nil, path("c:0@0s"))
	o.Want("fired", 1)
	o.Want("late", 0)

	wantError(t, &earlyBird{again: true}, path("c:0"), "it must be in the future")
}
