package decisions_test

import (
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// byWayOf routes every request through one node, which alone keeps Data.
type byWayOf struct {
	via  string
	back decisions.Return
}

func (s byWayOf) Route(n *decisions.Node, _ *decisions.Interest) decisions.Detour {
	return decisions.Detour{Via: named(n, s.via), Return: s.back}
}

func (s byWayOf) Admit(n *decisions.Node, _ *decisions.Data) bool { return n.Name() == s.via }

// spur has h off the path, so that an Interest which misses there turns back.
//
//	p - a - c
//	    |\
//	    h d
func spur(requests string) scenario {
	return scenario{Links: "p-a-c a-h a-d", Stores: map[string]int64{"a": 1, "h": 1}, Requests: requests}
}

func TestEachWayBackFromADetour(t *testing.T) {
	for back, want := range map[decisions.Return]struct {
		copies      string
		hops, links float64
	}{
		decisions.ReturnVia:    {"h:0", 4, 4},
		decisions.ReturnDirect: {"", 2, 2},
		decisions.ReturnBoth:   {"h:0", 2, 3},
	} {
		o := strategytest.Run(t, specOf(byWayOf{"h", back}), nil, spur("c:0"))
		o.WantCopies(want.copies)
		o.Want("total_interest_hops", 4)
		o.Want("total_hops", want.hops)
		o.Want("data_packets", want.links)
	}
}

func TestOnlyTheChosenStoreIsAsked(t *testing.T) {
	o := strategytest.Run(t, specOf(byWayOf{via: "h"}), nil, spur("c:0 d:0"))
	o.WantDecisions("miss", "c miss 0", "h miss 0", "d miss 0")
	o.WantDecisions("hit", "h hit 0")
}

func TestRequestsAreAggregatedAtTheChosenNode(t *testing.T) {
	o := strategytest.Run(t, specOf(byWayOf{via: "h"}), nil, spur("c:0 d:0@1.0005s"))
	o.WantDecisions("join", "h join 0")
	o.Want("timeouts", 0)
	o.Want("data_packets", 2+2+2)
}

func TestADetourThroughTheConsumerOrTheProducerIsThePlainPath(t *testing.T) {
	for _, via := range []string{"c", "p"} {
		o := strategytest.Run(t, specOf(byWayOf{via: via}), nil, spur("c:0"))
		o.Want("total_interest_hops", 2)
		o.Want("total_hops", 2)
	}
}

func TestALostDetourIsTakenAgain(t *testing.T) {
	drawn := spur("c:0")
	drawn.Outages = []strategytest.Outage{{Of: "p-a", For: 2 * time.Second}}
	o := strategytest.Run(t, specOf(byWayOf{via: "h"}), nil, drawn)
	o.Want("retransmissions", 1)
	o.WantCopies("h:0")
}

func TestIllegalDetours(t *testing.T) {
	wantError(t, byWayOf{"h", 9}, spur("c:0"), `node "c"`, "way back 9")
	wantError(t, byWayOf{via: "x"}, scenario{Links: "p-c x-y", Requests: "c:0"}, `"x", which no route leads to`)
}

func TestRoutesAreRepairedAndRestored(t *testing.T) {
	// p - a - c is the short way, and p - x - y - c the long one.
	drawn := scenario{
		Links: "p-a-c p-x-y-c", Requests: "c:0@1s c:1@3s c:2@30s",
		Outages: []strategytest.Outage{{Of: "p-a", At: 2 * time.Second, For: 20 * time.Second}},
	}
	strategytest.Run(t, specOf(always{}), nil, drawn).Want("timeouts", 1)

	drawn.Repair = 200 * time.Millisecond
	o := strategytest.Run(t, specOf(always{}), nil, drawn)
	o.Want("retransmissions", 0)
	o.Want("total_hops", 2+3+2)

	drawn.Repair = 1500 * time.Millisecond
	o = strategytest.Run(t, specOf(always{}), nil, drawn)
	o.Want("retransmissions", 1)
	o.Want("timeouts", 0)
}

type subscriber struct{ always }

func (subscriber) StreamRequests() decisions.StreamRequests {
	return decisions.StreamRequests{Mode: decisions.Persistent, Lifetime: 4 * time.Second}
}

// b subscribes through a until the repair, and a through b after it. For a while each
// is the other's downstream.
func TestAStreamDoesNotCircleAfterARepair(t *testing.T) {
	o := strategytest.Run(t, specOf(subscriber{}), nil, scenario{
		Links: "p-a-b p-x-y-b", Repair: 100 * time.Millisecond,
		Stream:  strategytest.Stream{Packets: 50, Period: 100 * time.Millisecond, Subscribers: []string{"a", "b"}},
		Outages: []strategytest.Outage{{Of: "p-a", At: 1950 * time.Millisecond}},
	})
	// Both miss the packets from 2 s to 2.5 s, when they renew.
	o.Want("timeouts", 2*6)
	if pushes := o.Metric("stream_pushes"); pushes > 50*5 {
		t.Errorf("50 packets crossed 5 links %v times", pushes)
	}
}
