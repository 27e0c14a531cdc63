// Package store holds the truth about what each node has cached. It chooses nothing:
// what is admitted and evicted is for a strategy and its policy.
package store

import (
	"slices"
	"time"

	"decider/internal/core/packet"
	"decider/internal/idmap"
	"decider/internal/pool"
)

// Marks say that a copy came by a push or a prefetch that was counted. They hold until its first hit.
type Marks struct{ Pushed, Fetched bool }

// Slot is a place in a store. It is small, so that more of a store stays in the processor's
// cache: what most runs have no use for is in slices of the store's.
type Slot struct {
	made   time.Duration
	Object int32
	status
}

type status struct {
	Filled bool
	marks  Marks
	held   bool // it is provisional
}

type provisional struct {
	slot  int32
	until time.Duration
}

// Store is one node's cache. A slot's index stays the same while its object is stored.
type Store struct {
	Capacity, Used int64

	slots pool.Pool[Slot]
	index *idmap.Map // the table's
	node  int32
	ages  bool
	// size is that of every entry so far, until sizes is needed.
	size int64

	// These are by slot, and empty until they are needed.
	sizes     []int64
	expiries  []packet.Expiry
	heldUntil []time.Duration

	held []provisional // in order of lapsing; some may be out of date
	// Dropped has the dates of the entry that left last.
	Dropped packet.Dates
}

// Slots returns every slot, filled or not. It is stale after Add.
func (s *Store) Slots() []Slot { return s.slots.Items }

// Find returns the slot of an object that exists, or Absent.
func (s *Store) Find(object int32) int32 { return s.index.Get(s.node, object) }

// SizeOf returns the room that a filled slot's object takes.
func (s *Store) SizeOf(i int32) int64 {
	if s.sizes != nil {
		return s.sizes[i]
	}
	return s.size
}

// Incoming is what a copy brings into a store, besides its object.
type Incoming struct {
	Size  int64
	Marks Marks
	Dates packet.Dates
	// HeldUntil is when a provisional entry lapses; 0 for an ordinary one.
	HeldUntil time.Duration
}

// Add stores an object that is not stored, and returns its slot. There must be room.
func (s *Store) Add(object int32, in *Incoming) int32 {
	i := s.slots.Take()
	s.slots.Items[i] = Slot{in.Dates.Made, object, status{Filled: true, marks: in.Marks}}
	s.Used += in.Size
	if in.Size != s.size || s.sizes != nil {
		s.noteSize(i, in.Size)
	}
	if s.ages {
		s.expire(i, in.Dates.Expiry)
	}
	if in.HeldUntil > 0 {
		s.hold(i, in.HeldUntil)
	}
	s.index.Set(s.node, object, i)
	return i
}

func (s *Store) noteSize(i int32, size int64) {
	switch {
	case s.sizes == nil && len(s.slots.Items) == 1:
		s.size = size
		return
	case s.sizes == nil:
		s.sizes = slices.Repeat([]int64{s.size}, len(s.slots.Items))
	}
	*place(&s.sizes, i) = size
}

// place returns a slot's value, for which the slice grows as needed.
func place[T any](values *[]T, i int32) *T {
	for int(i) >= len(*values) {
		var zero T
		*values = append(*values, zero)
	}
	return &(*values)[i]
}

// Remove empties a filled slot.
func (s *Store) Remove(i int32) {
	slot := &s.slots.Items[i]
	object := slot.Object
	s.Dropped.Made = slot.made
	s.Used -= s.SizeOf(i)
	*slot = Slot{}
	if s.ages {
		s.Dropped.Expiry, s.expiries[i] = s.expiries[i], packet.Expiry{}
	}
	s.slots.Release(i)
	s.index.Delete(s.node, object)
}

// Confirm notes that a consumer had use of the entry, and returns the marks that it loses.
func (s *Store) Confirm(i int32) Marks {
	slot := &s.slots.Items[i]
	marks := slot.marks
	slot.status = status{Filled: true}
	return marks
}

// DatesOf returns a stored copy's dates.
func (s *Store) DatesOf(i int32) packet.Dates {
	d := packet.Dates{Made: s.slots.Items[i].made}
	if s.expiries != nil {
		d.Expiry = s.expiries[i]
	}
	return d
}

// Refresh gives a stored copy the later of its own dates and these.
func (s *Store) Refresh(i int32, when packet.Dates) {
	slot := &s.slots.Items[i]
	slot.made = max(slot.made, when.Made)
	if s.ages {
		s.expire(i, when.Expiry)
	}
}

func (s *Store) expire(i int32, e packet.Expiry) {
	own := place(&s.expiries, i)
	*own = packet.Expiry{Period: e.Period, Until: max(own.Until, e.Until)}
}

// Fresh reports whether a stored copy would answer MustBeFresh.
func (s *Store) Fresh(i int32, now time.Duration) bool {
	return s.expiries == nil || s.expiries[i].Until >= now || s.expiries[i].Period == 0
}

// hold makes an entry provisional until that time.
func (s *Store) hold(i int32, until time.Duration) {
	s.forgetSettled()
	s.slots.Items[i].held, *place(&s.heldUntil, i) = true, until
	s.held = append(s.held, provisional{i, until})
	for j := len(s.held) - 1; j > 0 && s.held[j-1].until > until; j-- {
		s.held[j-1], s.held[j] = s.held[j], s.held[j-1]
	}
}

// Lapsed returns the provisional entry whose time ran out first, or Absent.
func (s *Store) Lapsed(now time.Duration) int32 {
	if len(s.held) == 0 {
		return Absent
	}
	return s.firstLapsed(now)
}

func (s *Store) firstLapsed(now time.Duration) int32 {
	s.forgetSettled()
	if len(s.held) == 0 || s.held[0].until > now {
		return Absent
	}
	return s.held[0].slot
}

func (s *Store) stillHolds(p provisional) bool {
	return s.slots.Items[p.slot].held && s.heldUntil[p.slot] == p.until
}

func (s *Store) forgetSettled() {
	settled := 0
	for settled < len(s.held) && !s.stillHolds(s.held[settled]) {
		settled++
	}
	s.held = slices.Delete(s.held, 0, settled)
}
