package replica

import "decider/internal/twin/recording"

// The sizes of fields of NDN's link protocol, in bytes.
const (
	markField     = 5
	nackField     = 9
	sequenceField = 10
	pppHeader     = 2
)

// NFD's fragmenter leaves this much room for fields at their longest.
const (
	roomForMark    = 12
	roomInWhole    = 30
	roomInFragment = 50
	mostFragments  = 400
)

// tlv returns the size of an element whose type takes one byte.
func tlv(length int32) int32 {
	switch {
	case length < 253:
		return 2 + length
	case length <= 0xffff:
		return 4 + length
	}
	return 6 + length
}

func integerWidth(v uint64) int32 {
	width := int32(1)
	for width < 8 && v>>(8*width) != 0 {
		width *= 2
	}
	return width
}

// fieldsOf returns the size of the link fields on a packet, or on its first fragment.
func fieldsOf(p *packet) int32 {
	size := tlv(integerWidth(uint64(p.tags / oneHop)))
	if p.tags&congested != 0 {
		size += markField
	}
	if p.kind >= congestionNack {
		size += nackField
	}
	return size
}

// piece is what one frame holds: link fields, and a part of the packet.
type piece struct{ fields, part int32 }

func (p piece) bytes() int32 { return tlv(p.fields + tlv(p.part)) }

// fragment appends the pieces in which a face sends a packet. It appends none if NFD drops it.
func fragment(pieces []piece, whole piece, d *recording.Device) []piece {
	mtu := d.MTU
	if d.MarkAbove >= 0 {
		mtu -= roomForMark
	}
	if !d.Fragments || d.MTU < 0 || roomInWhole+whole.bytes() <= mtu {
		return append(pieces, whole)
	}
	room := mtu - roomInFragment
	if room <= whole.fields {
		return pieces
	}
	first := min(whole.part, room-whole.fields)
	count := 1 + (whole.part-first+room-1)/room
	if count > mostFragments {
		return pieces
	}
	shared := tlv(integerWidth(uint64(count)))
	if count > 1 {
		shared += sequenceField
	}
	pieces = append(pieces, piece{whole.fields + shared + tlv(1), first})
	for index, left := uint64(1), whole.part-first; left > 0; index, left = index+1, left-room {
		pieces = append(pieces, piece{shared + tlv(integerWidth(index)), min(left, room)})
	}
	return pieces
}
