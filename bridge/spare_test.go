package bridge_test

import (
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/metrics"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

// shedder empties a store that is over three quarters full, and tells a neighbour of each
// object. The neighbour drops its copy, and tells back once if that object had made it empty its own.
type shedder struct {
	Declares bool `param:"declares" help:"tell the core beforehand when nothing can happen"`
	Lies     bool `param:"lies" help:"never watch"`
	caused   *decisions.Table[bool]
}

const shedAbove = 0.75

func (*shedder) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (s *shedder) Start(net *decisions.Network) error {
	s.caused = decisions.NewTable[bool](net)
	if s.Declares {
		net.MakeRoomOnlyAbove(shedAbove)
		net.ActOnlyOnWatchedNotices()
	}
	return nil
}

func (s *shedder) MakeRoom(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	if !s.Declares && float64(n.Used()+d.Room) <= shedAbove*float64(n.Capacity()) {
		return
	}
	for e := range n.Entries() {
		act.Notify(n.Neighbours()[0], e.Object)
		n.Drop(e.Object)
	}
	*s.caused.At(n, d.Object) = true
	if s.Declares && !s.Lies {
		act.Watch(d.Object)
	}
}

func (s *shedder) OnNotice(n *decisions.Node, notice *decisions.Notice, act *decisions.Actions) {
	if n.Has(notice.Object) {
		n.Drop(notice.Object)
	}
	if s.caused.Get(n, notice.Object) {
		act.Notify(notice.From, notice.Object)
		s.caused.Delete(n, notice.Object)
		n.Unwatch(notice.Object)
	}
}

func init() {
	decisions.Register(decisions.Spec{Name: "shedder", New: func() decisions.Strategy { return &shedder{} }})
}

const shedding = `
topology: {generator: grid, rows: 3, columns: 3}
catalog: {objects: 60, size: {min: 2kB, max: 3kB}}
workload: {rate: 100, duration: 5s}
cache: {size: 30kB}`

func TestSpareRoomAndWatchedNoticesSaveTripsAndChangeNothing(t *testing.T) {
	for _, name := range append([]string{"go"}, enginetest.Simulators...) {
		t.Run(name, func(t *testing.T) {
			under := func(set string) metrics.Summary {
				return enginetest.Parse(t, shedding, "shedder", set).On(t, enginetest.Engine(t, name, session.Options{})).Summary
			}
			got, want := under("shedder.declares=true"), under("shedder.declares=false")
			if got.Digest != want.Digest || got.DelayMs != want.DelayMs || got.Notices == 0 {
				t.Errorf("digest %s, %v ms and %d notices; want %s and %v ms", got.Digest, got.DelayMs, got.Notices, want.Digest, want.DelayMs)
			}
			if name != "go" && got.RoundTrips > want.RoundTrips/2 {
				t.Errorf("%d round trips, and %d without declaring", got.RoundTrips, want.RoundTrips)
			}
		})
	}
}

func TestActingOnAnUnwatchedNoticeEndsTheRun(t *testing.T) {
	work := enginetest.Parse(t, shedding, "shedder", "shedder.declares=true", "shedder.lies=true")
	_, err := enginetest.Engine(t, "go", session.Options{}).Run(t.Context(), work.Scenario, work.Run, session.Taps{})
	if err == nil || !strings.Contains(err.Error(), "which the node does not watch") {
		t.Errorf("got %v", err)
	}
}
