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
	// next is where a removal that was cut short goes on.
	next decisions.Object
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
	v.suspects.objects = append(v.suspects.objects, o)
	if len(v.suspects.objects) > 2*v.suspects.sifted+slack {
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
			copies++
			if copies == 2 {
				return true
			}
		}
	}
	return false
}

// burst is how many notices a neighbour gets at once. ndnSIM's topologies have queues of 10
// packets, which Data needs too.
const burst = 4

// removeDuplicates leaves one copy of each object in the centre's area. It stops when a
// neighbour has had a burst, and goes on from there the next time. A neighbour whose notice
// is lost, or still on its way, is told again.
func (v *store) removeDuplicates(act *decisions.Actions) {
	s, objects := v.scheme, v.duplicates()
	first, _ := slices.BinarySearch(objects, v.suspects.next)
	v.suspects.next = 0
	s.notified = s.notified[:0]
	for k := range objects {
		o := objects[(first+k)%len(objects)]
		if s.hadBurst() {
			v.suspects.next = o
			return
		}
		v.keepOne(o, act)
	}
}

// notified counts a node's notices since the last removal began.
type notified struct {
	node  *decisions.Node
	count int
}

func (s *scheme) hadBurst() bool {
	return slices.ContainsFunc(s.notified, func(n notified) bool { return n.count >= burst })
}

func (s *scheme) countNotice(to *decisions.Node) {
	for i := range s.notified {
		if s.notified[i].node == to {
			s.notified[i].count++
			return
		}
	}
	s.notified = append(s.notified, notified{to, 1})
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
		v.stopKeeping(e)
	}
	v.scheme.duplicates.Add(1)
	v.node.Drop(e.Object)
}
