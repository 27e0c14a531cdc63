package model

import "time"

// Tag is all that travels with a simulated packet: the id under which the core
// keeps the packet's fields, and what kind of packet it is. 0 is no tag.
type Tag uint64

// TagKind tells an engine how to treat a packet.
type TagKind uint8

// The kinds of packet.
const (
	Plain   TagKind = iota
	Steered         // an Interest on its way to a chosen node
	Pushed          // Data that may be stored without having been asked for
	Notice          // an Interest that only the core reads
	Relayed         // stream Data that only the core reads

	tagKindBits = 3
)

// NewTag joins an id and a kind.
func NewTag(id uint64, kind TagKind) Tag { return Tag(id<<tagKindBits | uint64(kind)) }

// ID returns the packet's id.
func (t Tag) ID() uint64 { return uint64(t >> tagKindBits) }

// Kind returns the packet's kind.
func (t Tag) Kind() TagKind { return TagKind(t & (1<<tagKindBits - 1)) }

// Lookup is what became of an Interest at a node.
type Lookup uint8

// The outcomes of an Interest's arrival.
const (
	Miss   Lookup = iota
	Joined        // the name was pending, so the store was not asked
	Hit
)

// ActionKind is a thing that the core tells an engine to do.
type ActionKind uint8

// The actions. docs/protocol.md gives each one's exact meaning.
const (
	Steer       ActionKind = iota // send the Interest in hand by Face, or nowhere
	Release                       // undo a steered Interest's records, and forward what remains
	Send                          // put a pushed, notice or relayed packet on Face; a push is fresh until At
	Fetch                         // express an Interest for Object at Node
	Wake                          // report timer Tag at time At
	LinkDown                      // Face's link loses all that arrives from now
	LinkUp                        // and stops doing so
	ResetCounts                   // zero the link counters
	Store                         // put Object into Node's store, fresh until At
	Route                         // Node's next hop toward producer Origin is Face from now, or none if that is -1
	Ask                           // at time At, make the request for Object at Node of transfer Tag
	Supply                        // hand Node's forwarder the Data, as its own producer would
	Contact                       // Face's link exists from now, with the delay At, or does not
)

// NoContact stands for the delay of a link that ceases to exist.
const NoContact time.Duration = -1

// NoFace stands where an action names no face.
const NoFace int32 = -2

// ForWatchers is the Back of a notice that can lead to an action only where its object is watched.
const ForWatchers int32 = 1

// Action is one order from the core. Each kind uses only some fields.
type Action struct {
	Kind           ActionKind
	Node           int32
	Face, Back     int32
	Object, Origin int32
	Tag            Tag
	At             time.Duration
}

// Copy is an object in a node's store.
type Copy struct {
	Node, Object int32
}

// Waits says which events an engine must have answered before it goes on.
// Timers, link changes and every tagged kind but Plain always wait.
type Waits struct {
	Hit        bool
	Miss, Data []bool // by node; Data is for requested Data
	// Follows is by node, and nil if the core takes no part in forwarding.
	Follows []Follows
}

// LinkCount is what an engine counted on one link, both ways together.
type LinkCount struct {
	Interests, Data, Nacks, Bytes, Drops int64
	// Unsent is the part of Bytes that a full queue dropped, or NotCounted.
	Unsent int64
}

// NotCounted stands for a count that an engine does not keep.
const NotCounted = -1

// LossKey seeds the losses of the packets that arrive at a face. Arrival number
// n, from 1, is lost if Mix(key+n) is below the link's LossThreshold, so every
// engine loses the same packets.
func LossKey(seed uint64, face int32) uint64 { return Mix(Mix(seed) ^ Mix(uint64(face))) }

// LossThreshold is Loss on the scale of a uint64.
func (l *Link) LossThreshold() uint64 {
	if l.Loss >= 1 {
		return 1<<64 - 1
	}
	return uint64(l.Loss * (1 << 64))
}

// RetryAfter is how long a consumer waits for Data. It is a little more than the
// Interest's lifetime, so that a retransmission never ties with an expiry.
func (w *World) RetryAfter() time.Duration { return w.Lifetime + time.Millisecond }
