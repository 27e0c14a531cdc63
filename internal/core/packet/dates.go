package packet

import "time"

// NFD counts a Data's FreshnessPeriod anew at each node that it reaches. A pushed
// copy is the exception: it keeps its source's stale time, or a copy that moved
// from store to store would never go stale.

// Expiry says when a Data packet or a stored copy goes stale.
type Expiry struct {
	Period  time.Duration // 0 if it never does
	Until   time.Duration // the last instant at which it is fresh
	Carried bool          // it was pushed, so Until stays as it is on the way
}

// Dates is all that a copy has of time.
type Dates struct {
	Made time.Duration
	Expiry
}

// TrackFreshness gives every packet an [Expiry].
func (r *Ring) TrackFreshness() {
	r.expiries = &Column[Expiry]{}
	r.expiries.Join(r)
}

// Ages reports whether packets have an [Expiry].
func (r *Ring) Ages() bool { return r.expiries != nil }

// DatesOf returns a Data packet's dates.
func (r *Ring) DatesOf(id uint64) Dates {
	d := Dates{Made: r.At(id).Made}
	if r.expiries != nil {
		d.Expiry = *r.expiries.At(id)
	}
	return d
}

// Date gives a Data packet its dates.
func (r *Ring) Date(p *Packet, d Dates) {
	p.Made = d.Made
	if r.expiries != nil {
		*r.expiries.At(p.ID) = d.Expiry
	}
}

// Arrive starts the period of Data that has crossed a link.
func (r *Ring) Arrive(now time.Duration, id uint64) {
	if r.expiries == nil {
		return
	}
	if e := r.expiries.At(id); !e.Carried {
		e.Until = now + e.Period
	}
}

// Carry fixes the time until which a pushed packet is fresh, and returns it.
func (r *Ring) Carry(id uint64) time.Duration {
	if r.expiries == nil {
		return 0
	}
	e := r.expiries.At(id)
	e.Carried = true
	return e.Until
}
