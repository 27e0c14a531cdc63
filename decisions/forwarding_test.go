package decisions_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// scripted forwards as a test tells it to, and notes what it hears.
type scripted struct {
	forward func(n *decisions.Node, i *decisions.Interest, f *decisions.Forwarding)
	onNack  func(n *decisions.Node, f *decisions.Forwarding)
	refuse  string // the node whose store does not answer
	fetches bool   // what has timed out
	heard   []string
}

func (s *scripted) spec() decisions.Spec {
	return decisions.Spec{Name: "scripted", New: func() decisions.Strategy { return s }}
}

func (s *scripted) note(n *decisions.Node, format string, args ...any) {
	s.heard = append(s.heard, n.Name()+" "+fmt.Sprintf(format, args...))
}

func (s *scripted) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (s *scripted) Serve(n *decisions.Node, _ *decisions.Interest) bool { return n.Name() != s.refuse }

func (s *scripted) Forward(n *decisions.Node, i *decisions.Interest, f *decisions.Forwarding) {
	if s.forward != nil {
		s.forward(n, i, f)
	}
}

func (s *scripted) OnNack(n *decisions.Node, _ *decisions.Interest, nack decisions.Nack, f *decisions.Forwarding) {
	s.note(n, "nack %d from %s", nack.Reason, nack.From.Name())
	if s.onNack != nil {
		s.onNack(n, f)
	}
}

func (s *scripted) OnTimeout(n, neighbour *decisions.Node, o decisions.Object, act *decisions.Actions) {
	s.note(n, "timeout of %s at %v", neighbour.Name(), n.Network().Now().Round(time.Millisecond))
	if s.fetches {
		act.Fetch(o)
	}
}

func (s *scripted) OnData(n *decisions.Node, d *decisions.Data) {
	if d.From != nil {
		s.note(n, "data from %s in %v", d.From.Name(), d.RoundTrip.Round(time.Millisecond))
	}
}

// at has the choice made at one node alone.
func at(name string, choose func(n *decisions.Node, f *decisions.Forwarding)) *scripted {
	return &scripted{forward: func(n *decisions.Node, _ *decisions.Interest, f *decisions.Forwarding) {
		if n.Name() == name {
			choose(n, f)
		}
	}}
}

func neighbour(n *decisions.Node, name string) *decisions.Node {
	return n.Neighbours()[slices.IndexFunc(n.Neighbours(), func(m *decisions.Node) bool { return m.Name() == name })]
}

func (s *scripted) wantHeard(t *testing.T, want ...string) {
	t.Helper()
	if !slices.Equal(s.heard, want) {
		t.Errorf("heard %q, want %q", s.heard, want)
	}
}

// p - a - - - r - c
//
//	\         / \
//	 x - - - b   d
const twoWays = "p-a-r-c p-x-b-r r-d"

func play(t *testing.T, s *scripted, requests string) *strategytest.Outcome {
	t.Helper()
	return strategytest.Run(t, s.spec(), nil, strategytest.Scenario{Links: twoWays, Requests: requests})
}

