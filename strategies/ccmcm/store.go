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

	hearers  []*store // those that have a working link to this one
	suspects suspects
}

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
	v.scheme.holders.OnStore(v.node, e)
	v.noteArrival(e.Object)
}

func (v *store) Use(e decisions.Entry) { v.order.Touch(e, v.rank(e.Object)) }

func (v *store) Remove(e decisions.Entry) {
	v.order.Remove(e.Slot)
	v.halves.remove(e)
	v.scheme.holders.OnRemove(v.node, e)
}

// countReplaced adds to Rep an entry that had to make room. A duplicate did not.
func (v *store) countReplaced(e decisions.Entry) {
	v.evicted.Add(v.scheme.net.Now(), v.scheme.Period, e.Size)
}

func (v *store) Victim() int { return v.least().Slot }

func (v *store) least() decisions.Entry { return lowest(&v.order, v.rank) }

// lowest brings a rank up to date as it comes to the front, in case it has risen
// since the object's last request.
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

// within reports whether the store, with so much more, stays within a share of its capacity.
func (v *store) within(share float64, room int64) bool {
	return float64(v.node.Used()+room) <= share*float64(v.node.Capacity())
}

// canTakeBack is the paper's "has room", for a centre.
func (v *store) canTakeBack(room int64) bool {
	if v.scheme.TakeBack == "capacity" {
		return v.within(1, room)
	}
	return v.within(v.scheme.Threshold, room)
}

// outranks reports whether an object is more popular than the entry that would go first.
func (v *store) outranks(o decisions.Object) bool {
	net := v.scheme.net
	return v.order.Len() > 0 && net.Weight(o) > net.Weight(v.least().Object)
}

// wants is a centre's test for taking an object back.
func (v *store) wants(o decisions.Object, room int64) bool {
	return v.canTakeBack(room) || (room <= v.node.Capacity() && v.outranks(o))
}

// accepts is a neighbour's test for a migrating object.
func (v *store) accepts(e decisions.Entry) bool {
	net := v.scheme.net
	return v.within(1, e.Size) || (e.Size <= v.node.Capacity() && net.Weight(e.Object) >= net.Weight(v.least().Object))
}

// stopKeeping makes an entry an ordinary one.
func (v *store) stopKeeping(e decisions.Entry) {
	v.centres[e.Slot] = nil
	v.unwatchIfIdle(e.Object)
}

func (v *store) unwatchIfIdle(o decisions.Object) {
	e, stored := v.node.Entry(o)
	kept := stored && v.centres[e.Slot] != nil
	if !kept && v.keeperOf(o) == nil {
		v.node.Unwatch(o)
	}
}

// handBack ends the keeping of a migrated entry, and reports whether that moved it
// to its centre. It does nothing to an ordinary entry.
func (v *store) handBack(e decisions.Entry, act *decisions.Actions) bool {
	centre := v.centres[e.Slot]
	if centre == nil {
		return false
	}
	v.stopKeeping(e)
	if centre.Has(e.Object) || !v.scheme.at(centre).wants(e.Object, e.Size) {
		v.scheme.notify(act, centre, e.Object, gone)
		return false
	}
	v.scheme.push(act, centre, e.Object, handBack)
	return true
}
