package goengine

import "decider/internal/model"

// What the engine reports and does at nodes where the core takes part in forwarding.

func (e *simulation) follows(node int32, what model.Follows) bool {
	return e.followed != nil && e.followed[node]&what != 0
}

func (e *simulation) reportQueues(node int32) {
	for _, face := range e.facesOf[node] {
		e.forwarding.Queued(face, e.faces[face].queue.Len())
	}
}

// abandon closes an entry that will get no Data.
func (e *simulation) abandon(entry *pending) {
	e.close(entry)
	e.reportClosed(entry)
}

func (e *simulation) reportClosed(entry *pending) {
	if e.follows(entry.node, model.Counts) {
		e.forwarding.Closed(e.now, entry.node, entry.object)
	}
}

// takesNack reports a Nack, and whether the strategy has chosen something in its place.
func (e *simulation) takesNack(entry *pending, ingress int32, reason kind) bool {
	if !e.follows(entry.node, model.Leads) {
		return false
	}
	e.reportQueues(entry.node)
	e.forwarding.Nacked(e.now, entry.node, ingress, entry.object, model.NackReason(reason-congestionNack))
	return e.steering() != nil
}

// waiting returns the entry if some Interest waits on it, or else nil.
func (e *simulation) waiting(node, object int32) *pending {
	entry := e.pit.find(node, object)
	if entry == nil || len(entry.in) == 0 {
		return nil
	}
	return entry
}

// ownFace is the opposite of linkFace.
func (e *simulation) ownFace(face int32) int32 {
	if face == model.AppFace {
		return e.consumerFace
	}
	return face
}

func (e *simulation) forwardChosen(a *model.Action, p *packet) {
	entry := e.waiting(a.Node, a.Object)
	if entry == nil {
		return
	}
	from := entry.inFrom(e.ownFace(a.Back))
	if from == nil {
		from = entry.newest()
	}
	p.nonce, p.visited = from.nonce, from.visited
	if a.Face == model.UsualFace {
		e.forward(entry, from.face, p)
		return
	}
	// An earlier Nack would stay on the record.
	entry.forgetOut(a.Face)
	e.sendInterest(entry, a.Face, p)
}

func (e *simulation) discard(a *model.Action, p *packet) {
	entry := e.waiting(a.Node, a.Object)
	if entry == nil {
		return
	}
	kept := entry.in[:0]
	for _, r := range entry.in {
		switch {
		case a.Back != model.NoFace && r.face != e.ownFace(a.Back):
			kept = append(kept, r)
		case a.Kind == model.Nack:
			e.sendNack(r.face, p, r.nonce, congestionNack)
		}
	}
	entry.in = kept
	if len(kept) == 0 {
		e.abandon(entry)
	}
}

func (e *simulation) recall(node int32, p *packet) {
	if e.waiting(node, p.object) != nil {
		e.reportQueues(node)
		e.forwarding.Recalled(e.now, node, p.object, p.tag)
		e.obey()
	}
}
