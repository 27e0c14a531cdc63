package model

// Follows says what more an engine reports at a node, and waits for, so that the
// core can take part in forwarding there.
type Follows uint8

// What the core follows. docs/protocol.md gives each one's exact meaning.
const (
	Leads  Follows = 1 << iota // queues, Interests that leave, Nacks; and wait after a join too
	Vets                       // ask before the store answers
	Times                      // wait after an Interest has left
	Counts                     // entries that end without Data
)

// The actions of forwarding. Back names the Interest by the face that it came from.
const (
	Forward ActionKind = iota + 13 // send the pending Interest by Face, with Tag
	Discard                        // forget the pending Interest, or all of them if Back is NoFace
	Nack                           // the same, and tell each sender
	Recall                         // at time At, report Tag if Object is still pending at Node
)

// UsualFace stands where an action leaves the choice of a face to ordinary forwarding.
const UsualFace int32 = -3

// NackReason is why an Interest was turned down, in rising order of severity.
type NackReason uint8

// The reasons.
const (
	Congestion NackReason = iota
	Duplicate
	NoRoute
	NoReason
)
