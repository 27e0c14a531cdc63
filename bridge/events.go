package bridge

import (
	"errors"
	"fmt"

	"decider/internal/idmap"
	"decider/internal/model"
)

// handle checks an event, and passes it to the core.
func (r *run) handle(e *event) error {
	out := r.core.Outbox()
	orders := len(out.Orders)
	err := r.take(e)
	if err == nil && r.spare != nil {
		err = r.spare.note(e, len(out.Orders) > orders)
	}
	if err != nil {
		return fmt.Errorf("the client's event at %d ns %w", int64(e.time), err)
	}
	return nil
}

func (r *run) take(e *event) error {
	if e.time < r.now {
		return errors.New("is earlier than the one before")
	}
	r.now = e.time
	if e.kind.ofForwarding() {
		return r.follow(e)
	}
	if r.scenario != nil && r.plain == nil && e.kind.observed() {
		return r.observe(e)
	}
	if err := r.check(e); err != nil {
		return err
	}
	if r.plain != nil && e.kind.translated() {
		return r.plain.translate(e)
	}
	r.apply(e)
	return nil
}

// expects reports whether this client may report the kind, if it is not an observation.
func (r *run) expects(kind eventKind) bool {
	switch {
	case kind == eventTransfer:
		return r.core.World().Transfers()
	case kind == eventLink:
		return r.plain != nil
	case kind.translated():
		return r.plain != nil || r.scenario == nil
	}
	return kind >= 0 && kind < eventTransfer
}

func (r *run) check(e *event) error {
	g := r.core.World().Graph
	onLink := e.face >= 0 && e.face < int64(2*len(g.Links))
	switch {
	case !r.expects(e.kind):
		return fmt.Errorf("is of unknown kind %d", e.kind)
	case e.kind == eventTimer:
		return nil
	case !onLink && (e.face != int64(model.AppFace) || e.kind == eventLink || e.kind == eventMessage):
		return fmt.Errorf("names unknown face %d", e.face)
	case e.kind == eventLink:
		return nil
	case e.node < 0 || e.node >= int64(len(g.Nodes)):
		return fmt.Errorf("names unknown node %d", e.node)
	case onLink && int64(g.Owner(int32(e.face))) != e.node:
		return fmt.Errorf("names face %d, which is not node %d's", e.face, e.node)
	case e.object < 0 || e.object >= int64(r.core.Objects()):
		return fmt.Errorf("names unknown object %d", e.object)
	case e.kind == eventInterest && (e.detail < 0 || e.detail > int64(model.Hit)):
		return fmt.Errorf("has unknown outcome %d", e.detail)
	case e.kind == eventTransfer && (e.detail < 0 || e.detail > int64(r.core.Objects())-e.object):
		return fmt.Errorf("asks for %d objects from object %d on", e.detail, e.object)
	case e.kind == eventHolds, e.kind == eventInterest && e.detail == int64(model.Hit):
		return r.checkHeld(e)
	}
	return nil
}

func (r *run) checkHeld(e *event) error {
	world := r.core.World()
	held, name := model.Copy{Node: int32(e.node), Object: int32(e.object)}, world.Graph.Nodes[e.node].Name
	if !r.core.Holds(held) {
		return fmt.Errorf("finds object %d in the store of %q, which the core's does not hold", e.object, name)
	}
	// Where objects go stale in a world of ours, every Interest has MustBeFresh.
	if e.kind == eventInterest && world.Catalog.Freshness != nil && !r.core.HoldsFresh(e.time, held) {
		return fmt.Errorf("finds object %d fresh in the store of %q, and the core's copy is stale", e.object, name)
	}
	return nil
}

func (r *run) apply(e *event) {
	core, node, face, object, tag := r.core, int32(e.node), int32(e.face), int32(e.object), model.Tag(e.tag)
	switch e.kind {
	case eventRequest:
		core.Request(e.time, node, object)
	case eventTransfer:
		core.Transfer(e.time, node, object, int32(e.detail), tag)
	case eventRetransmit:
		core.Retransmit(e.time, node, object)
	case eventInterest:
		core.Interest(e.time, node, face, object, tag, model.Lookup(e.detail))
	case eventData:
		_, keep := core.Data(e.time, node, face, object, tag, e.detail&dataRequested != 0)
		// The client has stored the Data provisionally, so a refusal is a removal.
		if !keep && core.World().Capacity[node] > 0 {
			core.Outbox().Removed = append(core.Outbox().Removed, model.Copy{Node: node, Object: object})
		}
	case eventMessage:
		core.Message(e.time, node, face, object, tag)
	case eventDelivered:
		core.Delivered(e.time, node, object, tag)
	case eventGaveUp:
		core.GaveUp(e.time, node, object)
	case eventTimer:
		core.Timer(e.time, tag)
	case eventHolds:
		if r.reported.Get(node, object) == idmap.Absent {
			r.reported.Set(node, object, 0)
			r.stores = append(r.stores, model.Copy{Node: node, Object: object})
		}
	}
}
