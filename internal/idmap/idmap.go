// Package idmap maps a node and an object to a small integer. It is the table
// behind stores and pending Interests, so it is built for the packet path: once
// grown it never allocates, and it is several times faster than a Go map.
package idmap

import "math/bits"

// Absent is the value of a key that is not in the map.
const Absent int32 = -1

const (
	// maxDense is the largest number of keys given a slot each: 16 MB.
	maxDense  = 1 << 22
	maxShards = 1 << 14
)

// Map holds values that are not negative.
type Map struct {
	dense []int32 // object by object, so that a path shares cache lines
	// present has a bit for each of those. It fits the processor's cache where they do
	// not, and spares most look-ups and all deletions a visit to them.
	present []uint64
	nodes   int

	shards []hashed // by the node's low bits
}

// New returns a map whose memory follows the number of entries.
func New() *Map { return newSharded(1, 64) }

func newSharded(shards, cells int) *Map {
	m := &Map{shards: make([]hashed, shards)}
	for i := range m.shards {
		m.shards[i].resize(cells)
	}
	return m
}

// NewBounded returns a map for ids below the given counts. It trades memory for
// speed where the counts are small. Zero objects means no bound.
func NewBounded(nodes, objects int) *Map {
	if objects == 0 || nodes*objects > maxDense {
		return New()
	}
	return &Map{dense: make([]int32, nodes*objects), present: make([]uint64, nodes*objects/64+1), nodes: nodes}
}

// NewCrowded is NewBounded for a map with many entries at each node. It keeps a
// node's entries together, so that those of the busy nodes stay in the processor's
// cache, and it grows in small steps.
func NewCrowded(nodes, objects int) *Map {
	if m := NewBounded(nodes, objects); m.dense != nil {
		return m
	}
	return newSharded(min(1<<bits.Len(uint(nodes)), maxShards), 4)
}

func (m *Map) shard(node int32) *hashed { return &m.shards[int(node)&(len(m.shards)-1)] }

// Get returns the value, or Absent.
func (m *Map) Get(node, object int32) int32 {
	if m.dense == nil {
		h := m.shard(node)
		return h.cells[h.find(node, object)].value - 1
	}
	if i := m.index(node, object); m.marked(i) {
		return m.dense[i]
	}
	return Absent
}

func (m *Map) index(node, object int32) uint { return uint(int(object)*m.nodes + int(node)) }
func (m *Map) marked(i uint) bool            { return m.present[i/64]>>(i%64)&1 != 0 }

// Has reports whether the key is there.
func (m *Map) Has(node, object int32) bool {
	if m.dense == nil {
		return m.Get(node, object) != Absent
	}
	return m.marked(m.index(node, object))
}

// Add is Set for a map that is used as a set, whose values are all 0.
func (m *Map) Add(node, object int32) {
	if m.dense == nil {
		m.shard(node).insert(node, object, 0)
		return
	}
	i := m.index(node, object)
	m.present[i/64] |= 1 << (i % 64)
}

// Set adds or replaces a value.
func (m *Map) Set(node, object, value int32) {
	if m.dense != nil {
		i := m.index(node, object)
		m.dense[i] = value
		m.present[i/64] |= 1 << (i % 64)
		return
	}
	m.shard(node).insert(node, object, value)
}

// Delete removes the key if it is there.
func (m *Map) Delete(node, object int32) {
	if m.dense != nil {
		i := m.index(node, object)
		m.present[i/64] &^= 1 << (i % 64)
		return
	}
	m.shard(node).remove(node, object)
}

// Each calls f for every entry, in no useful order. f must not change the map.
func (m *Map) Each(f func(node, object, value int32)) {
	for i := range m.dense {
		if m.marked(uint(i)) {
			f(int32(i%m.nodes), int32(i/m.nodes), m.dense[i])
		}
	}
	for i := range m.shards {
		for _, c := range m.shards[i].cells {
			if c.value != 0 {
				f(c.node, c.object, c.value-1)
			}
		}
	}
}
