package tally

import (
	"decider/decisions"
	"decider/internal/pool"
)

// Names remembers objects without their content, oldest first, and sums their
// sizes. The zero value is empty and ready.
type Names struct {
	places map[decisions.Object]int32
	ring   pool.Pool[name] // through a head at 0
	bytes  int64
}

type name struct {
	object       decisions.Object
	size         int64
	older, newer int32
}

// Bytes returns the total size of the objects.
func (n *Names) Bytes() int64 { return n.bytes }

// Add makes an object that is not remembered the newest.
func (n *Names) Add(o decisions.Object, size int64) {
	if n.places == nil {
		n.places = map[decisions.Object]int32{}
		n.ring.Put(name{})
	}
	newest := n.ring.Items[0].older
	i := n.ring.Put(name{object: o, size: size, older: newest})
	n.ring.Items[newest].newer, n.ring.Items[0].older = i, i
	n.places[o] = i
	n.bytes += size
}

// Remove forgets an object, and reports whether it was remembered.
func (n *Names) Remove(o decisions.Object) bool {
	i, known := n.places[o]
	if known {
		e := n.ring.Items[i]
		n.ring.Items[e.older].newer, n.ring.Items[e.newer].older = e.newer, e.older
		delete(n.places, o)
		n.ring.Release(i)
		n.bytes -= e.size
	}
	return known
}

// Trim forgets the oldest objects until the rest are within a size.
func (n *Names) Trim(bytes int64) {
	for n.bytes > max(bytes, 0) {
		n.RemoveOldest()
	}
}

// RemoveOldest forgets the oldest object, and reports whether there was one.
func (n *Names) RemoveOldest() bool {
	return len(n.places) > 0 && n.Remove(n.ring.Items[n.ring.Items[0].newer].object)
}
