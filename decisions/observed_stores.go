package decisions

import (
	"fmt"
	"time"

	"decider/internal/idmap"
	"decider/internal/model"
)

// data is Data for a scenario, which says more of it.
func (o *observed) data(n *Node, face, object int32, tag model.Tag, flags int64) {
	pushed, requested := tag.Kind() == model.Pushed, flags&model.DataRequested != 0
	if o.doing.face, o.doing.event = face, eventData; pushed {
		o.doing.event = eventPush
	}
	parent, size := o.known(tag), o.world.Catalog.Sizes[object]
	p := o.packets.derive(o.now, parent)
	if face < 0 {
		o.produce(n, object)
	}
	switch {
	case face < 0 && requested:
		o.produced(n, object, p)
	case face < 0:
		p.source = n.id
		o.datePacket(p, o.datesOfNew(object))
	case parent == 0:
		// The neighbour's forwarding strategy has made this Data itself.
		p.source = o.peer(face).id
		o.datePacket(p, o.datesOfNew(object))
		fallthrough
	default:
		o.crossed(face, size, p)
	}
	o.unsolicited = flags&model.DataUnsolicited != 0
	unstorable := flags&model.DataUnstorable != 0
	d := o.viewData(face, object, size, p)
	d.Pushed, d.Requested, d.Overheard = pushed, requested, flags&model.DataOverheard != 0
	d.barred = unstorable || n.store.native.refuses(Object(object))
	if n.Caches() {
		p.caches++
	}
	if !o.receive(n, d) && !unstorable {
		o.out.Removed = append(o.out.Removed, model.Copy{Node: n.id, Object: object})
	}
}

// placed stores what the scenario has put into a store. The strategy is not asked.
func (o *observed) placed(n *Node, object int32, unsolicited bool) {
	o.unsolicited = unsolicited
	switch i := n.slotOf(Object(object)); {
	case i != idmap.Absent:
		n.date(i, o.datesOfNew(object))
		n.store.policy.Use(n.store.entry(i))
	case n.store.capacity < o.room || n.store.native.refuses(Object(object)):
		o.out.Removed = append(o.out.Removed, model.Copy{Node: n.id, Object: object})
	default:
		n.insert(slot{size: o.room, object: Object(object)}, o.datesOfNew(object), 0)
	}
}

// touched follows a scenario that erases an entry, or looks one up.
func (o *observed) touched(n *Node, object int32, erased bool) {
	switch i := n.slotOf(Object(object)); {
	case i == idmap.Absent:
	case erased:
		n.remove(i, model.DecidedDrop)
	default:
		o.doing.event = eventInterest
		n.store.policy.Use(n.store.entry(i))
	}
}

func (o *observed) limit(n *Node, packets int64) error {
	o.world.Capacity[n.id] = packets * o.room
	n.store.capacity = max(0, packets*o.room-o.reserved[n.id])
	if n.store.policy == nil && n.Caches() {
		if err := o.startPolicy(n); err != nil {
			return err
		}
	}
	n.makeRoom(0)
	o.rescope()
	return nil
}

// managed lets Data of NFD's management take its room, as it does without us.
func (o *observed) managed(n *Node, freshness time.Duration) {
	if n.store.native != nil {
		n.store.native.addGhost(o.now + freshness)
		n.makeRoom(0)
	}
}

// nativeAt returns the policy that the scenario has chosen for the node, or nil if
// the user has chosen another.
func (o *observed) nativeAt(n *Node) *native {
	if o == nil || o.Policies == nil {
		return nil
	}
	name := o.Policies[n.id]
	if name != model.PolicyLRU && name != model.PolicyPriorityFIFO && !o.warned[name] && o.setup.Warn != nil {
		o.warned[name] = true
		o.setup.Warn(fmt.Sprintf("node %q has the scenario's own replacement policy %s, which cannot run in Go; "+
			"lru takes its place, unless you choose another with cache.eviction", n.Name(), name))
	}
	return &native{node: n, fifo: name == model.PolicyPriorityFIFO}
}

func (o *observed) changePolicy(n *Node, name string) {
	if o.Policies == nil {
		return
	}
	if o.Policies[n.id] = name; n.store.native == nil {
		return
	}
	o.unsolicited = false
	n.store.native = o.nativeAt(n)
	n.store.policy = n.store.native
	for e := range n.Entries() {
		n.store.native.Insert(e)
	}
}
