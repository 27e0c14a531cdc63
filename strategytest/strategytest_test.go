package strategytest

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/world"
)

// witness stands in for a test, and keeps its failures.
type witness struct {
	testing.TB
	failures string
}

func (w *witness) Error(args ...any)                 { w.failures += fmt.Sprint(args...) }
func (w *witness) Errorf(format string, args ...any) { w.failures += fmt.Sprintf(format, args...) }

func (w *witness) Fatal(args ...any) {
	w.Error(args...)
	runtime.Goexit()
}

func failuresOf(t *testing.T, test func(testing.TB)) string {
	w, done := &witness{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		test(w)
	}()
	<-done
	return w.failures
}

type admitFunc func(*decisions.Node, *decisions.Data) bool

func (f admitFunc) Admit(n *decisions.Node, d *decisions.Data) bool { return f(n, d) }

func specOf(f admitFunc) decisions.Spec {
	return decisions.Spec{Name: "trial", New: func() decisions.Strategy { return f }}
}

var always = specOf(func(*decisions.Node, *decisions.Data) bool { return true })

func TestCheckPassesASoundStrategyAndFailsBrokenOnes(t *testing.T) {
	Check(t, always, nil)
	calls := 0
	for name, c := range map[string]struct {
		admit admitFunc
		want  string
	}{
		"global generator": {func(*decisions.Node, *decisions.Data) bool { return rand.IntN(2) == 0 }, "two runs with one seed differ"},
		"shared state":     {func(*decisions.Node, *decisions.Data) bool { calls++; return calls > 1 }, "two runs with one seed differ"},
		"illegal drop":     {func(n *decisions.Node, d *decisions.Data) bool { n.Drop(d.Object); return true }, "does not hold it"},
		"only with video": {func(_ *decisions.Node, d *decisions.Data) bool {
			return []bool{decisions.Static: true}[d.Traffic]
		}, "index out of range"},
		"only in an outage": {func(n *decisions.Node, _ *decisions.Data) bool {
			for _, neighbour := range n.Neighbours() {
				if !n.LinkUp(neighbour) {
					panic("a link is down")
				}
			}
			return true
		}, "a link is down"},
	} {
		got := failuresOf(t, func(t testing.TB) { Check(t, specOf(c.admit), nil) })
		if !strings.Contains(got, c.want) || !strings.Contains(got, "topology:") {
			t.Errorf("%s: want %q and an experiment file in the failure, got %q", name, c.want, got)
		}
	}
}

func TestAnOverfullStoreIsCaught(t *testing.T) {
	sc, err := Scenario{Links: "p-a", Stores: map[string]int64{"a": 1}}.build()
	if err != nil {
		t.Fatal(err)
	}
	admit := model.Decision{Node: 1, Kind: model.DecidedAdmit, Peer: -1}
	if err := withinCapacity(sc, []model.Decision{admit, admit}); err == nil || !strings.Contains(err.Error(), "2 bytes of 1") {
		t.Errorf("got %v", err)
	}
}

func TestTheTrialsReachTheHardCases(t *testing.T) {
	for _, tiered := range []bool{false, true} {
		seen := map[string]int64{}
		for trial := range trials {
			sc, _, err := world.Build(experiment.Run{Seed: uint64(trial + 1), Settings: trialSettings(trial, tiered)})
			if err != nil {
				t.Fatal(err)
			}
			p, err := subject{spec: always, eviction: "lru"}.play(sc)
			if err != nil {
				t.Fatal(err)
			}
			s := p.result.Summary
			for name, n := range map[string]int64{
				"hits": s.Hits, "evictions": s.Evictions, "timeouts": s.Timeouts, "aggregated": s.Aggregated, "drops": s.Drops,
				"nacks": s.NackPackets, "video": s.Traffic["video"].Requests, "live": s.Traffic["live"].Requests,
			} {
				seen[name] += n
			}
		}
		for name, n := range seen {
			if n < 10 {
				t.Errorf("tiered %v: only %d %s in all trials", tiered, n, name)
			}
		}
	}
}

func TestAssertionsFailWhenTheyShould(t *testing.T) {
	drawn := Scenario{Links: "p-a-b", Stores: map[string]int64{"a": 2, "b": 1}, Requests: "b:0 b:1 b:0@5s"}
	o := Run(t, always, Params{"eviction": "fifo"}, drawn)
	o.WantCopies("b:0 a:0,1")
	o.Want("hits", 1)
	o.Want("total_hops", 5)
	o.WantDecisions("evict", "b evict 0", "b evict 1")
	for want, assert := range map[string]func(*Outcome){
		`the copies are "a:0,1 b:0"`: func(o *Outcome) { o.WantCopies("b:0") },
		"hits is 1, want 2":          func(o *Outcome) { o.Want("hits", 2) },
		`did you mean "hits"`:        func(o *Outcome) { o.Want("hit", 0) },
		`did you mean "evict"`:       func(o *Outcome) { o.WantDecisions("evicts") },
		`are ["a hit 0"]`:            func(o *Outcome) { o.WantDecisions("hit") },
		`unknown node "z"`:           func(o *Outcome) { o.Node("z") },
	} {
		if got := failuresOf(t, func(t testing.TB) { assert(Run(t, always, nil, drawn)) }); !strings.Contains(got, want) {
			t.Errorf("want %q in the failure, got %q", want, got)
		}
	}
}

func TestMistakesInADrawingAreNamed(t *testing.T) {
	for want, drawn := range map[string]Scenario{
		"no links":                   {},
		`"a" is not a chain`:         {Links: "a - b"},
		`unknown node "x"`:           {Links: "a-b", Stores: map[string]int64{"x": 1}},
		`"b" is not a request`:       {Links: "a-b", Requests: "b"},
		`"b:1@1ms" is not a request`: {Links: "a-b", Requests: "b:0 b:1@1ms"},
		`there is no link "a-c"`:     {Links: "a-b-c", Outages: []Outage{{Of: "a-c"}}},
		"the stream needs a Period":  {Links: "a-b", Stream: Stream{Packets: 1}},
	} {
		if _, err := Try(t, always, nil, drawn); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
