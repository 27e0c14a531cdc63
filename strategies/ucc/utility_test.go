package ucc

import (
	"fmt"
	"math"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// audited is UCC with random drops, and a check of its utilities at every request.
type audited struct {
	ucc
	compared *int
}

func (a *audited) OnRequest(n *decisions.Node, o decisions.Object) {
	a.ucc.OnRequest(n, o)
	nodes := a.net.Nodes()
	if victim := nodes[n.Rand().IntN(len(nodes))]; victim.Has(o) {
		victim.Drop(o)
	}
	a.load(o, a.net.Size(o))
	for _, at := range nodes {
		if at.Caches() {
			a.compare(at, o, a.utilityAt(at))
		}
	}
	// Stored utilities lag behind devices that come and go, until the next refresh.
	if at := nodes[n.Rand().IntN(len(nodes))]; a.refreshed == a.membership {
		for e := range at.Entries() {
			a.compare(at, e.Object, a.stores[at.ID()].Value(e.Slot))
		}
	}
}

func (a *audited) compare(at *decisions.Node, o decisions.Object, got float64) {
	size := float64(a.net.Size(o))
	want := (a.expectedCost(o, at, false) - a.expectedCost(o, at, true)) * size
	if !(math.Abs(got-want) <= 1e-9*size) {
		panic(fmt.Sprintf("the utility of %d at %s is %v, and %v by brute force", o, at.Name(), got, want))
	}
	if want != 0 {
		*a.compared++
	}
}

// expectedCost follows the table of sources for each user, with one node's copy set.
func (a *audited) expectedCost(o decisions.Object, changed *decisions.Node, holds bool) (total float64) {
	has := func(n *decisions.Node) bool { return (n == changed && holds) || (n != changed && n.Has(o)) }
	attached := func(n *decisions.Node) bool { return n.Tier() == decisions.DeviceTier && n.LinkUp(n.Neighbours()[0]) }
	for _, user := range a.net.Nodes() {
		if !attached(user) || has(user) {
			continue
		}
		station, other, peer := user.Neighbours()[0], math.Inf(1), false
		for _, n := range station.Neighbours() {
			if has(n) && n.Tier() == decisions.StationTier {
				other = min(other, station.LinkCost(n))
			}
			peer = peer || (has(n) && attached(n))
		}
		cost := user.LinkCost(station)
		switch {
		case has(station):
		case !math.IsInf(other, 1):
			cost += other
		case peer:
			cost = a.net.PeerCost()
		case has(a.core):
			cost += station.LinkCost(a.core)
		default:
			cost += station.LinkCost(a.core) + a.core.LinkCost(a.net.Producer(o))
		}
		total += a.demand(user, o) * cost
	}
	return total
}

// Check's networks have random costs, unequal sizes, churn, and known and counted demand.
func TestUtilitiesEqualBruteForce(t *testing.T) {
	compared := 0
	strategytest.Check(t, decisions.Spec{Name: "ucc", Tiered: true, New: func() decisions.Strategy {
		return &audited{ucc{Refresh: 50 * time.Millisecond, Demand: "known"}, &compared}
	}}, nil)
	if compared < 10_000 {
		t.Errorf("only %d utilities other than 0 were compared", compared)
	}
}
