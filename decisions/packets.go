package decisions

import (
	"time"

	"decider/internal/core/packet"
)

// Object identifies a named piece of content. Ids are dense from 0.
type Object int32

// Traffic is the kind of content that an object is.
type Traffic uint8

// The traffic types.
const (
	Static Traffic = iota // fetched whole by one request
	Video                 // a chunk of a video
	Live                  // a packet of a real-time stream
)

// Packet is the handle by which a [Field] reaches one packet's value.
type Packet struct{ id uint64 }

// Interest is a request as one node sees it.
type Interest struct {
	Packet
	Object   Object
	Consumer *Node // where it was expressed
	From     *Node // the neighbour that sent it; nil at the consumer's node
	// Hops and CachesMissed count the links and the stores behind it.
	Hops, CachesMissed int
	Lifetime           time.Duration // what is left of it
	Hit                bool          // this node's store answers it
	Pending            bool          // this node was already waiting for the object
	Prefetch           bool          // a node sent it with Actions.Fetch
}

// Data is an object in transit as one node sees it.
type Data struct {
	Packet
	Object    Object
	Size      int64 // logical bytes
	Room      int64 // what it takes of a store: its Size, unless a scenario's stores count packets
	Traffic   Traffic
	Source    *Node // the node that answered or pushed
	FromCache bool  // it came from Source's store, not from a producer
	From      *Node // the neighbour that sent it; nil at Source
	Consumer  *Node // whose Interest Source answered; nil if it began as a push

	// Hops and CachesPassed count the links and the stores between Source and here.
	Hops, CachesPassed int
	// PathHops and PathCaches count the links and the stores on the whole way from
	// Source to Consumer, without Source's store. Where Interests were aggregated,
	// the Data also takes other branches, which may be longer or shorter.
	PathHops, PathCaches int

	Pushed    bool // From pushed it
	Requested bool // an Interest was waiting for it here
	Prefetch  bool // it answers an Interest sent with Actions.Fetch
	Fetched   bool // this node asked for it with Actions.Fetch
	Overheard bool // it was sent for others on a shared medium; see [Overhearer]

	// RoundTrip is the time since this node sent From the Interest. It is 0 unless that
	// was so, and the strategy forwards here: see [ForwardingScope].
	RoundTrip time.Duration

	core   *core
	hold   time.Duration
	barred bool // the scenario's store does not take it
}

// Name returns the Data's name, as [Network.Name] gives it.
func (d *Data) Name() string { return d.core.net.Name(d.Object) }

// HoldFor makes the admission provisional, if Admit goes on to return true. A hit
// makes the entry an ordinary one. If there is none within the time, the entry is
// evicted before any other.
func (d *Data) HoldFor(t time.Duration) { d.hold = t }

// Notice is a small control packet from a neighbour. Its content is in fields.
type Notice struct {
	Packet
	Object Object
	From   *Node
}

// Field is a typed value that every packet carries. It starts as the zero value,
// is copied hop by hop, and passes from an Interest to the Data that answers it.
// It stays in Go, so it adds nothing to a packet's sending time.
type Field[T any] struct {
	values packet.Column[T]
}

// NewField declares a field; call it from Start. The two sizes say how many bits
// the field would take on an Interest and on Data, for the control cost.
func NewField[T any](net *Network, interestBits, dataBits int) *Field[T] {
	c := net.core
	c.mustBeStarting("NewField")
	c.run.Record.FieldDeclared(interestBits, dataBits)
	f := &Field[T]{}
	f.values.Join(&c.run.Packets)
	return f
}

// Get returns the packet's value.
func (f *Field[T]) Get(p Packet) T { return *f.values.At(p.id) }

// Set changes the value that the packet carries on from here.
func (f *Field[T]) Set(p Packet, value T) { *f.values.At(p.id) = value }
