package ccmcm

import (
	"decider/decisions"
	"decider/internal/pool"
	"decider/strategies/replacement"
)

// index remembers which neighbour keeps each migrated object.
type index struct {
	reserved int64               // of the store, at the start
	order    replacement.Ranking // its slots are places in keepers
	keepers  pool.Pool[*decisions.Node]
}

// indexLimit is the number of entries that fit the index's share of the store.
func (v *store) indexLimit() int {
	s := v.scheme
	area := int64(s.IndexShare * float64(v.node.Capacity()+v.index.reserved))
	return int(float64(area)/(s.IndexEntry*float64(s.net.MeanSize())) + 0.5)
}

func (v *store) keeperOf(o decisions.Object) *decisions.Node {
	if place := v.scheme.places.Get(v.node, o); place > 0 {
		return v.index.keepers.Items[place-1]
	}
	return nil
}

// enter indexes an object. If that overfills the index, the least popular entry
// goes, and its keeper is told to treat the object as an ordinary one.
func (v *store) enter(o decisions.Object, keeper *decisions.Node, act *decisions.Actions) {
	s, x := v.scheme, &v.index
	v.unindex(o)
	place := int(x.keepers.Put(keeper))
	*s.places.At(v.node, o) = place + 1
	act.Watch(o)
	x.order.Touch(decisions.Entry{Object: o, Slot: place}, s.net.Weight(o))
	if !s.net.PopularityKnown() {
		s.indexers.OnStore(v.node, decisions.Entry{Object: o})
	}
	for x.order.Len() > v.indexLimit() {
		least := lowest(&x.order, s.net.Weight)
		s.notify(act, x.keepers.Items[least.Slot], least.Object, unflag)
		v.unindex(least.Object)
	}
}

func (v *store) unindex(o decisions.Object) {
	if place := v.scheme.places.Get(v.node, o); place > 0 {
		v.scheme.places.Delete(v.node, o)
		v.unwatchIfIdle(o)
		v.index.order.Remove(place - 1)
		v.index.keepers.Release(int32(place - 1))
		if !v.scheme.net.PopularityKnown() {
			v.scheme.indexers.OnRemove(v.node, decisions.Entry{Object: o})
		}
	}
}
