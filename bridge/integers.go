package bridge

import (
	"encoding/binary"
	"math"

	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// Nearly all of a round trip's bytes are integers that are small or not negative. msgpack
// takes several calls through interfaces for each, so those forms are read and written here.

// leadingInteger returns the integer that b begins with and its size, which is 0 unless its form is a common one.
func leadingInteger(b []byte) (n int64, size int) {
	switch {
	case len(b) == 0:
	case msgpcode.IsFixedNum(b[0]):
		return int64(int8(b[0])), 1
	case b[0] == msgpcode.Uint8 && len(b) > 1:
		return int64(b[1]), 2
	case b[0] == msgpcode.Uint16 && len(b) > 2:
		return int64(binary.BigEndian.Uint16(b[1:])), 3
	case b[0] == msgpcode.Uint32 && len(b) > 4:
		return int64(binary.BigEndian.Uint32(b[1:])), 5
	case b[0] == msgpcode.Uint64 && len(b) > 8:
		return int64(binary.BigEndian.Uint64(b[1:])), 9
	}
	return 0, 0
}

// appendInteger adds the shortest form of an integer from -32 up, and a long one of any other.
func appendInteger(b []byte, n int64) []byte {
	const leastFixed = -32
	switch {
	case n < leastFixed:
		return binary.BigEndian.AppendUint64(append(b, msgpcode.Int64), uint64(n))
	case n <= math.MaxInt8:
		return append(b, byte(n))
	case n <= math.MaxUint8:
		return append(b, msgpcode.Uint8, byte(n))
	case n <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(b, msgpcode.Uint16), uint16(n))
	case n <= math.MaxUint32:
		return binary.BigEndian.AppendUint32(append(b, msgpcode.Uint32), uint32(n))
	}
	return binary.BigEndian.AppendUint64(append(b, msgpcode.Uint64), uint64(n))
}
