package decisions

import (
	"slices"
	"time"

	"decider/internal/idmap"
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

// slot has four fields, which is the most that Go keeps in registers.
type slot struct {
	size   int64
	object Object
	slotMarks
	slotTimes
}

type slotMarks struct {
	filled bool
	// These two hold until the first hit.
	pushed, fetched bool
}

type slotTimes struct {
	// heldUntil is when a provisional entry lapses; 0 for an ordinary one.
	heldUntil time.Duration
	made      time.Duration
}

type store struct {
	capacity, used int64
	policy         Policy
	native         *native // the policy, if that is a scenario's own
	policyHooks
	slots    []slot
	expiries []expiry // by slot, where copies go stale
	dropped  dates    // of the entry that left last
	free     []int32
	held     []provisional // in order of lapsing; some may be out of date
}

type provisional struct {
	slot  int32
	until time.Duration
}

func (s *store) entry(i int32) Entry {
	return Entry{Object: s.slots[i].object, Slot: int(i), Size: s.slots[i].size}
}

func (n *Node) slotOf(o Object) int32 {
	if uint32(o) >= uint32(n.core.objects) {
		return idmap.Absent
	}
	return n.core.stored.Get(n.id, int32(o))
}

// admit makes room for the Data and stores it.
func (n *Node) admit(d *Data, room int64, o Object) {
	c := n.core
	if c.hooks.room != nil {
		c.makingRoom = true
		c.hooks.room.MakeRoom(n, d, c.actionsAt(n))
	}
	marks := slotMarks{pushed: d.Pushed && !d.Requested, fetched: d.Fetched}
	n.insert(slot{size: room, object: o, slotMarks: marks}, c.datesOfPacket(d.id), d.hold)
}

func (n *Node) insert(entry slot, when dates, hold time.Duration) {
	c, s, size, o := n.core, &n.store, entry.size, entry.object
	if s.incoming != nil {
		c.storeBusy = true
		s.incoming.OnIncoming(Entry{Object: o, Slot: -1, Size: size})
		c.storeBusy = false
	}
	n.makeRoom(size)
	i := int32(len(s.slots))
	if last := len(s.free) - 1; last >= 0 {
		i, s.free = s.free[last], s.free[:last]
	} else {
		s.slots = append(s.slots, slot{})
	}
	entry.filled = true
	s.slots[i] = entry
	if n.date(i, when); hold > 0 {
		s.hold(i, c.now+hold)
	}
	s.used += size
	c.stored.Set(n.id, int32(o), i)
	c.record.Nodes[n.id].Admissions++
	c.decide(n, model.DecidedAdmit, int32(o), -1)

	e := s.entry(i)
	c.storeBusy = true
	s.policy.Insert(e)
	if c.hooks.store != nil {
		c.hooks.store.OnStore(n, e)
	}
	c.storeBusy = false
}

func (n *Node) makeRoom(size int64) {
	c, s := n.core, &n.store
	for c.makingRoom = true; (s.native != nil && s.native.crowded(size)) || s.used+size > s.capacity; {
		n.evict()
	}
	c.makingRoom = false
}

func (n *Node) evict() {
	c, s := n.core, &n.store
	victim, lapsed := s.lapsed(c.now)
	if !lapsed {
		chosen := s.policy.Victim()
		if chosen < 0 || chosen >= len(s.slots) || !s.slots[chosen].filled {
			violate("the store is over capacity, and its policy chose slot %d, which holds nothing", chosen)
		}
		victim = int32(chosen)
	}
	c.record.Nodes[n.id].Evictions++
	e := n.remove(victim, model.DecidedEvict)
	if c.hooks.evict != nil {
		act := c.actionsAt(n)
		act.evicted, act.evictedDates = e.Object, s.dropped
		c.hooks.evict.AfterEvict(n, e, act)
	}
}

func (n *Node) remove(i int32, why model.DecisionKind) Entry {
	c, s := n.core, &n.store
	if c.storeBusy {
		violate("dropped an object while a store was changing")
	}
	e := s.entry(i)
	s.dropped, s.slots[i] = s.datesOf(i), slot{}
	if s.expiries != nil {
		s.expiries[i] = expiry{}
	}
	s.free = append(s.free, i)
	s.used -= e.Size
	c.stored.Delete(n.id, int32(e.Object))
	c.out.Removed = append(c.out.Removed, model.Copy{Node: n.id, Object: int32(e.Object)})
	c.decide(n, why, int32(e.Object), -1)

	c.storeBusy = true
	s.policy.Remove(e)
	if c.hooks.store != nil {
		c.hooks.store.OnRemove(n, e)
	}
	c.storeBusy = false
	return e
}

// confirm notes that a consumer had use of the entry.
func (n *Node) confirm(i int32) {
	counts, e := &n.core.record.Counts, &n.store.slots[i]
	if e.pushed {
		counts.PushesUsed++
	}
	if e.fetched {
		counts.PrefetchesUsed++
	}
	e.pushed, e.fetched, e.heldUntil = false, false, 0
}

func (s *store) hold(i int32, until time.Duration) {
	s.forgetSettled()
	s.slots[i].heldUntil = until
	s.held = append(s.held, provisional{i, until})
	for j := len(s.held) - 1; j > 0 && s.held[j-1].until > until; j-- {
		s.held[j-1], s.held[j] = s.held[j], s.held[j-1]
	}
}

// lapsed returns the provisional entry whose time ran out first, if any has.
func (s *store) lapsed(now time.Duration) (int32, bool) {
	s.forgetSettled()
	if len(s.held) == 0 || s.held[0].until > now {
		return 0, false
	}
	return s.held[0].slot, true
}

func (s *store) forgetSettled() {
	settled := 0
	for settled < len(s.held) && s.slots[s.held[settled].slot].heldUntil != s.held[settled].until {
		settled++
	}
	s.held = slices.Delete(s.held, 0, settled)
}
