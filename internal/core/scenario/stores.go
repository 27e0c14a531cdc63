package scenario

import (
	"fmt"
	"slices"
	"time"

	"decider/internal/core/nfd"
	"decider/internal/core/state"
	"decider/internal/core/store"
	"decider/internal/engine"
	"decider/internal/model"
)

// stores is what the scenario has chosen for its stores.
type stores struct {
	// chosen names each node's policy in NFD. It is nil where the user has chosen another.
	chosen []string
	// policies holds those that are in use, by node.
	policies    []*nfd.Policy
	reserved    []int64 // by the strategy, at each node
	warned      map[string]bool
	toldOfSmall bool
}

func newStores(run *state.Run) stores {
	nodes := len(run.World.Graph.Nodes)
	return stores{
		chosen: slices.Clone(run.Setup.Scenario.Policies), policies: make([]*nfd.Policy, nodes),
		reserved: make([]int64, nodes), warned: map[string]bool{},
	}
}

// OpenPolicy returns the policy that the scenario has chosen for the node's store, or
// nil if the user has chosen another.
func (o *Observer) OpenPolicy(node int32) *nfd.Policy {
	if o.stores.chosen == nil {
		return nil
	}
	return o.NFDPolicy(node)
}

// NFDPolicy returns NFD's policy for the node's store, whatever the user has chosen.
func (o *Observer) NFDPolicy(node int32) *nfd.Policy {
	if o.stores.policies[node] == nil {
		o.stores.policies[node] = nfd.New(o.run, node, o.room, o.stores.chosen != nil && o.isFIFO(node))
	}
	return o.stores.policies[node]
}

// ClosePolicy says that another policy has taken the place of NFD's.
func (o *Observer) ClosePolicy(node int32) { o.stores.policies[node] = nil }

// SwitchOffSmallStores hides the stores that are too small to be meant as caches. It comes
// before the strategy starts.
func (o *Observer) SwitchOffSmallStores() error {
	for node, capacity := range o.run.World.Capacity {
		if err := o.pipeline.Switch(int32(node), o.isSwitchedOff(capacity/o.room)); err != nil {
			return err
		}
	}
	return nil
}

func (o *Observer) isSwitchedOff(packets int64) bool {
	smallest := o.run.Setup.Scenario.SmallestCache
	off := packets > 0 && packets < smallest
	if off && !o.stores.toldOfSmall {
		o.stores.toldOfSmall = true
		o.run.Warn(fmt.Sprintf("a store of fewer than %d packets is taken to be switched off, as in ndnSIM's manual: "+
			"it works as in NFD, but is no cache to the strategy. --set scenario.smallest_cache=1 makes it one", smallest))
	}
	return off
}

// isFIFO reports whether the node's policy is priority_fifo. Any other is taken for lru.
func (o *Observer) isFIFO(node int32) bool {
	name := o.stores.chosen[node]
	if name != model.PolicyLRU && name != model.PolicyPriorityFIFO && !o.stores.warned[name] {
		o.stores.warned[name] = true
		o.run.Warn(fmt.Sprintf("node %q has the scenario's own replacement policy %s, which cannot run in Go; "+
			"lru takes its place, unless you choose another with cache.eviction", o.run.NodeName(node), name))
	}
	return name == model.PolicyPriorityFIFO
}

// refuses tells the node's policy what is coming, and reports whether that would not stay.
func (o *Observer) refuses(node, object int32, unsolicited bool) bool {
	policy := o.stores.policies[node]
	if policy == nil {
		return false
	}
	policy.Expect(unsolicited)
	return policy.Refuses() && o.run.Stores.Find(node, object) == store.Absent
}

