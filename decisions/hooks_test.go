package decisions_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// narrator writes down the hooks that are called, and adds each node's name to a field.
type narrator struct {
	trail *decisions.Field[string]
	heard []string
}

func (s *narrator) note(n *decisions.Node, format string, args ...any) {
	s.heard = append(s.heard, n.Name()+" "+fmt.Sprintf(format, args...))
}

func (s *narrator) sign(n *decisions.Node, p decisions.Packet) string {
	s.trail.Set(p, s.trail.Get(p)+n.Name())
	return s.trail.Get(p)
}

func (s *narrator) Start(net *decisions.Network) error {
	s.trail = decisions.NewField[string](net, 3, 5)
	return nil
}

func (s *narrator) OnRequest(n *decisions.Node, o decisions.Object) { s.note(n, "request %d", o) }

func (s *narrator) OnInterest(n *decisions.Node, i *decisions.Interest) {
	s.note(n, "Interest %s, %d hops, %d missed, hit %v", s.sign(n, i.Packet), i.Hops, i.CachesMissed, i.Hit)
}

func (s *narrator) OnAnswer(n *decisions.Node, d *decisions.Data) {
	s.note(n, "answer over %d hops, %d stores", d.PathHops, d.PathCaches)
}

func (s *narrator) OnData(n *decisions.Node, d *decisions.Data) {
	s.note(n, "Data %s, %d hops, %d passed", s.sign(n, d.Packet), d.Hops, d.CachesPassed)
}

func (s *narrator) Admit(n *decisions.Node, _ *decisions.Data) bool {
	s.note(n, "admit")
	return true
}

func (s *narrator) OnStore(n *decisions.Node, e decisions.Entry)  { s.note(n, "store %d", e.Object) }
func (s *narrator) OnRemove(n *decisions.Node, e decisions.Entry) { s.note(n, "remove %d", e.Object) }

func (s *narrator) MakeRoom(n *decisions.Node, _ *decisions.Data, _ *decisions.Actions) {
	s.note(n, "make room")
}

func (s *narrator) AfterEvict(n *decisions.Node, _ decisions.Entry, _ *decisions.Actions) {
	s.note(n, "after evict")
}

func (s *narrator) AfterHit(n *decisions.Node, _ *decisions.Interest, _ *decisions.Actions) {
	s.note(n, "after hit")
}

func (s *narrator) BeforeLeave(n *decisions.Node, _ *decisions.Actions) {
	s.note(n, "leaves at %v", n.Network().Now())
}

func (s *narrator) OnLink(n, other *decisions.Node, up bool, _ *decisions.Actions) {
	s.note(n, "link to %s up %v", other.Name(), up)
}

func TestHooksComeInOrderAndFieldsTravel(t *testing.T) {
	s := &narrator{}
	o := strategytest.Run(t, specOf(s), nil, scenario{
		Links: "p-a-b", Stores: map[string]int64{"a": 1}, Requests: "a:1 b:0 b:0",
		Outages: []strategytest.Outage{{Of: "b", At: 3500 * time.Millisecond, For: time.Second}},
	})
	want := []string{
		"b request 0",
		"b Interest b, 0 hops, 0 missed, hit false",
		"a Interest ba, 1 hops, 0 missed, hit false",
		"p Interest bap, 2 hops, 1 missed, hit false",
		"p answer over 2 hops, 1 stores",
		"p Data bapp, 0 hops, 0 passed",
		"a Data bappa, 1 hops, 0 passed",
		"a admit", "a make room", "a remove 1", "a after evict", "a store 0",
		"b Data bappab, 2 hops, 1 passed",
		"b request 0",
		"b Interest b, 0 hops, 0 missed, hit false",
		"a Interest ba, 1 hops, 0 missed, hit true",
		"a answer over 1 hops, 0 stores",
		"a after hit",
		"b Data bab, 1 hops, 0 passed",
		"b leaves at 3.4s",
		"b link to a up false", "a link to b up false", "b link to a up true", "a link to b up true",
	}
	if got := s.heard[slices.Index(s.heard, want[0]):]; !slices.Equal(got, want) {
		t.Errorf("got\n%q\nwant\n%q", got, want)
	}
	o.Want("control_cost", 4*3+4*5)
}

// labeller checks that each Data carries what its own Interest was given.
type labeller struct {
	label *decisions.Field[decisions.Object]
}

func (s *labeller) Start(net *decisions.Network) error {
	s.label = decisions.NewField[decisions.Object](net, 0, 0)
	return nil
}

func (s *labeller) OnInterest(_ *decisions.Node, i *decisions.Interest) {
	if i.Hops == 0 {
		s.label.Set(i.Packet, s.label.Get(i.Packet)+i.Object+1)
	}
}

func (s *labeller) Admit(_ *decisions.Node, d *decisions.Data) bool {
	if got := s.label.Get(d.Packet); got != d.Object+1 {
		panic(fmt.Sprintf("object %d carries label %d", d.Object, got))
	}
	return true
}

func TestFieldsSurviveManyPacketsInFlight(t *testing.T) {
	strategytest.Check(t, decisions.Spec{Name: "labeller", New: func() decisions.Strategy { return &labeller{} }}, nil)
}

// ticker counts its timers.
type ticker struct{ always }

func (ticker) Start(net *decisions.Network) error {
	net.Schedule(net.Nodes()[1], 250*time.Millisecond, 1)
	return nil
}

func (ticker) OnTimer(n *decisions.Node, token int, act *decisions.Actions) {
	n.Network().Counter("ticks").Add(token)
	act.Schedule(time.Second, token)
}

func TestWarmupIsNotMeasuredAndTimersStopWithTheRequests(t *testing.T) {
	drawn := path("c:0 c:0 c:1 c:1")
	o := strategytest.Run(t, specOf(ticker{}), nil, drawn)
	o.Want("ticks", 4)
	o.Want("requests", 4)

	drawn.Warmup = 1500 * time.Millisecond
	o = strategytest.Run(t, specOf(ticker{}), nil, drawn)
	for metric, want := range map[string]float64{"ticks": 2, "requests": 3, "hits": 2, "admissions": 2, "data_packets": 5} {
		o.Want(metric, want)
	}
}

func TestEveryRequestEnds(t *testing.T) {
	drawn := path("c:0 c:0@1.0005s")
	strategytest.Run(t, specOf(always{}), nil, drawn).Want("aggregated", 1)

	drawn.Outages = []strategytest.Outage{{Of: "p-a"}}
	o := strategytest.Run(t, specOf(always{}), nil, drawn)
	o.Want("timeouts", 2)
	o.Want("retransmissions", 3)
}

func TestAnObjectLargerThanTheStoreIsRefusedUnasked(t *testing.T) {
	drawn := path("c:0 c:1")
	drawn.Sizes = []int64{1, 2}
	strategytest.Run(t, specOf(always{}), nil, drawn).WantCopies("a:0 b:0")
}

func TestEstimatedPopularity(t *testing.T) {
	net := strategytest.Run(t, specOf(always{}), nil, path("c:0 c:1 c:1 c:1")).Node("a").Network()
	if net.PopularityKnown() || net.Popularity(1) != 0.75 || net.Weight(1) != 3 {
		t.Errorf("popularity %v, weight %v", net.Popularity(1), net.Weight(1))
	}
}

func TestAStrategyMayRefuseANetwork(t *testing.T) {
	wantError(t, starter{start: func(*decisions.Network) error { return errors.New("too small") }}, path(""),
		"strategy trial cannot run here: too small")
}
