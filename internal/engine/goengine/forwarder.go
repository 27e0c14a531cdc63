package goengine

import "decider/internal/model"

// The pipelines here are NFD's, by the same names.

func (e *simulation) onInterest(node, ingress int32, p *packet) {
	p.visited++
	place := e.pit.place(node, p.object)
	entry := *place
	if (e.dead.aging.Len() > 0 && e.dead.has(e.now, node, p.nonce)) || (entry != nil && entry.loops(ingress, p.nonce)) {
		e.sendNack(ingress, p, p.nonce, duplicateNack)
		return
	}
	if entry == nil {
		entry = e.pit.insert(place, node, p.object)
	}
	lookup := model.Miss
	switch {
	case len(entry.in) > 0:
		lookup = model.Joined
	case e.store.Has(node, p.object) && (!e.mustBeFresh || e.core.HoldsFresh(e.now, model.Copy{Node: node, Object: p.object})):
		lookup = model.Hit
	}
	if e.follows(node, model.Leads) {
		e.reportQueues(node)
	}
	p.tag = e.core.Interest(e.now, node, e.linkFace(ingress), p.object, p.tag, lookup)
	// A hit that is steered is one that the strategy has refused.
	if lookup == model.Hit && e.steering() == nil {
		e.satisfy(entry)
		e.sendData(node, ingress, p)
	} else {
		e.onMiss(entry, ingress, p)
	}
	e.obey()
}

// onMiss records an Interest that the store does not answer, and sends it on.
func (e *simulation) onMiss(entry *pending, ingress int32, p *packet) {
	entry.expiry = e.now + e.world.Lifetime
	record := inRecord{ingress, p.nonce, entry.expiry, p.visited}
	if len(entry.in) == 0 {
		entry.in = append(entry.in, record)
	} else {
		entry.recordIn(record)
	}
	e.pit.timeouts.Push(expiring{entry, entry.expiry})

	switch steer := e.steering(); {
	case steer == nil || steer.Face == model.UsualFace:
		e.forward(entry, ingress, p)
	case steer.Face != model.NoFace:
		p.tag = steer.Tag
		e.sendInterest(entry, steer.Face, p)
	}
}

// steering returns the order for the packet in hand, or nil.
func (e *simulation) steering() *model.Action {
	if orders := e.out.Orders; len(orders) > 0 && orders[0].Kind == model.Steer {
		return &orders[0]
	}
	return nil
}

func (e *simulation) onData(node, ingress int32, p *packet) {
	entry := e.pit.find(node, p.object)
	if e.mustBeFresh && p.tag.Kind() == model.Pushed && e.core.ArrivesStale(e.now, p.tag) {
		entry = nil
	}
	p.tag, _ = e.core.Data(e.now, node, e.linkFace(ingress), p.object, p.tag, entry != nil)
	if entry != nil {
		// NFD decides on this one nonce before it has read the Data's FreshnessPeriod.
		if e.mustBeFresh && !e.isHarmless(entry) {
			if r := entry.outTo(ingress); r != nil {
				e.dead.add(e.now, node, r.nonce)
			}
		}
		e.satisfy(entry)
		entry.forgetOut(ingress)
		lapsed := 0
		for i := range entry.in {
			r := &entry.in[i]
			if r.expiry <= e.now {
				entry.in[lapsed] = *r
				lapsed++
			} else if r.face != ingress {
				e.sendData(node, r.face, p)
			}
		}
		entry.in = entry.in[:lapsed]
	}
	e.obey()
}

func (e *simulation) onNack(node, ingress int32, p *packet) {
	entry := e.pit.find(node, p.object)
	if entry == nil {
		return
	}
	r := entry.outTo(ingress)
	if r == nil || r.nonce != p.nonce {
		return
	}
	defer e.obey()
	if e.takesNack(entry, ingress, p.kind) {
		entry.forgetOut(ingress)
		return
	}
	r.nack = p.kind
	if !e.awaits(entry) {
		e.abandon(entry)
	}
	if !e.world.Flood {
		e.passNack(entry, p)
	}
}

// release forgets a steered Interest that found nothing, and forwards whatever
// is still waiting on the entry.
func (e *simulation) release(a *model.Action, p *packet) {
	entry := e.waiting(a.Node, a.Object)
	if entry == nil {
		return
	}
	entry.forgetOut(a.Face)
	entry.forgetIn(a.Back)
	if e.awaits(entry) {
		return
	}
	if len(entry.in) == 0 {
		e.reportClosed(entry)
		e.pit.erase(entry)
		return
	}
	newest := entry.newest()
	p.nonce, p.visited = newest.nonce, newest.visited
	e.forward(entry, newest.face, p)
}

// spent reports whether the Interest's hop limit keeps it from leaving by the face.
func (e *simulation) spent(p *packet, egress int32) bool {
	return e.world.HopLimit > 0 && int(p.visited) >= e.world.HopLimit && egress != e.producerFace
}

func (e *simulation) sendInterest(entry *pending, egress int32, p *packet) {
	if e.spent(p, egress) {
		return
	}
	r := entry.outTo(egress)
	if r == nil {
		entry.out = append(entry.out, outRecord{})
		r = &entry.out[len(entry.out)-1]
	}
	r.face, r.nonce, r.renewed = egress, p.nonce, e.now
	if egress == e.producerFace {
		e.askProducer(entry.node, p)
		return
	}
	p.kind = interest
	e.transmit(egress, p)
	if e.follows(entry.node, model.Leads) {
		e.forwarding.Sent(e.now, entry.node, egress, p.object, e.world.Lifetime)
	}
}

func (e *simulation) sendData(node, egress int32, p *packet) {
	if egress == e.consumerFace {
		p.kind = deliver
		e.schedule(e.now, node, p)
	} else {
		p.kind = data
		e.transmit(egress, p)
	}
}

// sendNack sends nothing to consumers. Like ndnSIM's, they wait for their timer.
func (e *simulation) sendNack(egress int32, p *packet, nonce uint32, reason kind) {
	if egress < e.consumerFace {
		e.transmit(egress, &packet{object: p.object, origin: p.origin, header: header{nonce: nonce, kind: reason}})
	}
}

// linkFace returns the face as the core numbers it.
func (e *simulation) linkFace(face int32) int32 {
	if face >= e.consumerFace {
		return model.AppFace
	}
	return face
}