// Data reports that Data has reached a node, from a link or from an application.
func (o *Observer) Data(now time.Duration, node, face, object int32, tag model.Tag, how engine.Arrival) {
	run := o.run
	pushed, event := tag.Kind() == model.Pushed, state.Data
	if pushed {
		event = state.Push
	}
	run.Enter(now, node, event, face)
	defer run.Leave()

	parent := run.Known(tag)
	p := run.Derive(parent)
	if pushed && !how.Overheard {
		run.CountOnce(parent)
	}
	if face < 0 {
		o.names.produced(now, node, object)
	}
	switch {
	case face < 0 && how.Requested:
		o.pipeline.Produced(node, object, p)
	case face < 0:
		p.Source = node
		run.Packets.Date(p, run.DatesOfNew(object))
	case parent == 0:
		// The neighbour's forwarding strategy has made this Data itself.
		p.Source = run.Links.Peer(face)
		run.Packets.Date(p, run.DatesOfNew(object))
	}
	if face >= 0 {
		o.pipeline.Crossed(face, run.World.Catalog.Sizes[object], p)
	}
	refused := o.refuses(node, object, how.Unsolicited)
	reception := Reception{Pushed: pushed, Requested: how.Requested, Overheard: how.Overheard, Barred: how.Unstorable || refused}
	kept := o.pipeline.Receive(node, face, object, p, reception)
	if !kept && !how.Unstorable {
		run.OrderRemoval(node, object)
	}
}

// Placed reports that the scenario has put Data into a store. The strategy is not asked.
func (o *Observer) Placed(now time.Duration, node, object int32, unsolicited bool) {
	o.enter(now, node, state.Scenario)
	defer o.run.Leave()
	s, slot := o.run.Stores.At(node), o.run.Stores.Find(node, object)
	refused := o.refuses(node, object, unsolicited)
	switch {
	case slot != store.Absent:
		s.Refresh(slot, o.run.DatesOfNew(object))
		o.pipeline.Use(node, slot)
	case s.Capacity < o.room || refused:
		o.run.OrderRemoval(node, object)
	default:
		o.pipeline.Insert(node, object)
	}
}

// Erased reports that the scenario has erased an entry.
func (o *Observer) Erased(now time.Duration, node, object int32) {
	o.enter(now, node, state.Scenario)
	defer o.run.Leave()
	if slot := o.run.Stores.Find(node, object); slot != store.Absent {
		o.pipeline.Drop(node, slot)
	}
}

// Used reports that the scenario has looked an entry up, which its policy takes for a hit.
func (o *Observer) Used(now time.Duration, node, object int32) {
	o.enter(now, node, state.Interest)
	defer o.run.Leave()
	if slot := o.run.Stores.Find(node, object); slot != store.Absent {
		o.pipeline.Use(node, slot)
	}
}

// Limit reports a store's new size.
func (o *Observer) Limit(now time.Duration, node int32, packets int64) error {
	o.enter(now, node, state.Scenario)
	defer o.run.Leave()
	o.run.World.Capacity[node] = packets * o.room
	off, reserved := o.isSwitchedOff(packets), o.stores.reserved[node]
	if off {
		reserved = 0 // all of it is NFD's
	}
	o.run.Stores.At(node).Capacity = max(0, packets*o.room-reserved)
	if err := o.pipeline.Fit(node); err != nil {
		return err
	}
	if err := o.pipeline.Switch(node, off); err != nil {
		return err
	}
	o.Rescope()
	return nil
}

// Policy reports a store's new replacement policy, by NFD's name for it.
func (o *Observer) Policy(node int32, name string) {
	if o.stores.chosen == nil {
		return
	}
	o.stores.chosen[node] = name
	if policy := o.stores.policies[node]; policy != nil {
		policy.Become(o.isFIFO(node))
	}
}

// Managed lets Data of NFD's management take its room, as it does without us.
func (o *Observer) Managed(now time.Duration, node int32, freshness time.Duration) error {
	policy := o.stores.policies[node]
	if policy == nil {
		return nil
	}
	o.enter(now, node, state.Scenario)
	defer o.run.Leave()
	policy.AddGhost(now + freshness)
	return o.pipeline.Fit(node)
}
