package baselines

import (
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/testkit/expect"
	"decider/strategytest"
)

func playVIP(t *testing.T, s *vip, scenario strategytest.Scenario) *strategytest.Outcome {
	return strategytest.Run(t, decisions.Spec{Name: "vip", New: func() decisions.Strategy { return s }}, nil, scenario)
}

// Slots end each second. The last request, at z, only keeps the timer going.
//
//	1 s   u has V(0) = 3 and V(1) = 2.
//	2 s   The link takes object 0: a has V(0) = 3. u's store held 0, which had nothing left to read.
//	3 s   u sends object 1, and a sends object 0 to the producer, which keeps none.
func TestVIPsMoveByBackpressure(t *testing.T) {
	for end, want := range map[string]map[string][2]float64{
		"1.5s": {"u": {3, 2}, "a": {0, 0}},
		"2.5s": {"u": {0, 2}, "a": {3, 0}},
		"3.5s": {"u": {0, 0}, "a": {0, 2}, "p": {0, 0}},
	} {
		s := &vip{Slot: time.Second, Window: time.Hour, ReadRate: 0.5}
		o := playVIP(t, s, strategytest.Scenario{
			Links: "z-p-a-u", Producer: "p", Stores: map[string]int64{"u": 1},
			Requests: "u:0@100ms u:1@200ms u:0@300ms u:1@400ms u:0@500ms z:2@" + end,
		})
		for name, counts := range want {
			for object, count := range counts {
				if got := s.counts.Get(o.Node(name), decisions.Object(object)).queued; got != vips(count)*oneVIP {
					t.Errorf("at %s, %s has %d millionths for object %d, want %v", end, name, got, object, count)
				}
			}
		}
	}
}

// Of V = 3, 2 and 1 at u, the link takes the first. The virtual store holds the first two,
// and reads each at half of 0.5 a second.
func TestAVirtualStoreDrainsTheLongestQueues(t *testing.T) {
	s := &vip{Slot: time.Second, Window: time.Hour, ReadRate: 0.5}
	o := playVIP(t, s, strategytest.Scenario{
		Links: "p-u p-z", Stores: map[string]int64{"u": 2},
		Requests: "u:0@100ms u:1@200ms u:0@300ms u:1@400ms u:0@500ms u:2@600ms z:3@2.5s",
	})
	for object, want := range []float64{0, 1.75, 1} {
		expect.Near(t, "V", float64(s.counts.Get(o.Node("u"), decisions.Object(object)).queued)/float64(oneVIP), want, 0)
	}
}

// x's VIPs stand at a when u chooses, at 3 s, so u's two go to b. u's route is by a.
func TestVIPForwardsWhereTheVIPsWent(t *testing.T) {
	scenario := strategytest.Scenario{Links: "p-a-u p-b-u a-x", Requests: "x:0@100ms u:0@1.1s u:0@1.2s u:0@3.5s"}
	o := playVIP(t, &vip{Slot: time.Second, Window: time.Hour}, scenario)
	o.WantDecisions("forward", "u forward 0 b")
	o.Want("stretch", 1)
	// 1 Gbit/s carries Data of 1,024 bytes and 45 of headers.
	expect.Near(t, "the link's capacity", o.Node("u").LinkCapacity(o.Node("b")), 1e9/8/1069, 1e-6)

	scenario.Requests = "x:0@100ms u:0@1.1s u:0@1.2s u:0@5.5s"
	playVIP(t, &vip{Slot: time.Second, Window: 2 * time.Second}, scenario).WantDecisions("forward")
}

func TestVIPKeepsTheHigherCacheScore(t *testing.T) {
	play := func(window time.Duration, requests string) *strategytest.Outcome {
		return playVIP(t, &vip{Slot: 100 * time.Millisecond, Window: window}, strategytest.Scenario{Links: "p-u", Stores: map[string]int64{"u": 1}, Requests: requests})
	}
	play(time.Hour, "u:0 u:0 u:1 u:1").WantCopies("u:0")
	play(time.Hour, "u:0 u:0 u:1 u:1 u:1").WantCopies("u:1")
	// At 4 s the window has one request for object 0, and two for object 1.
	play(2500*time.Millisecond, "u:0 u:0 u:1 u:1").WantCopies("u:1")
}
