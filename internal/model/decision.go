package model

import "time"

// DecisionKind is one sort of step in a node's history.
type DecisionKind uint8

// The steps that a digest covers. Their numbers are part of it.
const (
	DecidedMiss DecisionKind = iota + 1
	DecidedJoin
	DecidedHit
	DecidedAdmit
	DecidedRefuse
	DecidedEvict
	DecidedDrop
	DecidedSteer
	DecidedFallBack
	DecidedPush
	DecidedNotify
	DecidedFetch
	DecidedRelay
	DecidedDecline
	DecidedForward
	DecidedHold
	DecidedDiscard
	DecidedNack
)

var decisionNames = [...]string{"", "miss", "join", "hit", "admit", "refuse", "evict", "drop",
	"steer", "fall-back", "push", "notify", "fetch", "relay", "decline", "forward", "hold", "discard", "nack"}

func (k DecisionKind) String() string { return decisionNames[k] }

// Decision is one step in a node's history.
type Decision struct {
	At     time.Duration
	Node   int32
	Kind   DecisionKind
	Object int32
	// Peer is the node that a packet was sent or steered to, or -1.
	Peer int32
	// Event is what the core was handling, and From the neighbour that it came
	// from, or -1. Neither is in the digest.
	Event string
	From  int32
}
