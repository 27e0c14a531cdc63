package decisions

import "slices"

// MakeRoomOnlyAbove has MakeRoom called only for Data that would fill a store beyond this
// share of its capacity, so that Data needs no round trip to the server while the store
// has room to spare. It is for Start.
func (net *Network) MakeRoomOnlyAbove(share float64) {
	c := net.core
	c.mustBeStarting("MakeRoomOnlyAbove")
	if !(share >= 0 && share <= 1) {
		violate("called MakeRoomOnlyAbove with %v, which is no share from 0 to 1", share)
	}
	c.replacement.roomAbove, c.replacement.roomScoped = share, true
}

// filledUpTo returns the most that the store can hold before the strategy may act on it.
func (n *Node) filledUpTo() int64 {
	if n.core.hooks.room == nil {
		return n.store.Capacity
	}
	return int64(n.core.replacement.roomAbove * float64(n.store.Capacity))
}

// offerRoom lets a RoomMaker act before Data of this size is stored.
func (c *core) offerRoom(n *Node, d *Data, size int64) {
	if c.replacement.roomScoped && n.store.Used+size <= n.filledUpTo() {
		return
	}
	c.replacement.makingRoom = true
	c.hooks.room.MakeRoom(n, d, c.actionsAt(n))
}

// Spare returns a function that tells how many requested Data a node can take in with no
// action. It is nil unless the strategy acts on such Data only as stores fill.
func (c *core) Spare() func(node int32) int64 {
	h := &c.hooks
	whenFull := c.replacement.roomScoped || (h.room == nil && h.evict != nil)
	if !whenFull || h.after != nil || c.forwarding != nil {
		return nil
	}
	largest := max(c.largestRoom(), 1)
	return func(node int32) int64 {
		n := c.net.nodes[node]
		// NFD's policy also counts the answers to commands, and so evicts sooner.
		if n.nfd != nil || n.off {
			return 0
		}
		return max(n.filledUpTo()-n.store.Used, 0) / largest
	}
}

// largestRoom returns the most that one Data can take of a store.
func (c *core) largestRoom() int64 {
	if c.scenario != nil {
		return c.scenario.Room()
	}
	catalog := &c.run.World.Catalog
	largest := catalog.Size
	if len(catalog.Sizes) > 0 {
		largest = max(largest, slices.Max(catalog.Sizes))
	}
	for _, stream := range catalog.Streams {
		largest = max(largest, stream.Size)
	}
	return largest
}
