package decisions

import (
	"reflect"

	"decider/internal/core/nfd"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Entry is an object in a store.
type Entry struct {
	Object Object
	// Slot is a small index that stays the same while the object is stored and is
	// reused afterwards, so that state for each entry can live in a slice.
	Slot int
	Size int64
}

// replacement is what the core knows of policies, and of the change that is under way.
type replacement struct {
	spec    PolicySpec     // the experiment's
	checked []reflect.Type // for dead hooks
	// busy says that a policy or a StoreObserver is hearing of a change.
	busy       bool
	makingRoom bool
	// If roomScoped, a RoomMaker acts only above this share of a store.
	roomScoped bool
	roomAbove  float64
}

func (r *replacement) choose(setup *model.Setup) error {
	spec, err := LookupPolicy(setup.Eviction)
	if err != nil {
		return err
	}
	r.spec, err = spec.Configure(setup.EvictionParams)
	return err
}

// nfdPolicy is the [Policy] that a scenario has chosen.
type nfdPolicy struct{ *nfd.Policy }

func (p nfdPolicy) Insert(e Entry) { p.Policy.Insert(e.Slot) }
func (p nfdPolicy) Use(e Entry)    { p.Policy.Use(e.Slot) }
func (p nfdPolicy) Remove(e Entry) { p.Policy.Remove(e.Slot) }

func (n *Node) entry(i int32) Entry {
	return Entry{Object: Object(n.store.Slots()[i].Object), Slot: int(i), Size: n.store.SizeOf(i)}
}

// slotOf finds an object as the strategy sees the store, and placeOf as it is.
func (n *Node) slotOf(o Object) int32 {
	if n.off {
		return store.Absent
	}
	return n.placeOf(o)
}

func (n *Node) placeOf(o Object) int32 {
	run := &n.core.run
	if uint32(o) >= uint32(run.Objects) {
		return store.Absent
	}
	return run.Stores.Find(n.id, int32(o))
}

// insert evicts as needed and stores a copy.
func (n *Node) insert(o Object, in *store.Incoming) {
	c := n.core
	if n.incoming != nil && !n.off {
		c.replacement.busy = true
		n.incoming.OnIncoming(Entry{Object: o, Slot: -1, Size: in.Size})
		c.replacement.busy = false
	}
	n.makeRoom(in.Size)
	slot := n.store.Add(int32(o), in)
	c.run.Record.Admitted(n.id)
	c.run.Decide(n.id, model.DecidedAdmit, int32(o), -1)

	e := Entry{Object: o, Slot: int(slot), Size: in.Size}
	c.replacement.busy = true
	n.policy.Insert(e)
	if c.hooks.store != nil && !n.off {
		c.hooks.store.OnStore(n, e)
	}
	c.replacement.busy = false
}

// makeRoom evicts until so many more bytes fit.
func (n *Node) makeRoom(size int64) {
	c := n.core
	c.replacement.makingRoom = true
	for (n.nfd != nil && n.nfd.Crowded(size)) || n.store.Used+size > n.store.Capacity {
		victim := n.store.Lapsed(c.run.Now)
		if victim == store.Absent {
			chosen, slots := n.policy.Victim(), n.store.Slots()
			if uint(chosen) >= uint(len(slots)) || !slots[chosen].Filled {
				violate("the store is over capacity, and its policy chose slot %d, which holds nothing", chosen)
			}
			victim = int32(chosen)
		}
		c.run.Record.Evicted(n.id)
		e := n.remove(victim, model.DecidedEvict)
		if c.hooks.evict != nil && !n.off {
			act := c.actionsAt(n)
			act.evicted, act.evictedDates = e.Object, n.store.Dropped
			c.hooks.evict.AfterEvict(n, e, act)
		}
	}
	c.replacement.makingRoom = false
}

func (n *Node) remove(slot int32, why model.DecisionKind) Entry {
	c := n.core
	if c.replacement.busy {
		violate("dropped an object while a store was changing")
	}
	e := n.entry(slot)
	n.store.Remove(slot)
	c.run.OrderRemoval(n.id, int32(e.Object))
	c.run.Decide(n.id, why, int32(e.Object), -1)

	c.replacement.busy = true
	n.policy.Remove(e)
	if c.hooks.store != nil && !n.off {
		c.hooks.store.OnRemove(n, e)
	}
	c.replacement.busy = false
	return e
}

// confirm notes that a consumer had use of the entry.
func (n *Node) confirm(slot int32) {
	marks := n.store.Confirm(slot)
	if marks.Pushed {
		n.core.run.Record.PushUsed()
	}
	if marks.Fetched {
		n.core.run.Record.PrefetchUsed()
	}
}
