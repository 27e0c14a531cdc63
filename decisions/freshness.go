package decisions

import (
	"math"
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Forever is how long a copy stays fresh where nothing goes stale.
const Forever = time.Duration(math.MaxInt64)

// HoldsFresh reports whether the copy is stored, and would answer MustBeFresh.
func (c *core) HoldsFresh(now time.Duration, held model.Copy) bool {
	n := c.net.nodes[held.Node]
	slot := n.placeOf(Object(held.Object))
	return slot != store.Absent && n.store.Fresh(slot, now)
}

// ArrivesStale reports whether pushed Data is too old to answer MustBeFresh.
func (c *core) ArrivesStale(now time.Duration, tag model.Tag) bool {
	return c.run.Packets.Ages() && c.run.Packets.DatesOf(tag.ID()).Until < now
}

func (c *core) freshFor(e packet.Expiry) time.Duration {
	if e.Period == 0 {
		return Forever
	}
	return max(0, e.Until-c.run.Now)
}

func (d *Data) dates() packet.Dates { return d.core.run.Packets.DatesOf(d.id) }

// Freshness returns the Data's FreshnessPeriod, or 0 if it has none.
func (d *Data) Freshness() time.Duration { return d.dates().Period }

// FreshFor returns how long a copy stored now would stay fresh: its whole period,
// or less if it was pushed.
func (d *Data) FreshFor() time.Duration { return d.core.freshFor(d.dates().Expiry) }

// Age returns the time since a producer sent this Data out. It can exceed the
// FreshnessPeriod, which starts anew at each store.
func (d *Data) Age() time.Duration { return d.core.run.Now - d.dates().Made }

// Fresh reports whether the store holds a copy that would answer an Interest with
// MustBeFresh, or has no FreshnessPeriod. A stale copy stays, and takes room, until it
// is evicted or refreshed.
func (n *Node) Fresh(o Object) bool {
	return !n.off && n.core.HoldsFresh(n.core.run.Now, model.Copy{Node: n.id, Object: int32(o)})
}

// FreshFor returns how long the store's copy stays fresh, or 0 if there is none.
func (n *Node) FreshFor(o Object) time.Duration {
	if slot := n.slotOf(o); slot != store.Absent {
		return n.core.freshFor(n.store.DatesOf(slot).Expiry)
	}
	return 0
}

// Age returns the time since a producer sent the store's copy out, or 0 if there is none.
func (n *Node) Age(o Object) time.Duration {
	if slot := n.slotOf(o); slot != store.Absent {
		return n.core.run.Now - n.store.DatesOf(slot).Made
	}
	return 0
}
