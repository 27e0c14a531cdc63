package decisions

import (
	"decider/internal/idmap"
	"decider/internal/pool"
)

// Table keeps a value for any pair of a node and an object. It is several times
// faster than a map, and stops allocating once it has grown.
type Table[T any] struct {
	index  *idmap.Map
	values pool.Pool[T]
}

// NewTable returns an empty table. Call it from Start.
func NewTable[T any](net *Network) *Table[T] {
	net.core.mustBeStarting("NewTable")
	return &Table[T]{index: idmap.NewCrowded(len(net.nodes), net.Objects())}
}

// Get returns the value, or the zero value if there is none.
func (t *Table[T]) Get(n *Node, o Object) (value T) {
	if i := t.index.Get(n.id, int32(o)); i != idmap.Absent {
		value = t.values.Items[i]
	}
	return value
}

// At returns the value's place, adding a zero value if there is none. The pointer
// is valid until the next call of At.
func (t *Table[T]) At(n *Node, o Object) *T {
	i := t.index.Get(n.id, int32(o))
	if i == idmap.Absent {
		var zero T
		i = t.values.Put(zero)
		t.index.Set(n.id, int32(o), i)
	}
	return &t.values.Items[i]
}

// Delete forgets the value, if there is one.
func (t *Table[T]) Delete(n *Node, o Object) {
	if i := t.index.Get(n.id, int32(o)); i != idmap.Absent {
		t.index.Delete(n.id, int32(o))
		t.values.Release(i)
	}
}
