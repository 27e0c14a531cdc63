package packet

import (
	"time"

	"decider/internal/model"
)

// MaxInFlight bounds the memory that packets can take, to about 370 MB.
const MaxInFlight = 1 << 22

// Ring keeps packets by id. Engines never report a packet's end, so a slot is
// reused once its packet is too old to be on any link.
type Ring struct {
	slots   []Packet
	columns []column
	next    uint64
	// Horizon is the age at which a packet is too old.
	Horizon time.Duration
	// expiries is nil where nothing goes stale.
	expiries *Column[Expiry]
}

// NewRing returns a ring whose horizon covers the slowest link with a full queue.
func NewRing(world *model.World) Ring {
	var horizon time.Duration
	frame := model.FramesIn(world).Data
	for _, l := range world.Graph.Links {
		const forever = float64(1 << 61)
		queued := min(float64(l.Queue+1)*float64(model.SendingTime(frame, l.Rate)+1), forever)
		horizon = max(horizon, l.Delay+time.Duration(queued))
	}
	return Ring{slots: make([]Packet, 64), next: 1, Horizon: horizon}
}

// At returns the packet with this id, which must be in the ring.
func (r *Ring) At(id uint64) *Packet { return &r.slots[id&uint64(len(r.slots)-1)] }

// Has reports whether the packet is still in the ring.
func (r *Ring) Has(id uint64) bool { return id != 0 && r.At(id).ID == id }

// Full reports whether the ring can grow no more, and so may have lost packets.
func (r *Ring) Full() bool { return len(r.slots) == MaxInFlight }

// NextID returns the id that the next packet will get.
func (r *Ring) NextID() uint64 { return r.next }

// Derive makes the next packet as a copy of parent, or blank if that is 0.
// Pointers to earlier packets are stale afterwards.
func (r *Ring) Derive(now time.Duration, parent uint64) *Packet {
	if r.inFlight(r.At(r.next), now) {
		r.double()
	}
	p := r.At(r.next)
	if parent == 0 {
		*p = Packet{}
		p.Consumer = -1
	} else {
		*p = *r.At(parent)
	}
	r.number(p, now)
	return r.inherit(p, parent)
}

// Follow is Derive at its most common, for the packet path. It returns nil, and makes
// nothing, if the parent is not in the ring or the ring has to grow.
func (r *Ring) Follow(now time.Duration, parent uint64) *Packet {
	from, p := r.At(parent), r.At(r.next)
	if from.ID != parent || parent == 0 || r.inFlight(p, now) {
		return nil
	}
	*p = *from
	r.number(p, now)
	if r.columns != nil {
		return r.inherit(p, parent)
	}
	return p
}

// inherit fills in a new packet's columns, and returns it. Inlined, it would slow Follow
// where there are none.
//
//go:noinline
func (r *Ring) inherit(p *Packet, parent uint64) *Packet {
	for _, c := range r.columns {
		c.inherit(p.ID, parent)
	}
	return p
}

// inFlight reports whether the slot's packet may be on a link, and the ring can grow to keep it.
func (r *Ring) inFlight(p *Packet, now time.Duration) bool {
	return now-p.at <= r.Horizon && p.ID != 0 && !r.Full()
}

func (r *Ring) number(p *Packet, now time.Duration) {
	p.ID, p.at = r.next, now
	r.next++
}

func (r *Ring) double() {
	r.slots = append(r.slots, r.slots...)
	for i := range r.slots {
		if p := &r.slots[i]; r.At(p.ID) != p {
			p.ID = 0
		}
	}
	for _, c := range r.columns {
		c.double()
	}
}

// Column is one more value on every packet. It starts as the zero value, and a
// derived packet inherits it.
type Column[T any] struct {
	values []T // parallel to the ring
}

type column interface {
	inherit(id, parent uint64)
	double()
}

// Join adds the column to a ring, before its first use.
func (c *Column[T]) Join(r *Ring) {
	c.values = make([]T, len(r.slots))
	r.columns = append(r.columns, c)
}

// At returns the place of a packet's value. It is stale after [Ring.Derive].
func (c *Column[T]) At(id uint64) *T { return &c.values[id&uint64(len(c.values)-1)] }

func (c *Column[T]) inherit(id, parent uint64) {
	if parent == 0 {
		var zero T
		*c.At(id) = zero
	} else {
		*c.At(id) = *c.At(parent)
	}
}

// double relies on a ring of twice the size finding each id in one of two copies.
func (c *Column[T]) double() { c.values = append(c.values, c.values...) }
