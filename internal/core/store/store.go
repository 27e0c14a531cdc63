// Package store holds the truth about what each node has cached. It chooses nothing:
// what is admitted and evicted is for a strategy and its policy.
package store

import (
	"slices"
	"time"

	"decider/internal/core/packet"
	"decider/internal/pool"
)

// Marks say that a copy came by a push or a prefetch that was counted. They hold until its first hit.
type Marks struct{ Pushed, Fetched bool }

// Slot is a place in a store. It has four fields, the most that Go keeps in registers.
type Slot struct {
	Size   int64
	Object int32
	status
	times
}

type status struct {
	Filled bool
	marks  Marks
}

type times struct {
	// heldUntil is when a provisional entry lapses; 0 for an ordinary one.
	heldUntil time.Duration
	made      time.Duration
}

type provisional struct {
	slot  int32
	until time.Duration
}

// Store is one node's cache. A slot's index stays the same while its object is stored.
type Store struct {
	Capacity, Used int64

	slots    pool.Pool[Slot]
	table    *Table
	node     int32
	expiries []packet.Expiry // by slot, where copies go stale
	held     []provisional   // in order of lapsing; some may be out of date
	// Dropped has the dates of the entry that left last.
	Dropped packet.Dates
}

// Slots returns every slot, filled or not. It is stale after Add.
func (s *Store) Slots() []Slot { return s.slots.Items }

// Add stores an object that is not stored, and returns its slot. There must be room.
func (s *Store) Add(object int32, size int64, marks Marks, when packet.Dates) int32 {
	i := s.slots.Take()
	s.slots.Items[i] = Slot{size, object, status{true, marks}, times{made: when.Made}}
	s.Used += size
	if s.table.ages {
		s.expire(i, when.Expiry)
	}
	s.table.index.Set(s.node, object, i)
	return i
}

// Remove empties a filled slot.
func (s *Store) Remove(i int32) {
	slot := &s.slots.Items[i]
	object := slot.Object
	s.Dropped.Made = slot.made
	s.Used -= slot.Size
	*slot = Slot{}
	if s.expiries != nil {
		s.Dropped.Expiry, s.expiries[i] = s.expiries[i], packet.Expiry{}
	}
	s.slots.Release(i)
	s.table.index.Delete(s.node, object)
}

// Confirm notes that a consumer had use of the entry, and returns the marks that it loses.
func (s *Store) Confirm(i int32) Marks {
	slot := &s.slots.Items[i]
	marks := slot.marks
	slot.marks, slot.heldUntil = Marks{}, 0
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
	if s.table.ages {
		s.expire(i, when.Expiry)
	}
}

func (s *Store) expire(i int32, e packet.Expiry) {
	for int(i) >= len(s.expiries) {
		s.expiries = append(s.expiries, packet.Expiry{})
	}
	s.expiries[i] = packet.Expiry{Period: e.Period, Until: max(s.expiries[i].Until, e.Until)}
}

// Fresh reports whether a stored copy would answer MustBeFresh.
func (s *Store) Fresh(i int32, now time.Duration) bool {
	return s.expiries == nil || s.expiries[i].Until >= now || s.expiries[i].Period == 0
}

// Hold makes an entry provisional until that time.
func (s *Store) Hold(i int32, until time.Duration) {
	s.forgetSettled()
	s.slots.Items[i].heldUntil = until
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

func (s *Store) forgetSettled() {
	settled := 0
	for settled < len(s.held) && s.slots.Items[s.held[settled].slot].heldUntil != s.held[settled].until {
		settled++
	}
	s.held = slices.Delete(s.held, 0, settled)
}
