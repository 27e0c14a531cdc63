package model

import (
	"slices"
	"time"
)

// Frames are whole point-to-point frames, in bytes. A notice is an Interest.
type Frames struct {
	Interest, Data, Nack int
}

const (
	// name is /<producer>/<object>, two components of 4 bytes.
	name        = 2 + 2*(2+4)
	nonce       = 2 + 4
	hopLimit    = 2 + 1
	mustBeFresh = 2
	metaInfo    = 2
	signature   = 5 + 3 // ndnSIM's fake signature: its type, and one byte of value
	hopCount    = 3
	nack        = 9
	framing     = 2 // PPP

	// defaultLifetime is the one Interest lifetime that is not written out.
	defaultLifetime = 4 * time.Second
)

// FramesIn returns the sizes of a world's packets.
func FramesIn(world *World) Frames {
	fields := name + nonce
	if world.Lifetime != defaultLifetime {
		fields += tlv(integer(world.Lifetime.Milliseconds()))
	}
	if world.HopLimit > 0 {
		fields += hopLimit
	}
	meta := metaInfo
	if periods := world.Catalog.Freshness; periods != nil {
		// Every FreshnessPeriod is written as wide as the longest, so that Data has one size.
		fields += mustBeFresh
		meta += tlv(integer(slices.Max(periods).Milliseconds()))
	}
	interest, data := tlv(fields), tlv(name+meta+tlv(world.Payload)+signature)
	return Frames{Interest: frame(interest, 0), Data: frame(data, 0), Nack: frame(interest, nack)}
}

// frame wraps a packet in NDN's link protocol.
func frame(packet, headers int) int { return framing + tlv(headers+hopCount+tlv(packet)) }

func tlv(length int) int {
	if length < 253 {
		return 2 + length
	}
	return 4 + length
}

func integer(v int64) int {
	width := 1
	for width < 8 && v>>(8*width) != 0 {
		width *= 2
	}
	return width
}

// SendingTime rounds down, as ndnSIM's ns-3 does.
func SendingTime(bytes int, rate int64) time.Duration {
	return time.Duration(int64(bytes) * 8 * int64(time.Second) / rate)
}
