package learned

import "decider/decisions"

// none is the slot before the oldest copy and after the newest.
const none = -1

// router is what one node knows of its store, with the copies in order of use.
type router struct {
	// clock rises by 1 for as many Interests as the store holds objects. On it, a model
	// means the same at any request rate and any size of store.
	clock  float64
	copies []storedCopy // by slot, after that of none

	// These two are of the admission under way.
	arrivingHops, chosen int
}

type storedCopy struct {
	object       decisions.Object
	size         int64
	hops, hits   int
	used         float64
	older, newer int
}

func newRouter() *router {
	return &router{copies: []storedCopy{{older: none, newer: none}}, chosen: none}
}

func (r *router) copyIn(slot int) *storedCopy { return &r.copies[slot-none] }

func (r *router) store(e decisions.Entry) {
	for e.Slot-none >= len(r.copies) {
		r.copies = append(r.copies, storedCopy{})
	}
	*r.copyIn(e.Slot) = storedCopy{object: e.Object, size: e.Size, hops: r.arrivingHops}
	r.arrivingHops, r.chosen = 0, none
	r.makeNewest(e.Slot)
}

func (r *router) remove(slot int) {
	c := r.copyIn(slot)
	r.copyIn(c.older).newer = c.newer
	r.copyIn(c.newer).older = c.older
	if slot == r.chosen {
		r.chosen = none
	}
}

func (r *router) touch(slot int) {
	r.remove(slot)
	r.makeNewest(slot)
}

func (r *router) makeNewest(slot int) {
	c, ends := r.copyIn(slot), r.copyIn(none)
	c.used, c.older, c.newer = r.clock, ends.older, none
	r.copyIn(ends.older).newer = slot
	ends.older = slot
}

// oldest appends the slots of up to count copies, from the least recently used.
func (r *router) oldest(slots []int, count int) []int {
	for slot := r.copyIn(none).newer; slot != none && len(slots) < count; slot = r.copyIn(slot).newer {
		slots = append(slots, slot)
	}
	return slots
}

// Victim makes the router a replacement policy: the agent's choice goes first, and if
// that frees too little, the least recently used follow.
func (r *router) Victim() int {
	if r.chosen != none {
		return r.chosen
	}
	return r.copyIn(none).newer
}

// The strategy's hooks keep the order, since the agent sees it under any policy.
func (*router) Insert(decisions.Entry) {}
func (*router) Use(decisions.Entry)    {}
func (*router) Remove(decisions.Entry) {}
