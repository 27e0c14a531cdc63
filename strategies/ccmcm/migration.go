package ccmcm

import (
	"math"

	"decider/decisions"
)

// migrate brings a centre back under the threshold, counting the arriving object.
func (v *store) migrate(arriving int64, act *decisions.Actions) {
	s, n := v.scheme, v.node
	over := func() bool { return n.Used() > 0 && !v.within(s.Threshold, arriving) }
	if over() {
		v.removeDuplicates(act)
	}
	for over() {
		e := v.least()
		switch to := v.bestNeighbour(); {
		case v.centres[e.Slot] != nil:
			v.handBack(e, act)
		case to != nil && to.accepts(e):
			s.migrations.Add(1)
			s.push(act, to.node, e.Object, migrate)
			v.enter(e.Object, to.node, act)
		}
		v.countReplaced(e)
		n.Drop(e.Object)
	}
}

// displace has an object that is taken back replace less popular ones, unless there is room.
func (v *store) displace(d *decisions.Data, act *decisions.Actions) {
	for freed := int64(0); freed < d.Room && !v.canTakeBack(d.Room) && v.outranks(d.Object); {
		e := v.least()
		freed += e.Size
		v.countReplaced(e)
		v.handBack(e, act)
		v.node.Drop(e.Object)
	}
}

// suitability ranks a neighbour: γ = Stab / Rep. Where Rep is 0, occupancy takes its
// place, and the neighbour ranks ahead of all that have evicted.
type suitability struct {
	idle  bool
	gamma float64
}

func rate(stability, replacement, occupancy float64) suitability {
	switch {
	case replacement > 0:
		return suitability{false, stability / replacement}
	case occupancy > 0:
		return suitability{true, stability / occupancy}
	}
	return suitability{true, math.Inf(1)}
}

func (a suitability) beats(b suitability) bool {
	if a.idle != b.idle {
		return a.idle
	}
	return a.gamma > b.gamma
}

func (v *store) replacementRate() float64 {
	return float64(v.evicted.Sum(v.scheme.net.Now(), v.scheme.Period)) / float64(v.node.Capacity())
}

func (v *store) inArea(neighbour *decisions.Node) bool {
	return neighbour.Caches() && v.node.LinkUp(neighbour)
}

func (v *store) bestNeighbour() (best *store) {
	var highest suitability
	for _, neighbour := range v.node.Neighbours() {
		if !v.inArea(neighbour) {
			continue
		}
		w := v.scheme.at(neighbour)
		occupancy := float64(neighbour.Used()) / float64(neighbour.Capacity())
		if r := rate(v.scheme.stability(v.node, neighbour), w.replacementRate(), occupancy); best == nil || r.beats(highest) {
			best, highest = w, r
		}
	}
	return best
}
