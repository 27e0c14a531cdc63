// Package idmap maps a node and an object to a small integer. It is the table
// behind stores and pending Interests, so it is built for the packet path: once
// grown it never allocates, and it is several times faster than a Go map.
package idmap

import "math/bits"

// Absent is the value of a key that is not in the map.
const Absent int32 = -1

// maxDense is the largest number of keys given a slot each: 16 MB.
const maxDense = 1 << 22

// golden is 2^64 over the golden ratio.
const golden = 0x9e3779b97f4a7c15

type cell struct {
	key   uint64 // 0 marks a free cell
	value int32
}

// Map holds values that are not negative.
type Map struct {
	dense []int32 // value+1, object by object, so that a path shares cache lines
	nodes int

	cells []cell // open addressing with linear probing
	// salt differs with the size. Without it, keys that come in the order of a larger
	// map's Each would pile up in one run of cells, and take quadratic time.
	salt  uint64
	shift uint8
	count int
}

// New returns a map whose memory follows the number of entries.
func New() *Map {
	m := &Map{}
	m.resize(64)
	return m
}

// NewBounded returns a map for ids below the given counts. It trades memory for
// speed where the counts are small. Zero objects means no bound.
func NewBounded(nodes, objects int) *Map {
	if objects == 0 || nodes*objects > maxDense {
		return New()
	}
	return &Map{dense: make([]int32, nodes*objects), nodes: nodes}
}

// Get returns the value, or Absent.
func (m *Map) Get(node, object int32) int32 {
	if m.dense != nil {
		return m.dense[int(object)*m.nodes+int(node)] - 1
	}
	return m.lookup(node, object)
}

func (m *Map) lookup(node, object int32) int32 {
	if c := &m.cells[m.find(pack(node, object))]; c.key != 0 {
		return c.value
	}
	return Absent
}

// Set adds or replaces a value.
func (m *Map) Set(node, object, value int32) {
	if m.dense != nil {
		m.dense[int(object)*m.nodes+int(node)] = value + 1
		return
	}
	m.insert(node, object, value)
}

func (m *Map) insert(node, object, value int32) {
	key := pack(node, object)
	c := &m.cells[m.find(key)]
	fresh := c.key == 0
	*c = cell{key, value}
	if fresh {
		if m.count++; 3*m.count > len(m.cells) {
			m.resize(2 * len(m.cells))
		}
	}
}

// Delete removes the key if it is there.
func (m *Map) Delete(node, object int32) {
	if m.dense != nil {
		m.dense[int(object)*m.nodes+int(node)] = 0
		return
	}
	m.remove(node, object)
}

// remove closes the gap by moving later cells back, so no tombstones build up.
func (m *Map) remove(node, object int32) {
	gap := m.find(pack(node, object))
	if m.cells[gap].key == 0 {
		return
	}
	m.count--
	mask := len(m.cells) - 1
	for i := (gap + 1) & mask; m.cells[i].key != 0; i = (i + 1) & mask {
		if (i-m.home(m.cells[i].key))&mask >= (i-gap)&mask {
			m.cells[gap], gap = m.cells[i], i
		}
	}
	m.cells[gap].key = 0
}

// Each calls f for every entry, in no useful order. f must not change the map.
func (m *Map) Each(f func(node, object, value int32)) {
	for i, v := range m.dense {
		if v != 0 {
			f(int32(i%m.nodes), int32(i/m.nodes), v-1)
		}
	}
	for _, c := range m.cells {
		if c.key != 0 {
			f(int32(c.key>>32)-1, int32(c.key), c.value)
		}
	}
}

func pack(node, object int32) uint64 { return uint64(node+1)<<32 | uint64(uint32(object)) }

// home is Fibonacci hashing.
func (m *Map) home(key uint64) int { return int((key ^ m.salt) * golden >> (m.shift & 63)) }

// find returns the key's cell, or the free one where it belongs.
func (m *Map) find(key uint64) int {
	i := m.home(key)
	for m.cells[i].key != key && m.cells[i].key != 0 {
		i = (i + 1) & (len(m.cells) - 1)
	}
	return i
}

func (m *Map) resize(size int) {
	old := m.cells
	m.cells = make([]cell, size)
	m.shift = uint8(64 - bits.TrailingZeros(uint(size)))
	m.salt = uint64(m.shift) * golden
	for _, c := range old {
		if c.key != 0 {
			m.cells[m.find(c.key)] = c
		}
	}
}
