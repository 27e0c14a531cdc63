package idmap

import "math/bits"

// golden is 2^64 over the golden ratio.
const golden = 0x9e3779b97f4a7c15

type cell struct {
	node, object int32
	value        int32 // the value + 1; 0 marks a free cell
}

// Sparse is a map whose memory follows the number of entries. It is open addressing with
// linear probing.
type Sparse struct {
	cells []cell
	// salt differs with the size. Without it, keys that come in the order of a larger
	// table's cells would pile up in one run, and take quadratic time.
	salt  uint64
	shift uint8
	count int32
}

// NewSparse returns an empty map.
func NewSparse() Sparse { return newSparse(256) }

func newSparse(cells int) (s Sparse) {
	s.resize(cells)
	return s
}

// Hash spreads keys over its low 32 bits.
func Hash(node, object int32) uint64 { return (uint64(node)<<20 + uint64(object)) * golden >> 32 }

// home is Fibonacci hashing.
func (s *Sparse) home(node, object int32) int {
	return int((uint64(node)<<32 ^ uint64(uint32(object)) ^ s.salt) * golden >> (s.shift & 63))
}

// find returns the key's cell, or the free one where it belongs.
func (s *Sparse) find(node, object int32) int {
	for i := s.home(node, object); ; i = (i + 1) & (len(s.cells) - 1) {
		if c := &s.cells[i]; c.value == 0 || (c.object == object && c.node == node) {
			return i
		}
	}
}

// Get returns the value, or Absent.
func (s *Sparse) Get(node, object int32) int32 { return s.cells[s.find(node, object)].value - 1 }

// Set adds or replaces a value, and returns the one before, or Absent.
func (s *Sparse) Set(node, object, value int32) int32 {
	c := &s.cells[s.find(node, object)]
	before := c.value - 1
	*c = cell{node, object, value + 1}
	if before == Absent {
		s.count++
		if 3*int(s.count) > len(s.cells) {
			s.resize(2 * len(s.cells))
		}
	}
	return before
}

// Take removes the key and returns its value, or Absent. It closes the gap by moving
// later cells back, so no tombstones build up.
func (s *Sparse) Take(node, object int32) int32 {
	gap := s.find(node, object)
	value := s.cells[gap].value - 1
	if value == Absent {
		return Absent
	}
	s.count--
	mask := len(s.cells) - 1
	for i := (gap + 1) & mask; s.cells[i].value != 0; i = (i + 1) & mask {
		if c := s.cells[i]; (i-s.home(c.node, c.object))&mask >= (i-gap)&mask {
			s.cells[gap], gap = c, i
		}
	}
	s.cells[gap].value = 0
	return value
}

// Each calls f for every entry, in no useful order. f must not change the map.
func (s *Sparse) Each(f func(node, object, value int32)) {
	for _, c := range s.cells {
		if c.value != 0 {
			f(c.node, c.object, c.value-1)
		}
	}
}

// resize takes a power of two, from 2.
func (s *Sparse) resize(size int) {
	old := s.cells
	s.cells = make([]cell, size)
	s.shift = uint8(64 - bits.TrailingZeros(uint(size)))
	s.salt = uint64(s.shift) * golden
	for _, c := range old {
		if c.value != 0 {
			s.cells[s.find(c.node, c.object)] = c
		}
	}
}
