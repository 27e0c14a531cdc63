package tally

import (
	"slices"

	"decider/decisions"
)

// Holders knows which nodes store each object. It is a decisions.StoreObserver.
type Holders struct {
	byObject [][]*decisions.Node
}

// Of returns the nodes that store the object, in the order in which they got it.
func (h *Holders) Of(o decisions.Object) []*decisions.Node {
	if int(o) >= len(h.byObject) {
		return nil
	}
	return h.byObject[o]
}

// OnStore adds a holder.
func (h *Holders) OnStore(n *decisions.Node, e decisions.Entry) {
	holders := At(&h.byObject, int(e.Object))
	*holders = append(*holders, n)
}

// OnRemove removes a holder.
func (h *Holders) OnRemove(n *decisions.Node, e decisions.Entry) {
	i := slices.Index(h.byObject[e.Object], n)
	h.byObject[e.Object] = slices.Delete(h.byObject[e.Object], i, i+1)
}

// At returns a place in a slice, growing it with zero values as needed.
func At[T any](s *[]T, i int) *T {
	if i >= len(*s) {
		*s = append(*s, make([]T, i+1-len(*s))...)
	}
	return &(*s)[i]
}
