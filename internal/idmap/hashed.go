package idmap

import "math/bits"

// golden is 2^64 over the golden ratio.
const golden = 0x9e3779b97f4a7c15

type cell struct {
	node, object int32
	value        int32 // the value + 1; 0 marks a free cell
}

// hashed is open addressing with linear probing.
type hashed struct {
	cells []cell
	// salt differs with the size. Without it, keys that come in the order of a larger
	// table's cells would pile up in one run, and take quadratic time.
	salt  uint64
	shift uint8
	count int32
}

// home is Fibonacci hashing.
func (h *hashed) home(node, object int32) int {
	return int((uint64(node)<<32 ^ uint64(uint32(object)) ^ h.salt) * golden >> (h.shift & 63))
}

// find returns the key's cell, or the free one where it belongs.
func (h *hashed) find(node, object int32) int {
	for i := h.home(node, object); ; i = (i + 1) & (len(h.cells) - 1) {
		if c := &h.cells[i]; c.value == 0 || (c.object == object && c.node == node) {
			return i
		}
	}
}

func (h *hashed) insert(node, object, value int32) {
	c := &h.cells[h.find(node, object)]
	fresh := c.value == 0
	*c = cell{node, object, value + 1}
	if fresh {
		h.count++
		if 3*int(h.count) > len(h.cells) {
			h.resize(2 * len(h.cells))
		}
	}
}

// remove closes the gap by moving later cells back, so no tombstones build up.
func (h *hashed) remove(node, object int32) {
	gap := h.find(node, object)
	if h.cells[gap].value == 0 {
		return
	}
	h.count--
	mask := len(h.cells) - 1
	for i := (gap + 1) & mask; h.cells[i].value != 0; i = (i + 1) & mask {
		if c := h.cells[i]; (i-h.home(c.node, c.object))&mask >= (i-gap)&mask {
			h.cells[gap], gap = c, i
		}
	}
	h.cells[gap].value = 0
}

// resize takes a power of two, from 2.
func (h *hashed) resize(size int) {
	old := h.cells
	h.cells = make([]cell, size)
	h.shift = uint8(64 - bits.TrailingZeros(uint(size)))
	h.salt = uint64(h.shift) * golden
	for _, c := range old {
		if c.value != 0 {
			h.cells[h.find(c.node, c.object)] = c
		}
	}
}
