package decisions

import (
	"slices"
	"time"

	"decider/internal/core/upstream"
	"decider/internal/model"
)

// Forwarder chooses what a node does with an Interest that its store does not answer.
type Forwarder interface {
	// Forward is asked after a miss, unless Steer or Route has taken the Interest, and
	// again when a hold ends. An Interest that joins a pending one is aggregated, and
	// Forward is asked only if NFD would take it for a retransmission. Doing nothing
	// leaves ordinary forwarding.
	Forward(n *Node, i *Interest, f *Forwarding)
}

// ForwardingScope tells where a [Forwarder], [HitFilter], [NackHandler] or [TimeoutHandler]
// is called, so that other nodes need not wait. It is asked once for each node, after Start.
type ForwardingScope interface {
	ForwardsAt(n *Node) bool
}

// HitFilter can keep a store from answering.
type HitFilter interface {
	// Serve is asked before OnInterest, if the store could answer. If it returns false,
	// the Interest goes on as a miss.
	Serve(n *Node, i *Interest) bool
}

// NackHandler hears that a neighbour has turned down a pending Interest. Doing nothing
// leaves the Nack to ordinary forwarding, which passes it on once no neighbour is left to
// answer. A choice takes its place.
type NackHandler interface {
	OnNack(n *Node, i *Interest, nack Nack, f *Forwarding)
}

// TimeoutHandler hears that an Interest which the node sent to a neighbour has had its
// lifetime, with no Data and no Nack. To try another neighbour sooner, use [Forwarding.Hold].
type TimeoutHandler interface {
	OnTimeout(n, neighbour *Node, o Object, act *Actions)
}

// Nack is a neighbour's refusal of an Interest.
type Nack struct {
	From   *Node
	Reason NackReason
}

// NackReason is the reason that a Nack gives.
type NackReason uint8

// The reasons. Only a user's own scenario can give none.
const (
	Congestion NackReason = iota // what [Forwarding.Nack] sends
	Duplicate                    // the Interest has looped
	NoRoute
	NoReason
)

// NextHop is a neighbour that leads toward an object.
type NextHop struct {
	Node *Node
	// Cost is the weight of the way to the nearest producer by this neighbour, or in a
	// user's own scenario the cost in its FIB.
	Cost float64
}

// Forwarding is a node's choice for one Interest, and what it can know to make it. It is
// valid only until the hook returns.
type Forwarding struct {
	*Actions
	entry  *upstream.Entry
	object int32

	hops      []NextHop
	hopFaces  []int32
	hopsKnown bool

	sendBy []int32
	hold   time.Duration
	drop   bool
	nack   bool
}

// NextHops returns the neighbours that lead toward the object, the cheapest first, without
// the one that the Interest came from. It is empty at the object's producer. Do not keep the slice.
func (f *Forwarding) NextHops() []NextHop {
	if f.hopsKnown {
		return f.hops
	}
	n, c := f.node, f.node.core
	f.hopsKnown = true
	for _, hop := range c.forwarding.nextHops(n.id, f.object) {
		peer := c.peer(hop.Face)
		known := slices.ContainsFunc(f.hops, func(h NextHop) bool { return h.Node == peer })
		if !known && peer != c.peer(f.entry.Back) {
			f.hops, f.hopFaces = append(f.hops, NextHop{peer, hop.Cost}), append(f.hopFaces, hop.Face)
		}
	}
	return f.hops
}

// faceTo prefers the face of a next hop, where several links lead to one neighbour.
func (f *Forwarding) faceTo(neighbour *Node, doing string) int32 {
	i := slices.IndexFunc(f.NextHops(), func(h NextHop) bool { return h.Node == neighbour })
	if i < 0 {
		return f.node.mustFaceTo(neighbour, doing)
	}
	return f.hopFaces[i]
}

// Queue returns the number of packets that wait to be sent to a neighbour. It is -1 on a
// shared medium, whose queues are the radio's own.
func (f *Forwarding) Queue(neighbour *Node) int {
	return f.node.core.forwarding.queueOf(f.faceTo(neighbour, "asked for the queue toward"))
}

// Pending returns the number of Interests, for any object, that a neighbour has yet to answer.
func (f *Forwarding) Pending(neighbour *Node) int {
	return f.node.core.forwarding.upstream.Pending(f.faceTo(neighbour, "asked for the Interests pending at"))
}

// Tried reports whether the node has sent this object's Interest to a neighbour while it has been pending.
func (f *Forwarding) Tried(neighbour *Node) bool {
	return f.entry.Tried(f.faceTo(neighbour, "asked whether it had tried"))
}

// Waited returns how long the object has been pending here.
func (f *Forwarding) Waited() time.Duration { return f.node.core.run.Now - f.entry.Since }

// SendTo sends the Interest to these neighbours, which need not be next hops. The first
// Data to come back answers it, and nothing more is heard of the others.
func (f *Forwarding) SendTo(neighbours ...*Node) {
	for _, neighbour := range neighbours {
		face := f.faceTo(neighbour, "forwarded to")
		if !slices.Contains(f.sendBy, face) {
			f.sendBy = append(f.sendBy, face)
		}
	}
}

// Hold has Forward asked again after this time, if the object is still pending. Without
// SendTo nothing leaves meanwhile, and Interests that join wait too.
func (f *Forwarding) Hold(t time.Duration) {
	switch {
	case t <= 0:
		violate("held an Interest for %v; the time must be above 0", t)
	case f.node.core.hooks.forwarder == nil:
		violate("held an Interest, but has no Forward method")
	}
	const longerThanAnyRun = 100 * 365 * 24 * time.Hour
	f.hold = min(t, longerThanAnyRun)
}

// Drop forgets the Interest, and tells nobody. After a hold or a Nack, it drops every
// Interest that waits here for the object.
func (f *Forwarding) Drop() { f.drop = true }

// Nack is Drop, and tells each sender of [Congestion].
func (f *Forwarding) Nack() { f.drop, f.nack = true, true }

// chosen reports whether the hook has done anything about the Interest.
func (f *Forwarding) chosen() bool {
	goesOn := len(f.sendBy) > 0 || f.hold > 0
	if f.drop && goesOn {
		violate("dropped an Interest that it also sent on or held")
	}
	return f.drop || goesOn
}

func (f *Forwarding) dropping() (model.ActionKind, model.DecisionKind) {
	if f.nack {
		return model.Nack, model.DecidedNack
	}
	return model.Discard, model.DecidedDiscard
}
