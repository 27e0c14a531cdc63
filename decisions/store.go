package decisions

import (
	"reflect"
	"time"

	"decider/internal/core/nfd"
	"decider/internal/core/packet"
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
	slot := &n.store.Slots()[i]
	return Entry{Object: Object(slot.Object), Slot: int(i), Size: slot.Size}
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

// admit makes room for the Data and stores it.
func (n *Node) admit(d *Data, room int64, o Object, marks store.Marks) {
	c := n.core
	if c.hooks.room != nil {
		c.replacement.makingRoom = true
		c.hooks.room.MakeRoom(n, d, c.actionsAt(n))
	}
	n.insert(o, room, marks, c.run.Packets.DatesOf(d.id), d.hold)
}

// insert evicts as needed and stores a copy, provisionally if hold is not 0.
func (n *Node) insert(o Object, size int64, marks store.Marks, when packet.Dates, hold time.Duration) {
	c := n.core
	if n.incoming != nil && !n.off {
		c.replacement.busy = true
		n.incoming.OnIncoming(Entry{Object: o, Slot: -1, Size: size})
		c.replacement.busy = false
	}
	n.makeRoom(size)
	slot := n.store.Add(int32(o), size, marks, when)
	if hold > 0 {
		n.store.Hold(slot, c.run.Now+hold)
	}
	c.run.Record.Admitted(n.id)
	c.run.Decide(n.id, model.DecidedAdmit, int32(o), -1)

	e := Entry{Object: o, Slot: int(slot), Size: size}
	c.replacement.busy = true
	n.policy.Insert(e)
	if c.hooks.store != nil && !n.off {
		c.hooks.store.OnStore(n, e)
	}
	c.replacement.busy = false
}

func (n *Node) makeRoom(size int64) {
	n.core.replacement.makingRoom = true
	for (n.nfd != nil && n.nfd.Crowded(size)) || n.store.Used+size > n.store.Capacity {
		n.evict()
	}
	n.core.replacement.makingRoom = false
}

func (n *Node) evict() {
	c := n.core
	victim := n.store.Lapsed(c.run.Now)
	if victim == store.Absent {
		chosen, slots := n.policy.Victim(), n.store.Slots()
		if chosen < 0 || chosen >= len(slots) || !slots[chosen].Filled {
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
