package ccmcm

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// audited holds the suspects against a search of whole stores, whenever they are used.
type audited struct {
	scheme
	found *int
}

func (a *audited) MakeRoom(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	var want []decisions.Object
	copies := map[decisions.Object]int{}
	for _, member := range append([]*decisions.Node{n}, n.Neighbours()...) {
		for e := range member.Entries() {
			if member == n || n.LinkUp(member) {
				copies[e.Object]++
				if copies[e.Object] == 2 {
					want = append(want, e.Object)
				}
			}
		}
	}
	slices.Sort(want)
	if !slices.Equal(a.at(n).duplicates(), want) {
		panic(fmt.Sprintf("the duplicates at %s are %v, and %v by a full search", n.Name(), a.at(n).duplicates(), want))
	}
	*a.found += len(want)
	a.scheme.MakeRoom(n, d, act)
}

func TestDuplicatesAreThoseOfAFullSearch(t *testing.T) {
	found := 0
	strategytest.Check(t, decisions.Spec{Name: "ccmcm", New: func() decisions.Strategy {
		return &audited{scheme{Threshold: 0.9, Period: time.Second, IndexShare: 0.01, IndexEntry: 0.001}, &found}
	}}, nil)
	if found < 1000 {
		t.Errorf("only %d duplicates were found", found)
	}
}
