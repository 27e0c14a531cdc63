package decisions

import (
	"iter"
	"math/rand/v2"

	"decider/internal/core/nfd"
	"decider/internal/core/state"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Node is a strategy's view of one node and its store.
type Node struct {
	core  *core
	id    int32
	store *store.Store

	policy Policy
	policyHooks
	nfd *nfd.Policy // the policy, if that is a scenario's own
	// off hides a scenario's store from the strategy, whose policy is shelved meanwhile.
	off     bool
	shelved Policy

	neighbours                 []*Node
	random                     *rand.Rand
	producer, consumer         bool
	steers, routes, actsOnData bool
	follows                    model.Follows
}

// ID returns the node's index in [Network.Nodes].
func (n *Node) ID() int { return int(n.id) }

// Name returns the node's name in the topology.
func (n *Node) Name() string { return n.core.run.NodeName(n.id) }

// Network returns the network that the node is part of.
func (n *Node) Network() *Network { return &n.core.net }

// Tier returns the node's place in a mobile CDN.
func (n *Node) Tier() Tier { return Tier(n.core.run.World.Graph.Nodes[n.id].Tier) }

// IsProducer reports whether the node is the origin of some objects.
func (n *Node) IsProducer() bool { return n.producer }

// IsConsumer reports whether requests are made at the node.
func (n *Node) IsConsumer() bool { return n.consumer }

// Rand returns the node's own random stream.
func (n *Node) Rand() *rand.Rand {
	if n.random == nil {
		n.random = model.Rand(n.core.run.World.Seed, "strategy", int(n.id))
	}
	return n.random
}

// Neighbours returns the nodes one link away, up or not. Where links come and go, they are
// those in contact now. Do not change the slice.
func (n *Node) Neighbours() []*Node { return n.neighbours }

// Up reports whether the node is outside any outage of its own.
func (n *Node) Up() bool { return n.core.outages == nil || n.core.outages.Up(n.id) }

// LinkUp reports whether a working link joins the node to the other.
func (n *Node) LinkUp(other *Node) bool { return n.core.run.Links.Joins(n.id, other.id) }

// LinkCost returns the cost of the link to a neighbour.
func (n *Node) LinkCost(neighbour *Node) float64 {
	return n.core.run.Links.Cost(n.mustFaceTo(neighbour, "asked for the cost of a link to"))
}

func (n *Node) faceTo(other *Node) int32 { return n.core.run.Links.Between(n.id, other.id) }

func (n *Node) mustFaceTo(other *Node, doing string) int32 {
	if other == nil {
		violate("%s a nil node", doing)
	}
	face := n.faceTo(other)
	if face == state.NoLink {
		violate("%s %q, which is not a neighbour of %q", doing, other.Name(), n.Name())
	}
	return face
}

// Betweenness returns the number of pairs of other nodes whose fewest-hop paths
// cross this one. The first call computes it for the whole graph. Where links come and
// go, it is that of a moment within the last second.
func (n *Node) Betweenness() float64 {
	return n.centrality(&n.core.run.Links.Betweenness, n.core.run.Routes.Betweenness)
}

// EgoBetweenness is Betweenness within the graph of the node and its neighbours.
func (n *Node) EgoBetweenness() float64 {
	return n.centrality(&n.core.run.Links.EgoBetweenness, n.core.run.Routes.EgoBetweenness)
}

func (n *Node) centrality(known *[]float64, compute func() []float64) float64 {
	if *known == nil {
		resume := n.core.run.PauseWatch()
		*known = compute()
		resume()
	}
	return (*known)[n.id]
}

// Caches reports whether the node has a store.
func (n *Node) Caches() bool { return n.Capacity() > 0 }

// Capacity returns the store's size in bytes.
func (n *Node) Capacity() int64 {
	if n.off {
		return 0
	}
	return n.store.Capacity
}

// Used returns the bytes that the store holds.
func (n *Node) Used() int64 {
	if n.off {
		return 0
	}
	return n.store.Used
}

// Reserve takes bytes of the store for the strategy's own tables. Call it from Start.
func (n *Node) Reserve(bytes int64) {
	n.core.mustBeStarting("Node.Reserve")
	if bytes < 0 || bytes > n.Capacity() {
		violate("reserved %d bytes at %q, over its capacity of %d", bytes, n.Name(), n.Capacity())
	}
	n.store.Capacity -= bytes
}

// Has reports whether the store holds the object.
func (n *Node) Has(o Object) bool {
	run := &n.core.run
	return !n.off && uint32(o) < uint32(run.Objects) && run.Stores.Has(n.id, int32(o))
}

// Entry returns the store's entry for the object, if it has one.
func (n *Node) Entry(o Object) (Entry, bool) {
	slot := n.slotOf(o)
	if slot == store.Absent {
		return Entry{}, false
	}
	return n.entry(slot), true
}

// Entries yields the store's entries, in order of slot. Dropping them meanwhile is safe.
func (n *Node) Entries() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for slot := range int32(len(n.store.Slots())) {
			if n.store.Slots()[slot].Filled && !n.off && !yield(n.entry(slot)) {
				return
			}
		}
	}
}

// Drop removes an object that the store holds, at once. Any hook may drop at any
// node, but a Policy's methods and a StoreObserver's may not.
func (n *Node) Drop(o Object) {
	slot := n.slotOf(o)
	if slot == store.Absent {
		violate("dropped object %s at %q, which does not hold it", n.Network().Name(o), n.Name())
	}
	if n.core.run.Doing.Event == state.End {
		violate("dropped an object after the run's end")
	}
	n.remove(slot, model.DecidedDrop)
}
