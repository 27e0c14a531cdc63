package decisions

import "decider/internal/idmap"

// Table keeps a value for any pair of a node and an object. It is several times
// faster than a map, and stops allocating once it has grown.
type Table[T any] struct {
	index  *idmap.Map
	values []T
	free   []int32
}

// NewTable returns an empty table. Call it from Start.
func NewTable[T any](net *Network) *Table[T] {
	net.core.mustBeStarting("NewTable")
	return &Table[T]{index: idmap.NewCrowded(len(net.nodes), net.Objects())}
}

// Get returns the value, or the zero value if there is none.
func (t *Table[T]) Get(n *Node, o Object) (value T) {
	if i := t.index.Get(n.id, int32(o)); i != idmap.Absent {
		value = t.values[i]
	}
	return value
}

// At returns the value's place, adding a zero value if there is none. The pointer
// is valid until the next call of At.
func (t *Table[T]) At(n *Node, o Object) *T {
	i := t.index.Get(n.id, int32(o))
	if i != idmap.Absent {
		return &t.values[i]
	}
	var zero T
	if last := len(t.free) - 1; last >= 0 {
		i, t.free = t.free[last], t.free[:last]
		t.values[i] = zero
	} else {
		i, t.values = int32(len(t.values)), append(t.values, zero)
	}
	t.index.Set(n.id, int32(o), i)
	return &t.values[i]
}

// Delete forgets the value, if there is one.
func (t *Table[T]) Delete(n *Node, o Object) {
	if i := t.index.Get(n.id, int32(o)); i != idmap.Absent {
		t.index.Delete(n.id, int32(o))
		t.free = append(t.free, i)
	}
}
