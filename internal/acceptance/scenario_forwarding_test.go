package acceptance

import (
	"testing"
	"time"

	"decider/decisions"
)

// contrary meets every kind of trouble in the scenario three_ways. Node 1 refuses its hits, waits
// 5 ms, and then tries its next hops in turn, each for 50 ms. Node 2 sends Nacks, and node 3 drops.
type contrary struct{}

func init() {
	decisions.Register(decisions.Spec{Name: "contrary", New: func() decisions.Strategy { return contrary{} }})
}

func (contrary) Admit(*decisions.Node, *decisions.Data) bool     { return true }
func (contrary) Serve(*decisions.Node, *decisions.Interest) bool { return false }

func (contrary) Forward(n *decisions.Node, _ *decisions.Interest, f *decisions.Forwarding) {
	switch {
	case n.ID() == 2:
		f.Nack()
	case n.ID() == 3:
		f.Drop()
	case n.ID() != 1:
	case f.Waited() == 0:
		f.Hold(5 * time.Millisecond)
	default:
		tryNext(n, f)
	}
}

func tryNext(n *decisions.Node, f *decisions.Forwarding) {
	for _, hop := range f.NextHops() {
		if !f.Tried(hop.Node) {
			n.Network().Gauge("cost").Set(hop.Cost)
			f.SendTo(hop.Node)
			f.Hold(50 * time.Millisecond)
			return
		}
	}
}

func (contrary) OnNack(n *decisions.Node, _ *decisions.Interest, _ decisions.Nack, f *decisions.Forwarding) {
	tryNext(n, f)
}

func (contrary) OnTimeout(n, _ *decisions.Node, _ decisions.Object, _ *decisions.Actions) {
	n.Network().Counter("silences").Add(1)
}

func (contrary) OnData(n *decisions.Node, d *decisions.Data) {
	if n.ID() == 1 {
		n.Network().Gauge("round trip").Set(d.RoundTrip.Seconds() * 1000)
	}
}

func TestForwardingOnAScenariosFIBs(t *testing.T) {
	spread := func(r served) bool { return r.Hits == 20 && r.Hops == 2 && r.NackPackets == 0 }
	// Links take 10 ms: 10 to node 1, 5 held, 20 for the Nack, 50 in vain, 40 for the Data, and 10 back.
	// The one name that is never answered times out on four links.
	troubled := func(r served) bool {
		return r.Hits == 0 && r.NackPackets == 41 && near(r.DelayMs, 135, 0.1) && r.Counters["silences"] == 4 &&
			r.Gauges["cost"] == 9 && near(r.Gauges["round trip"], 40, 0.1)
	}
	var cases []scenarioCase
	for _, command := range []string{"three_ways", "three_ways prefix"} {
		cases = append(cases,
			scenarioCase{command: command, strategy: "round-robin", says: "sent 11 10 0 answers=40", right: spread},
			scenarioCase{command: command, strategy: "contrary", says: "sent 41 41 41 answers=40", right: troubled})
	}
	runCases(t, "testdata/scenarios/forwarding.cpp", cases)
}
