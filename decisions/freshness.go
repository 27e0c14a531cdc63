package decisions

import (
	"math"
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// Forever is how long a copy stays fresh where nothing goes stale.
const Forever = time.Duration(math.MaxInt64)

// NFD counts a Data's FreshnessPeriod anew at each node that it reaches. A pushed
// copy is the exception: it keeps its source's stale time, or a copy that moved
// from store to store would never go stale.

// freshness follows when copies go stale. The core has none where nothing does.
type freshness struct {
	// periodOf gives the FreshnessPeriod of the Data that a producer is sending.
	periodOf func(object int32) time.Duration
	packets  *Field[expiry]
}

// expiry belongs to a Data packet or a stored copy.
type expiry struct {
	period  time.Duration
	until   time.Duration // the last instant at which it is fresh
	carried bool          // it was pushed, so until stays as it is on the way
}

// dates is all that a copy has of time.
type dates struct {
	made time.Duration
	expiry
}

func (c *core) trackFreshness(periodOf func(object int32) time.Duration) {
	c.freshness = &freshness{periodOf, addField[expiry](&c.packets)}
}

// datesOfNew returns the dates of Data that a producer makes now.
func (c *core) datesOfNew(object int32) dates {
	d := dates{made: c.now}
	if c.freshness != nil {
		d.period = c.freshness.periodOf(object)
		d.until = c.now + d.period
	}
	return d
}

func (c *core) datesOfPacket(id uint64) dates {
	d := dates{made: c.packets.slot(id).issued}
	if c.freshness != nil {
		d.expiry = *c.freshness.packets.at(id)
	}
	return d
}

func (c *core) datePacket(p *packet, d dates) {
	if p.issued = d.made; c.freshness != nil {
		*c.freshness.packets.at(p.id) = d.expiry
	}
}

func (s *store) datesOf(slot int32) dates {
	d := dates{made: s.slots[slot].made}
	if s.expiries != nil {
		d.expiry = s.expiries[slot]
	}
	return d
}

// date gives a stored copy the later of its own dates and these.
func (n *Node) date(slot int32, d dates) {
	s := &n.store
	s.slots[slot].made = max(s.slots[slot].made, d.made)
	if n.core.freshness == nil {
		return
	}
	for int(slot) >= len(s.expiries) {
		s.expiries = append(s.expiries, expiry{})
	}
	s.expiries[slot] = expiry{period: d.period, until: max(s.expiries[slot].until, d.until)}
}

// arrive starts the period of Data that has crossed a link.
func (f *freshness) arrive(now time.Duration, id uint64) {
	if e := f.packets.at(id); !e.carried {
		e.until = now + e.period
	}
}

// HoldsFresh reports whether the copy is stored, and would answer MustBeFresh.
func (c *core) HoldsFresh(now time.Duration, held model.Copy) bool {
	n := c.net.nodes[held.Node]
	slot := n.slotOf(Object(held.Object))
	return slot != idmap.Absent && (c.freshness == nil || n.store.expiries[slot].until >= now || n.store.expiries[slot].period == 0)
}

// ArrivesStale reports whether pushed Data is too old to answer MustBeFresh.
func (c *core) ArrivesStale(now time.Duration, tag model.Tag) bool {
	return c.freshness != nil && c.freshness.packets.at(tag.ID()).until < now
}

func (c *core) freshFor(e expiry) time.Duration {
	if c.freshness == nil || e.period == 0 {
		return Forever
	}
	return max(0, e.until-c.now)
}

// Freshness returns the Data's FreshnessPeriod, or 0 if it has none.
func (d *Data) Freshness() time.Duration { return d.core.datesOfPacket(d.id).period }

// FreshFor returns how long a copy stored now would stay fresh: its whole period,
// or less if it was pushed.
func (d *Data) FreshFor() time.Duration { return d.core.freshFor(d.core.datesOfPacket(d.id).expiry) }

// Age returns the time since a producer sent this Data out. It can exceed the
// FreshnessPeriod, which starts anew at each store.
func (d *Data) Age() time.Duration { return d.core.now - d.core.datesOfPacket(d.id).made }

// Fresh reports whether the store holds a copy that would answer an Interest with
// MustBeFresh, or has no FreshnessPeriod. A stale copy stays, and takes room, until it
// is evicted or refreshed.
func (n *Node) Fresh(o Object) bool {
	return n.core.HoldsFresh(n.core.now, model.Copy{Node: n.id, Object: int32(o)})
}

// FreshFor returns how long the store's copy stays fresh, or 0 if there is none.
func (n *Node) FreshFor(o Object) time.Duration {
	if slot := n.slotOf(o); slot != idmap.Absent {
		return n.core.freshFor(n.store.datesOf(slot).expiry)
	}
	return 0
}

// Age returns the time since a producer sent the store's copy out, or 0 if there is none.
func (n *Node) Age(o Object) time.Duration {
	if slot := n.slotOf(o); slot != idmap.Absent {
		return n.core.now - n.store.slots[slot].made
	}
	return 0
}
