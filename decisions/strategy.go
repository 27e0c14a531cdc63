package decisions

import "time"

// Strategy decides which Data a node keeps.
type Strategy interface {
	// Admit is asked when requested or pushed Data arrives at a node whose store
	// could hold it and does not yet. If it returns true, the store evicts as
	// needed and keeps the Data.
	Admit(n *Node, d *Data) bool
}

// Starter prepares a strategy for a run. It is the place to create fields and
// counters, to set timers, and to say why the strategy cannot work on this network.
type Starter interface {
	Start(net *Network) error
}

// Replacer brings its own replacement policy, in place of the experiment's.
type Replacer interface {
	// Replacement is called after Start, once for each node with a store. It may
	// return nil to keep the experiment's policy.
	Replacement(n *Node) Policy
}

// RequestObserver hears of each request as a consumer makes it.
type RequestObserver interface {
	OnRequest(n *Node, o Object)
}

// InterestObserver sees each Interest at every node that it reaches, the
// answering one included, and may change its fields. Loops do not get this far.
type InterestObserver interface {
	OnInterest(n *Node, i *Interest)
}

// AnswerObserver sees Data as a cache or a producer sends it out. The Data starts
// with the fields of the Interest that it answers.
type AnswerObserver interface {
	OnAnswer(n *Node, d *Data)
}

// DataObserver sees requested and pushed Data at every node, before Admit.
type DataObserver interface {
	OnData(n *Node, d *Data)
}

// StoreObserver hears of every change to a store, just after it.
type StoreObserver interface {
	OnStore(n *Node, e Entry)
	OnRemove(n *Node, e Entry)
}

// Steerer sends Interests to a copy off the ordinary path.
type Steerer interface {
	// Steer is asked after a miss, unless the name is already pending or the
	// Interest is a retransmission or steered already. It returns the node to try,
	// or nil for ordinary forwarding. Caches on the way may answer. If the chosen
	// node misses, a notice comes back and ordinary forwarding resumes from n.
	// A choice that leads back through i.From, or that an outage has cut off, is ignored.
	Steer(n *Node, i *Interest) *Node
}

// SteeringScope tells where a Steerer steers, so that misses elsewhere need not
// wait. It is asked once for each node, after Start.
type SteeringScope interface {
	SteersAt(n *Node) bool
}

// FallbackObserver hears, at the node that steered, that the chosen node missed.
type FallbackObserver interface {
	OnFallback(n *Node, o Object)
}

// HitHandler acts after a node's store has answered an Interest.
type HitHandler interface {
	AfterHit(n *Node, i *Interest, act *Actions)
}

// RoomMaker acts between an Admit that returned true and the evictions that the
// Data would cause.
type RoomMaker interface {
	MakeRoom(n *Node, d *Data, act *Actions)
}

// DataHandler acts after requested Data has been admitted or refused.
type DataHandler interface {
	AfterData(n *Node, d *Data, act *Actions)
}

// DataScope tells where a DataHandler acts, so that Data elsewhere need not wait.
// It is asked once for each node, after Start.
type DataScope interface {
	ActsOnDataAt(n *Node) bool
}

// PushHandler acts after a pushed copy has been admitted or refused.
type PushHandler interface {
	AfterPush(n *Node, d *Data, act *Actions)
}

// EvictionHandler acts after the replacement policy has evicted an entry, which
// can still be pushed. It does not hear of [Node.Drop].
type EvictionHandler interface {
	AfterEvict(n *Node, e Entry, act *Actions)
}

// NoticeHandler receives what [Actions.Notify] sent.
type NoticeHandler interface {
	OnNotice(n *Node, notice *Notice, act *Actions)
}

// TimerHandler receives the timers of [Network.Schedule] and [Actions.Schedule].
// Timers stop after the workload's last request, or where objects have segments or
// viewers pause, when the last of those has ended.
type TimerHandler interface {
	OnTimer(n *Node, token int, act *Actions)
}

// LinkHandler hears at both ends that a link has gone down or come up.
type LinkHandler interface {
	OnLink(n, neighbour *Node, up bool, act *Actions)
}

// LeaveHandler hears that a node's outage is about to begin.
type LeaveHandler interface {
	BeforeLeave(n *Node, act *Actions)
}

// StreamRequester chooses how consumers ask for real-time streams. Without it
// they send one Interest for each packet, when the packet is made.
type StreamRequester interface {
	StreamRequests() StreamRequests
}

// StreamMode is a way to ask for a stream.
type StreamMode uint8

// The ways to ask for a stream. Batched and Persistent packets follow the
// shortest path, bypass every store and reach no hook.
const (
	// Single sends one Interest for each packet, Packets packets ahead of time,
	// so that this many wait at the producer.
	Single StreamMode = iota
	// Batched sends one Interest for each Packets packets.
	Batched
	// Persistent subscribes once, renews at half of Lifetime, and unsubscribes.
	Persistent
)

// StreamRequests is a mode and its setting.
type StreamRequests struct {
	Mode     StreamMode
	Packets  int
	Lifetime time.Duration
}

// Policy chooses what one store evicts. The store tells it of every change.
type Policy interface {
	Insert(e Entry)
	// Use is called on a hit, and when Data that is already stored arrives again.
	Use(e Entry)
	Remove(e Entry)
	// Victim returns the slot to evict next; Remove follows. It is never called on
	// an empty store.
	Victim() int
}

// IncomingObserver is a [Policy] that wants to know what it makes room for, as ARC does.
type IncomingObserver interface {
	// OnIncoming is called once for each admission, before any Victim and before
	// Insert. The entry's Slot is -1.
	OnIncoming(e Entry)
}
