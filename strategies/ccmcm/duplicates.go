package ccmcm

import (
	"slices"

	"decider/decisions"
)

// suspects lists every object that a centre's area holds twice, so that no store has
// to be searched. It may list more, and some twice, which changes no decision.
type suspects struct {
	objects []decisions.Object
	sifted  int // the length after the last sifting
}

// noteArrival tells each centre whose area has the store of a new copy.
func (v *store) noteArrival(o decisions.Object) {
	if len(v.scheme.holders.Of(o)) < 2 {
		return
	}
	v.suspect(o)
	for _, centre := range v.hearers {
		centre.suspect(o)
	}
}

// join takes a neighbour into the area. On a shared medium that can be one-way.
func (v *store) join(neighbour *store) {
	if !slices.Contains(neighbour.hearers, v) {
		neighbour.hearers = append(neighbour.hearers, v)
	}
	for e := range neighbour.node.Entries() {
		v.suspect(e.Object)
	}
}

func (v *store) part(neighbour *store) {
	neighbour.hearers = slices.DeleteFunc(neighbour.hearers, func(centre *store) bool { return centre == v })
}

func (v *store) suspect(o decisions.Object) {
	// A node that never migrates sifts now and then, only to bound its memory.
	const slack = 1024
	if v.suspects.objects = append(v.suspects.objects, o); len(v.suspects.objects) > 2*v.suspects.sifted+slack {
		v.duplicates()
	}
}

// duplicates sifts the suspects, and returns the objects that the area holds twice.
func (v *store) duplicates() []decisions.Object {
	s := &v.suspects
	slices.Sort(s.objects)
	s.objects = slices.DeleteFunc(slices.Compact(s.objects), func(o decisions.Object) bool { return !v.heldTwice(o) })
	s.sifted = len(s.objects)
	return s.objects
}

func (v *store) heldTwice(o decisions.Object) bool {
	copies := 0
	for _, holder := range v.scheme.holders.Of(o) {
		if holder == v.node || slices.Contains(v.scheme.at(holder).hearers, v) {
			if copies++; copies == 2 {
				return true
			}
		}
	}
	return false
}

// removeDuplicates leaves one copy of each object in the centre's area. A neighbour whose
// notice is lost, or still on its way, is told again the next time.
func (v *store) removeDuplicates(act *decisions.Actions) {
	for _, o := range v.duplicates() {
		v.keepOne(o, act)
	}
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
