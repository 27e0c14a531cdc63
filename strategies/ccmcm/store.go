package ccmcm

import (
	"decider/decisions"
	"decider/strategies/internal/tally"
	"decider/strategies/replacement"
)

// store is one node's content area and index, and its replacement policy.
type store struct {
	scheme  *scheme
	node    *decisions.Node
	order   replacement.Ranking
	halves  halves
	centres []*decisions.Node // by slot: whom it is kept for; not nil means Ft = 1
	evicted tally.Bytes
	index   index
	// arrivals lists what has been stored in this node's area since it last looked
	// for duplicates. When it is full, everything is looked at instead.
	arrivals []decisions.Object
}

// maxArrivals bears on decisions: looking at everything can find more to do.
const maxArrivals = 256

func (v *store) rank(o decisions.Object) float64 {
	if v.scheme.Order == "lru" {
		return 0
	}
	return v.scheme.net.Weight(o)
}

func (v *store) Insert(e decisions.Entry) {
	*tally.At(&v.centres, e.Slot) = nil
	v.Use(e)
	v.halves.add(e, v.scheme.net.Weight(e.Object))
	if !v.scheme.net.PopularityKnown() {
		v.scheme.holders.OnStore(v.node, e)
	}
	v.noteArrival(e.Object)
	for _, neighbour := range v.node.Neighbours() {
		v.scheme.at(neighbour).noteArrival(e.Object)
	}
}

func (v *store) noteArrival(o decisions.Object) {
	if len(v.arrivals) < maxArrivals {
		v.arrivals = append(v.arrivals, o)
	}
}

func (v *store) Use(e decisions.Entry) { v.order.Touch(e, v.rank(e.Object)) }

func (v *store) Remove(e decisions.Entry) {
	v.order.Remove(e.Slot)
	v.halves.remove(e)
	if !v.scheme.net.PopularityKnown() {
		v.scheme.holders.OnRemove(v.node, e)
	}
}

// countReplaced adds to Rep an entry that had to make room. A duplicate did not.
func (v *store) countReplaced(e decisions.Entry) {
	v.evicted.Add(v.scheme.net.Now(), v.scheme.Period, e.Size)
}

func (v *store) Victim() int { return v.least().Slot }

func (v *store) least() decisions.Entry { return lowest(&v.order, v.rank) }

// lowest brings ranks up to date as they come to the front. That is enough,
// because an estimated popularity only rises.
func lowest(r *replacement.Ranking, rank func(decisions.Object) float64) decisions.Entry {
	for {
		e, stale := r.Lowest()
		fresh := rank(e.Object)
		if fresh == stale {
			return e
		}
		r.Set(e.Slot, fresh)
	}
}

func (v *store) hasRoom(size int64) bool { return v.node.Used()+size <= v.node.Capacity() }

// wants is a centre's test for taking an object back.
func (v *store) wants(o decisions.Object, size int64) bool {
	net := v.scheme.net
	return v.hasRoom(size) || (size <= v.node.Capacity() && net.Weight(o) > net.Weight(v.least().Object))
}

// accepts is a neighbour's test for a migrating object.
func (v *store) accepts(e decisions.Entry) bool {
	net := v.scheme.net
	return v.hasRoom(e.Size) || (e.Size <= v.node.Capacity() && net.Weight(e.Object) >= net.Weight(v.least().Object))
}

// handBack ends the keeping of a migrated entry, and reports whether that moved it
// to its centre. It does nothing to an ordinary entry.
func (v *store) handBack(e decisions.Entry, act *decisions.Actions) bool {
	centre := v.centres[e.Slot]
	if centre == nil {
		return false
	}
	v.centres[e.Slot] = nil
	if centre.Has(e.Object) || !v.scheme.at(centre).wants(e.Object, e.Size) {
		v.scheme.notify(act, centre, e.Object, gone)
		return false
	}
	v.scheme.push(act, centre, e.Object, handBack)
	return true
}
