package ccmcm

import (
	"slices"

	"decider/decisions"
)

// removeDuplicates leaves one copy of each object in the centre's area. Only what
// has arrived since the last time can be a duplicate.
func (v *store) removeDuplicates(act *decisions.Actions) {
	if len(v.arrivals) == maxArrivals {
		// Every duplicate has a copy at some neighbour.
		v.arrivals = v.arrivals[:0]
		for _, neighbour := range v.node.Neighbours() {
			for e := range neighbour.Entries() {
				v.arrivals = append(v.arrivals, e.Object)
			}
		}
	}
	slices.Sort(v.arrivals)
	for _, o := range slices.Compact(v.arrivals) {
		v.keepOne(o, act)
	}
	v.arrivals = v.arrivals[:0]
}

func (v *store) keepOne(o decisions.Object, act *decisions.Actions) {
	s := v.scheme
	// Of the neighbours that have it, the one with the lowest Rep keeps it.
	var keeper *store
	for _, neighbour := range v.node.Neighbours() {
		if !neighbour.Has(o) || !v.inArea(neighbour) {
			continue
		}
		other := s.at(neighbour)
		if keeper == nil || other.replacementRate() < keeper.replacementRate() {
			keeper, other = other, keeper
		}
		if other != nil {
			s.notify(act, other.node, o, dropDuplicate)
		}
	}
	e, stored := v.node.Entry(o)
	switch {
	case keeper == nil:
	case stored && !v.halves.inLessPopular(s.net.Weight(o)):
		s.notify(act, keeper.node, o, dropDuplicate)
	case stored:
		v.dropDuplicate(e, act)
		fallthrough
	case v.keeperOf(o) != nil && v.keeperOf(o) != keeper.node:
		v.enter(o, keeper.node, act)
	}
}

func (v *store) dropDuplicate(e decisions.Entry, act *decisions.Actions) {
	if centre := v.centres[e.Slot]; centre != nil {
		v.scheme.notify(act, centre, e.Object, gone)
	}
	v.scheme.duplicates.Add(1)
	v.node.Drop(e.Object)
}
