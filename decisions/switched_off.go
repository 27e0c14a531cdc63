package decisions

import (
	"decider/internal/core/store"
)

// ndnSIM's manual switches caching off with a store of one packet. Such a store goes on as
// NFD has it, since the scenario's traces show its rare hits. But to a strategy it is no
// cache: it has no room and no entries, and no hook hears of it.

// keepAsNFD stores Data in a store that is switched off.
func (n *Node) keepAsNFD(d *Data, o Object) {
	dates := n.core.run.Packets.DatesOf(d.id)
	slot := n.placeOf(o)
	if slot == store.Absent {
		n.insert(o, &store.Incoming{Size: n.core.scenario.Room(), Dates: dates})
		return
	}
	n.store.Refresh(slot, dates)
	n.policy.Use(n.entry(slot))
}

// switchOff hides the store from the strategy, which hears that its entries have gone.
func (n *Node) switchOff() {
	c := n.core
	entries := n.allEntries()
	n.off, n.shelved = true, n.policy
	n.nfd = c.scenario.NFDPolicy(n.id)
	n.handOver(entries, nfdPolicy{n.nfd})
	n.tellOf(entries, StoreObserver.OnRemove)
}

// switchOn undoes switchOff.
func (n *Node) switchOn() error {
	c := n.core
	entries, nfdsOwn := n.allEntries(), n.policy
	n.off, n.policy, n.nfd = false, n.shelved, nil
	if n.policy == nil && n.Caches() {
		if err := c.startPolicy(n); err != nil {
			return err
		}
	}
	chosen := n.policy
	if own, ok := chosen.(nfdPolicy); ok {
		n.nfd = own.Policy
	} else {
		c.scenario.ClosePolicy(n.id)
	}
	n.policy = nfdsOwn
	n.handOver(entries, chosen)
	n.tellOf(entries, StoreObserver.OnStore)
	return nil
}

func (n *Node) allEntries() (entries []Entry) {
	for slot, held := range n.store.Slots() {
		if held.Filled {
			entries = append(entries, n.entry(int32(slot)))
		}
	}
	return entries
}

// handOver moves the entries to another policy. A node has only one of NFD's.
func (n *Node) handOver(entries []Entry, to Policy) {
	from := n.policy
	n.policy = to
	_, fromNFD := from.(nfdPolicy)
	_, toNFD := to.(nfdPolicy)
	if fromNFD && toNFD {
		return
	}
	n.core.replacement.busy = true
	for _, e := range entries {
		from.Remove(e)
		to.Insert(e)
	}
	n.core.replacement.busy = false
}

func (n *Node) tellOf(entries []Entry, hook func(StoreObserver, *Node, Entry)) {
	c := n.core
	if c.hooks.store == nil {
		return
	}
	c.replacement.busy = true
	for _, e := range entries {
		hook(c.hooks.store, n, e)
	}
	c.replacement.busy = false
}