func TestNextHopsHaveTheirCostsAndLeadAway(t *testing.T) {
	var hops []string
	play(t, &scripted{forward: func(n *decisions.Node, _ *decisions.Interest, f *decisions.Forwarding) {
		for _, hop := range f.NextHops() {
			hops = append(hops, fmt.Sprint(n.Name(), ">", hop.Node.Name(), hop.Cost))
		}
	}}, "c:0")
	if got, want := strings.Join(hops, " "), "c>r3 r>a2 r>b3 a>p1"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnInterestTakesTheChosenLink(t *testing.T) {
	s := at("r", func(n *decisions.Node, f *decisions.Forwarding) { f.SendTo(neighbour(n, "b")) })
	o := play(t, s, "c:0")
	o.Want("hops", 4)
	o.Want("nack_packets", 0)
	s.wantHeard(t, "x data from p in 2ms", "b data from x in 4ms", "r data from b in 6ms", "c data from r in 8ms")
}

func TestTheFirstOfSeveralAnswers(t *testing.T) {
	o := play(t, at("r", func(n *decisions.Node, f *decisions.Forwarding) { f.SendTo(neighbour(n, "b"), neighbour(n, "a")) }), "c:0")
	o.WantDecisions("forward", "r forward 0 b", "r forward 0 a")
	o.Want("hops", 3)
	o.Want("interest_packets", 6)
}

func TestInterestsJoinAHeldOne(t *testing.T) {
	var waits []time.Duration
	o := play(t, at("r", func(_ *decisions.Node, f *decisions.Forwarding) {
		waits = append(waits, f.Waited())
		if f.Waited() == 0 {
			f.Hold(100 * time.Millisecond)
		}
	}), "c:0@1s d:0@1.05s")
	if want := []time.Duration{0, 100 * time.Millisecond}; !slices.Equal(waits, want) {
		t.Errorf("was asked after %v, want %v", waits, want)
	}
	o.Want("interest_packets", 4)
	if delay := o.Metric("delay_ms"); delay < (106+56)/2 || delay > 81.1 {
		t.Errorf("the mean delay is %v ms, want that of 106 and 56", delay)
	}
}

func TestAHoldMayOutlastItsFirstInterest(t *testing.T) {
	o := play(t, at("r", func(_ *decisions.Node, f *decisions.Forwarding) {
		if f.Waited() == 0 {
			f.Hold(2500 * time.Millisecond)
		}
	}), "c:0 d:0")
	o.Want("timeouts", 0)
	o.WantDecisions("hold", "r hold 0")
}

func TestAJoinIsAskedAboutOnlyAsARetransmission(t *testing.T) {
	for gap, want := range map[string]int{"1.002s": 1, "1.5s": 2} {
		asked := 0
		strategytest.Run(t, at("r", func(n *decisions.Node, f *decisions.Forwarding) {
			if n.Network().Now() < 2*time.Second {
				asked++
			}
			f.SendTo(neighbour(n, "b"))
		}).spec(), nil, strategytest.Scenario{Links: twoWays, Requests: "c:0@1s d:0@" + gap, Outages: []strategytest.Outage{{Of: "x"}}})
		if asked != want {
			t.Errorf("with a join at %s Forward was asked %d times, want %d", gap, asked, want)
		}
	}
}

func TestADropIsHeardAsATimeout(t *testing.T) {
	s := at("r", func(n *decisions.Node, f *decisions.Forwarding) {
		if n.Network().Now() < 2*time.Second {
			f.Drop()
		}
	})
	o := play(t, s, "c:0")
	o.Want("retransmissions", 1)
	o.Want("nack_packets", 0)
	s.wantHeard(t, "c timeout of r at 3s", "a data from p in 2ms", "r data from a in 4ms", "c data from r in 6ms")

	// The entry has gone by then, as it has in NFD, so a fetch goes out.
	s.fetches = true
	play(t, s, "c:0").Want("prefetches", 1)
}

func TestANackTravelsBackUnlessANodeTriesElsewhere(t *testing.T) {
	refuse := func(_ *decisions.Node, f *decisions.Forwarding) { f.Nack() }
	s := at("a", refuse)
	play(t, s, "c:0").Want("timeouts", 1)
	s.wantHeard(t, slices.Repeat([]string{"r nack 0 from a", "c nack 0 from r"}, 4)...)

	s = at("a", refuse)
	s.onNack = func(_ *decisions.Node, f *decisions.Forwarding) {
		for _, hop := range f.NextHops() {
			if !f.Tried(hop.Node) {
				f.SendTo(hop.Node)
			}
		}
	}
	o := play(t, s, "c:0")
	o.Want("retransmissions", 0)
	o.Want("nack_packets", 1)
	o.Want("hops", 4)
}

func TestARefusedHitGoesOn(t *testing.T) {
	o := strategytest.Run(t, (&scripted{refuse: "r"}).spec(), nil,
		strategytest.Scenario{Links: twoWays, Requests: "c:0 d:0", Stores: map[string]int64{"r": 1, "a": 1}})
	o.WantDecisions("decline", "r decline 0")
	o.WantDecisions("hit", "a hit 0")
}

func TestQueuesAndPendingInterestsAreThoseOfTheMoment(t *testing.T) {
	var seen []string
	play(t, at("c", func(n *decisions.Node, f *decisions.Forwarding) {
		r := neighbour(n, "r")
		seen = append(seen, fmt.Sprint(f.Queue(r), "/", f.Pending(r)))
	}), "c:0@1s c:1@1s c:2@1s c:3@1.001s c:4@2s")
	// The first Interest is on the wire, and in no queue.
	if want := []string{"0/0", "0/1", "1/2", "0/3", "0/0"}; !slices.Equal(seen, want) {
		t.Errorf("saw %v, want %v", seen, want)
	}
}

func TestIllegalForwardingEndsTheRun(t *testing.T) {
	for want, choose := range map[string]func(*decisions.Node, *decisions.Forwarding){
		`forwarded to "p", which is not a neighbour`: func(n *decisions.Node, f *decisions.Forwarding) { f.SendTo(n.Network().Producer(0)) },
		"forwarded to a nil node":                    func(_ *decisions.Node, f *decisions.Forwarding) { f.SendTo(nil) },
		"held an Interest for 0s":                    func(_ *decisions.Node, f *decisions.Forwarding) { f.Hold(0) },
		"also sent on or held":                       func(_ *decisions.Node, f *decisions.Forwarding) { f.Hold(1); f.Drop() },
	} {
		_, err := strategytest.Try(t, at("c", choose).spec(), nil, strategytest.Scenario{Links: twoWays, Requests: "c:0"})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
