// Package idmap maps a node and an object to a small integer. It is the table
// behind stores and pending Interests, so it is built for the packet path: once
// grown it never allocates, and it is several times faster than a Go map.
package idmap

import (
	"math"
	"math/bits"
)

// Absent is the value of a key that is not in the map.
const Absent int32 = -1

const (
	// maxDense is the largest number of keys given a slot each: 16 MB.
	maxDense  = 1 << 22
	maxShards = 1 << 14
	wordBits  = 64
)

// Map holds values that are not negative. The keys of the first objects have a slot each,
// as far as there is room, and the others are hashed.
type Map struct {
	// The slots go object by object, so that a path shares cache lines. They are narrow
	// until a value needs wide ones, since more of those miss the processor's cache.
	narrow []uint8
	wide   []int32
	// present has a bit for each of those. It fits the processor's cache where they do
	// not, and spares most look-ups and all deletions a visit to them.
	present []uint64
	nodes   uint
	room    uint // the most keys that may have a slot

	shards []Sparse // by the node's low bits
}

// New returns a map for any keys, whose memory follows the number of entries.
func New() *Map { return &Map{shards: []Sparse{newSparse(64)}} }

// NewBounded returns a map for ids below the given counts. It trades memory for
// speed where the counts are small. Zero objects means no bound.
func NewBounded(nodes, objects int) *Map {
	m := New()
	m.nodes = uint(nodes)
	if keys := nodes * objects; keys <= maxDense {
		m.room = maxDense
		m.grow(uint(keys))
	}
	return m
}

// NewCrowded is NewBounded for a map with many entries at each node. It keeps a
// node's hashed entries together, so that those of the busy nodes stay in the
// processor's cache, and it grows in small steps.
func NewCrowded(nodes, objects int) *Map {
	m := NewBounded(nodes, objects)
	m.shards = make([]Sparse, min(1<<bits.Len(uint(nodes)), maxShards))
	for i := range m.shards {
		m.shards[i] = newSparse(4)
	}
	return m
}

// grow gives so many keys a slot.
func (m *Map) grow(keys uint) {
	words := (int(keys) + wordBits - 1) / wordBits
	m.present = grown(m.present, words)
	if m.wide != nil {
		m.wide = grown(m.wide, words*wordBits)
	} else {
		m.narrow = grown(m.narrow, words*wordBits)
	}
}

func grown[T any](old []T, length int) []T {
	longer := make([]T, length)
	copy(longer, old)
	return longer
}

func (m *Map) widen() {
	m.wide = make([]int32, len(m.narrow))
	for i, value := range m.narrow {
		if value != 0 { // so that pages which were never used stay that way
			m.wide[i] = int32(value)
		}
	}
	m.narrow = nil
}

func (m *Map) valueAt(i uint) int32 {
	if i < uint(len(m.narrow)) {
		return int32(m.narrow[i])
	}
	return m.wide[i]
}

// place returns a key's slot, and the word of present that has its bit.
func (m *Map) place(node, object int32) (index, word uint) {
	index = uint(object)*m.nodes + uint(node)
	return index, index / wordBits
}

func bit(index uint) uint64 { return 1 << (index % wordBits) }

func (m *Map) shard(node int32) *Sparse { return &m.shards[int(node)&(len(m.shards)-1)] }

// Get returns the value, or Absent.
func (m *Map) Get(node, object int32) int32 {
	i, word := m.place(node, object)
	switch {
	case word >= uint(len(m.present)):
		return m.shard(node).Get(node, object)
	case m.present[word]&bit(i) != 0:
		return m.valueAt(i)
	}
	return Absent
}

// Has reports whether the key is there.
func (m *Map) Has(node, object int32) bool {
	i, word := m.place(node, object)
	if word >= uint(len(m.present)) {
		return m.shard(node).Get(node, object) != Absent
	}
	return m.present[word]&bit(i) != 0
}

// Set adds or replaces a value.
func (m *Map) Set(node, object, value int32) {
	i, word := m.place(node, object)
	if word >= uint(len(m.present)) {
		m.setBeyond(node, object, value)
		return
	}
	m.present[word] |= bit(i)
	switch {
	case m.wide != nil:
		m.wide[i] = value
	case value <= math.MaxUint8:
		m.narrow[i] = uint8(value)
	default:
		m.widen()
		m.wide[i] = value
	}
}

// setBeyond is Set for a key that has no slot, or none yet.
func (m *Map) setBeyond(node, object, value int32) {
	i, _ := m.place(node, object)
	if i >= m.room {
		m.shard(node).Set(node, object, value)
		return
	}
	m.grow(min(2*(i+1), m.room))
	m.Set(node, object, value)
}

// Delete removes the key if it is there.
func (m *Map) Delete(node, object int32) {
	i, word := m.place(node, object)
	if word >= uint(len(m.present)) {
		m.shard(node).Take(node, object)
		return
	}
	m.present[word] &^= bit(i)
}

// Each calls f for every entry, in no useful order. f must not change the map.
func (m *Map) Each(f func(node, object, value int32)) {
	for word, left := range m.present {
		for ; left != 0; left &= left - 1 {
			i := uint(word*wordBits + bits.TrailingZeros64(left))
			f(int32(i%m.nodes), int32(i/m.nodes), m.valueAt(i))
		}
	}
	for i := range m.shards {
		m.shards[i].Each(f)
	}
}
