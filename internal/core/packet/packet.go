// Package packet keeps what the core knows of packets in flight. Engines carry only a
// packet's id.
package packet

import (
	"time"

	"decider/internal/model"
)

// Flags say what has happened to a packet, or to the Interest that it answers.
type Flags uint8

// The flags.
const (
	FromCache Flags = 1 << iota
	Prefetch
	Retransmitted
	// Counted says that the push or the steering came after the warm-up, so that what
	// becomes of it counts too.
	Counted
	// Chosen says that the strategy chose the link by which the Interest leaves.
	Chosen
)

// Owner is the part of the core that a notice or relayed Data is for.
type Owner uint8

// The owners.
const (
	Strategy Owner = iota
	Steering
	Stream
	Detour
	Placement
)

// Packet is a packet as it leaves a node. What only one part of the core needs of it
// is in a [Column] of that part's.
type Packet struct {
	ID     uint64
	at     time.Duration
	Issued time.Duration // when the consumer sent the Interest
	Made   time.Duration // when the producer sent the Data
	Cost   float64       // of the links that the Data has crossed

	Request  uint32 // the recorder's serial number, or 0
	Consumer int32  // -1 if no Interest asked for it
	Source   int32  // the node that answered or pushed

	// Behind is the way since the consumer, or for Data since its source.
	Behind Way
	// Path is the whole way of the Interest that Data answers.
	Path  Way
	Steer Steer

	Flags Flags
	Owner Owner
}

// Way counts links and stores.
type Way struct{ Hops, Caches int32 }

// Steer says where an Interest was steered, and to where.
type Steer struct {
	By, To int32
	// Before is the way from the consumer to By, from which a fallback goes on.
	Before Way
}

// Has reports whether the packet has the flag.
func (p *Packet) Has(flag Flags) bool { return p.Flags&flag != 0 }

// Set gives the packet a flag, or takes it away.
func (p *Packet) Set(flag Flags, on bool) {
	p.Flags &^= flag
	if on {
		p.Flags |= flag
	}
}

// Tag returns the tag under which the packet travels as that kind.
func (p *Packet) Tag(kind model.TagKind) model.Tag { return model.NewTag(p.ID, kind) }
