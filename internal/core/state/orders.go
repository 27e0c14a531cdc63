package state

import (
	"time"

	"decider/internal/model"
	"decider/internal/model/route"
)

// maxOrders stops a hook that sends in an endless loop before it fills the memory.
const maxOrders = 1 << 21

// Order leaves an action for the engine.
func (r *Run) Order(a model.Action) {
	if len(r.Out.Orders) >= maxOrders {
		Violate("took more than %d actions at once", maxOrders)
	}
	r.Out.Orders = append(r.Out.Orders, a)
}

// OrderFor is Order for an action that concerns an object, whose producer it adds.
func (r *Run) OrderFor(object int32, a model.Action) {
	a.Object, a.Origin = object, r.World.Catalog.OriginOf(object)
	r.Order(a)
}

// Send puts a packet on one of a node's faces.
func (r *Run) Send(node, face, object int32, tag model.Tag) {
	r.OrderFor(object, model.Action{Kind: model.Send, Node: node, Face: face, Tag: tag})
}

// Carry sends a packet one link toward another node, if a route leads there.
func (r *Run) Carry(node, to, object int32, tag model.Tag) {
	if face := r.Routes.Toward(to).Face[node]; face != route.None {
		r.Send(node, face, object, tag)
	}
}

// OrderStore tells the engine of a stored copy that did not come through its forwarder.
func (r *Run) OrderStore(node, object int32) {
	dates := r.Stores.At(node).DatesOf(r.Stores.Find(node, object))
	r.OrderFor(object, model.Action{Kind: model.Store, Node: node, At: dates.Until})
}

// OrderRemoval tells the engine to take a copy out of its store.
func (r *Run) OrderRemoval(node, object int32) {
	r.Out.Removed = append(r.Out.Removed, model.Copy{Node: node, Object: object})
}

// Handler is what a timer calls, with the node and the token that it was set with.
type Handler func(node int32, token int)

type timer struct {
	handler Handler // nil once it has fired
	node    int32
	token   int
}

// Schedule has the engine wake the core at that time. The node may be -1.
func (r *Run) Schedule(at time.Duration, handler Handler, node int32, token int) {
	id := r.timers.Put(timer{handler, node, token})
	r.Order(model.Action{Kind: model.Wake, Tag: model.Tag(id), At: at})
}

// TimersRunning returns the number of timers that have yet to fire.
func (r *Run) TimersRunning() int { return r.timers.InUse() }

// Fire runs the timer whose Wake action had this tag.
func (r *Run) Fire(now time.Duration, tag model.Tag) {
	if uint64(tag) >= uint64(len(r.timers.Items)) || r.timers.Items[tag].handler == nil {
		Violate("the engine reported timer %d, which is not running", tag)
	}
	t := r.timers.Items[tag]
	r.timers.Items[tag].handler = nil
	r.timers.Release(int32(tag))

	r.Enter(now, t.node, Timer, model.AppFace)
	t.handler(t.node, t.token)
	r.Leave()
}
