package audit

import (
	"fmt"
	"slices"
	"time"

	"decider/decisions"
	"decider/internal/engine/goengine"
	"decider/internal/model"
)

// This file reads a log into requests, packets and copies. It keeps everything, and
// takes no short cut: recount_test.go does the sums afterwards.

type request struct {
	node, object int32
	start, end   time.Duration
	answer       *packet // nil if it timed out
	transfer     *transfer
	class        string
	// unsent marks a segment that a failed transfer never asked for.
	unsent bool

	links, firstLinks int // that its Interests crossed, and its first Interest
	reachedProducer   bool
	// These count what its consumer sent after the warm-up.
	interests, retransmissions int
}

// transfer is one whole object that travels as segments.
type transfer struct {
	start    time.Duration
	segments []*request
}

type packet struct {
	request  *request
	again    bool // a retransmission
	fetcher  *int32
	detoured bool
	// cause is the push or the steering that it stems from.
	cause *cause

	isData    bool
	supplied  bool
	source    int32
	fromCache bool
	hops      int
	cost      float64
	made      time.Duration
}

// cause is a push, a prefetch or a steering, and what came of it.
type cause struct {
	kind    model.DecisionKind
	at      time.Duration
	outcome string
}

type stored struct {
	made time.Duration
	// by are the push and the prefetch that brought it.
	by []*cause
}

// followed is all that a log tells.
type followed struct {
	*logged
	requests  []*request
	transfers []*transfer
	packets   map[uint64]packet
	open      map[model.Copy][]*request
	copies    map[model.Copy]*stored
	fetches   map[model.Copy]*cause
	waiting   map[model.Copy]packet
	// planned has the workload's requests that are still to come, and classes the class
	// that last began a file at a node.
	planned []model.Request
	classes map[model.Copy]string
	// last is the time of the last retransmission, and then also of measured requests and answers.
	last time.Duration

	// These hold only what came after the warm-up.
	causes    []*cause
	frames    []goengine.Frame
	steps     []model.Decision
	produced  int
	dataBytes int64
	notices   int
}

func follow(l *logged) *followed {
	f := &followed{
		logged: l, packets: map[uint64]packet{}, open: map[model.Copy][]*request{}, copies: map[model.Copy]*stored{},
		fetches: map[model.Copy]*cause{}, waiting: map[model.Copy]packet{}, classes: map[model.Copy]string{}, planned: plannedIn(l.world),
	}
	f.subscribe()
	for i := range l.entries {
		f.take(&l.entries[i])
	}
	f.addUnsent()
	return f
}

func (f *followed) take(e *entry) {
	if e.kind == "frame" {
		f.frames = append(f.frames, e.frame)
		return
	}
	at, p := model.Copy{Node: e.node, Object: e.object}, f.packets[e.in.ID()]
	switch e.kind {
	case "request":
		p = packet{request: f.ask(e)}
	case "retransmit":
		p = packet{request: f.open[at][0], again: true}
		p.request.retransmissions++
		f.last = e.now
	case "interest":
		p = f.interest(e, p)
		f.await(e, p)
	case "resumed":
		p = f.waiting[at]
	case "data":
		p = f.data(e, p)
	case "message":
		p = f.message(e, p)
	case "delivered":
		f.close(e, &p)
	case "gave up":
		f.close(e, nil)
	case "timer":
		p = packet{}
	}
	p = f.decide(e, p)
	if e.out != 0 {
		f.packets[e.out.ID()] = p
	}
	f.obey(e, p)
}

func (f *followed) ask(e *entry) *request {
	q, catalog := &request{node: e.node, object: e.object, start: e.now}, &f.world.Catalog
	at := model.Copy{Node: e.node, Object: e.object}
	f.requests, f.open[at] = append(f.requests, q), append(f.open[at], q)
	if s := catalog.StreamOf(e.object); s != nil {
		q.start = s.Start + time.Duration(e.object-s.First)*s.Period
		return q
	}
	q.class = f.classOf(e)
	if f.world.Window == 0 || e.object >= int32(len(catalog.Origins)) {
		return q
	}
	if slices.Contains(catalog.Firsts, e.object) {
		q.transfer = &transfer{start: e.now}
		f.transfers = append(f.transfers, q.transfer)
	} else {
		// It goes to the oldest transfer at this node that is due to ask for it.
		q.transfer = f.transfers[slices.IndexFunc(f.transfers, func(t *transfer) bool { return f.awaits(t, e) })]
	}
	q.transfer.segments = append(q.transfer.segments, q)
	return q
}

func plannedIn(w *model.World) (all []model.Request) {
	source, err := w.Requests()
	if err != nil {
		panic(err)
	}
	defer func() { _ = source.Close() }()
	for buf := make([]model.Request, 100); err == nil; {
		var n int
		n, err = source.Read(buf)
		all = append(all, buf[:n]...)
	}
	return all
}

// classOf goes by the workload's own word, and for a later chunk or segment by its file.
func (f *followed) classOf(e *entry) string {
	if f.world.Measure.Classes == nil {
		return ""
	}
	first, _ := f.world.Catalog.FileOf(e.object)
	file := model.Copy{Node: e.node, Object: first}
	if len(f.planned) > 0 && f.planned[0].At == e.now && f.planned[0].Node == e.node && f.planned[0].Object == e.object {
		f.classes[file], f.planned = f.world.Measure.Classes[f.planned[0].Class].Name, f.planned[1:]
	}
	return f.classes[file]
}

func (f *followed) producersOf(object int32) []int32 {
	return f.world.Catalog.ProducersOf(f.world.Catalog.OriginOf(object))
}

// awaits reports whether the segment is the transfer's next, and its window has room.
func (f *followed) awaits(t *transfer, e *entry) bool {
	last, open := t.segments[len(t.segments)-1], 0
	for _, q := range t.segments {
		if q.answer == nil && q.end != 0 && q.end < e.now {
			return false
		}
		if q.answer == nil {
			open++
		}
	}
	return last.node == e.node && last.object == e.object-1 && open < int(f.world.Window)
}

func (f *followed) close(e *entry, answer *packet) {
	at := model.Copy{Node: e.node, Object: e.object}
	for _, q := range f.open[at] {
		q.end, q.answer = e.now, answer
	}
	delete(f.open, at)
	if answer != nil && answer.fetcher != nil {
		f.use(model.Copy{Node: *answer.fetcher, Object: e.object})
	}
}

func (f *followed) use(at model.Copy) {
	if held := f.copies[at]; held != nil {
		for _, c := range held.by {
			c.outcome = "used"
		}
	}
}

func (f *followed) crossed(p packet) {
	if p.request == nil {
		return
	}
	p.request.links++
	if !p.again {
		p.request.firstLinks++
	}
}

func (f *followed) interest(e *entry, p packet) packet {
	if e.face >= 0 {
		f.crossed(p)
	} else if p.request != nil {
		p.request.interests++
	}
	if e.in.Kind() != model.Steered {
		p.cause = nil
	}
	p.detoured = false
	return p
}

// answered turns an Interest into Data.
func (f *followed) answered(e *entry, p packet, fromCache bool) packet {
	p.isData, p.source, p.fromCache, p.hops, p.cost, p.made = true, e.node, fromCache, 0, 0, e.now
	if !fromCache {
		f.produced++
		if p.request != nil {
			p.request.reachedProducer = true
		}
	}
	return p
}

func (f *followed) arrived(e *entry, p packet) packet {
	p.hops++
	p.cost += f.world.Graph.Links[e.face/2].Cost
	f.dataBytes += f.world.Catalog.SizeOf(e.object)
	return p
}

func (f *followed) data(e *entry, p packet) packet {
	if p.supplied {
		p.supplied = false
		f.refresh(e, p)
		return p
	}
	if e.face >= 0 {
		p = f.arrived(e, p)
	} else {
		p = f.answered(e, p, false)
	}
	pushed := e.in.Kind() == model.Pushed
	if pushed && e.pending {
		p.cause.outcome = "used"
	}
	if !pushed || e.pending {
		p.cause = nil
	}
	if pushed || e.pending {
		f.refresh(e, p)
	}
	return p
}

func (f *followed) refresh(e *entry, p packet) {
	if held := f.copies[model.Copy{Node: e.node, Object: e.object}]; held != nil {
		held.made = max(held.made, p.made)
	}
}

func (f *followed) message(e *entry, p packet) packet {
	if e.in.Kind() == model.Notice {
		f.crossed(p)
		hit := slices.ContainsFunc(e.decisions, func(d model.Decision) bool { return d.Kind == model.DecidedHit })
		joined := slices.ContainsFunc(e.decisions, func(d model.Decision) bool { return d.Kind == model.DecidedJoin })
		// A detour's Interest that is not sent on has reached its producer.
		onward := slices.ContainsFunc(e.orders, func(a model.Action) bool { return a.Kind == model.Send && a.Tag.Kind() == model.Notice })
		if p.detoured && !hit && !joined && !onward && slices.Contains(f.producersOf(e.object), e.node) && !f.world.Catalog.IsMissing(e.object) {
			p = f.answered(e, p, false)
			p.cause = nil
			f.refresh(e, p)
		}
		return p
	}
	p = f.arrived(e, p)
	if f.subscribed(e.object) {
		f.receiveStream(e, p)
	} else if p.detoured || slices.ContainsFunc(e.orders, func(a model.Action) bool { return a.Kind == model.Store }) {
		f.refresh(e, p)
	}
	return p
}

// decide follows an event's steps in order, and returns the packet in hand as they leave it.
func (f *followed) decide(e *entry, p packet) packet {
	here := model.Copy{Node: e.node, Object: e.object}
	var fetch *cause
	received := p.isData && (e.kind == "message" && p.detoured || e.kind == "data" && (e.pending || p.cause != nil))
	if received {
		if c := f.fetches[here]; c != nil && e.now < c.at+f.world.Lifetime {
			fetch = c
		}
		delete(f.fetches, here)
	}
	pushes := slices.DeleteFunc(slices.Clone(e.orders), func(a model.Action) bool { return a.Kind != model.Send || a.Tag.Kind() != model.Pushed })
	gone := map[model.Copy]*stored{}
	for _, d := range e.decisions {
		f.steps = append(f.steps, d)
		at := model.Copy{Node: d.Node, Object: d.Object}
		switch d.Kind {
		case model.DecidedHit:
			held := f.copies[at]
			if p.fetcher == nil {
				f.use(at)
			}
			if p.cause != nil {
				p.cause.outcome, p.cause = "hit", nil
			}
			p = f.answered(e, p, true)
			p.made = held.made
		case model.DecidedAdmit:
			f.copies[at] = &stored{made: e.now}
			if at == here || e.kind == "timer" && p.isData && at.Node == p.source {
				f.copies[at] = &stored{p.made, slices.DeleteFunc([]*cause{p.cause, fetch}, func(c *cause) bool { return c == nil })}
			}
		case model.DecidedEvict, model.DecidedDrop:
			gone[at] = f.copies[at]
			delete(f.copies, at)
		case model.DecidedSteer:
			p.cause = f.newCause(d)
			p.detoured = e.orders[0].Face == model.NoFace
		case model.DecidedFallBack:
			if d.Peer < 0 {
				p.cause.outcome = "fell back"
			}
		case model.DecidedFetch:
			f.fetches[at] = f.newCause(d)
		case model.DecidedPush:
			if len(pushes) == 0 {
				// A controller's copy leaves its producer.
				p = packet{isData: true, source: d.Node, made: e.now, cause: f.newCause(d)}
				continue
			}
			f.packets[pushes[0].Tag.ID()] = f.push(e, p, d, gone[at])
			pushes = pushes[1:]
		}
	}
	return p
}

func (f *followed) newCause(d model.Decision) *cause {
	f.causes = append(f.causes, &cause{kind: d.Kind, at: d.At})
	return f.causes[len(f.causes)-1]
}

func (f *followed) push(e *entry, inHand packet, d model.Decision, evicted *stored) packet {
	p := packet{isData: true, source: d.Node, made: e.now}
	held := f.copies[model.Copy{Node: d.Node, Object: d.Object}]
	switch {
	case held != nil:
		p.fromCache, p.made = true, held.made
	case evicted != nil:
		p.fromCache, p.made = true, evicted.made
	case e.kind == "data" && d.Object == e.object:
		p = inHand
	}
	p.cause = f.newCause(d)
	return p
}

// obey gives each new tag among an event's orders its packet.
func (f *followed) obey(e *entry, inHand packet) {
	for _, a := range e.orders {
		_, known := f.packets[a.Tag.ID()]
		switch {
		case a.Kind == model.ResetCounts:
			f.endWarmup()
		case a.Kind == model.Store && e.kind == "timer" && f.copies[model.Copy{Node: a.Node, Object: a.Object}] != nil:
			f.copies[model.Copy{Node: a.Node, Object: a.Object}].made = e.now
		case a.Kind == model.Forward:
			f.packets[a.Tag.ID()] = inHand
		case a.Kind == model.Fetch:
			f.packets[a.Tag.ID()] = packet{fetcher: &a.Node}
		case a.Kind == model.Supply:
			supplied := inHand
			supplied.supplied, supplied.detoured = true, false
			f.packets[a.Tag.ID()] = supplied
		case known || (a.Kind != model.Send && a.Kind != model.Release):
		case a.Tag.Kind() == model.Relayed && e.kind == "timer" && f.subscribed(a.Object):
			f.packets[a.Tag.ID()] = packet{isData: true, source: a.Node, made: e.now}
		case a.Tag.Kind() == model.Relayed || a.Kind == model.Release || inHand.detoured:
			f.packets[a.Tag.ID()] = inHand
		}
		if a.Kind == model.Send && a.Tag.Kind() == model.Notice && !inHand.detoured && !f.subscribed(a.Object) {
			f.notices++
		}
	}
}

func (f *followed) endWarmup() {
	f.causes, f.frames, f.steps = nil, nil, nil
	f.produced, f.dataBytes, f.notices = 0, 0, 0
	for _, q := range f.requests {
		q.interests, q.retransmissions = 0, 0
	}
}

// addUnsent completes each transfer that has failed.
func (f *followed) addUnsent() {
	for _, t := range f.transfers {
		last := t.segments[len(t.segments)-1]
		for object := last.object + 1; !slices.Contains(f.world.Catalog.Firsts, object); object++ {
			q := &request{node: last.node, object: object, start: t.start, transfer: t, class: last.class, unsent: true}
			t.segments, f.requests = append(t.segments, q), append(f.requests, q)
		}
	}
}

func (f *followed) subscribed(object int32) bool {
	return f.streams.Mode != decisions.Single && f.world.Catalog.StreamOf(object) != nil
}

func isDown(w *model.World, node int32, at time.Duration) bool {
	return slices.ContainsFunc(w.Outages, func(o model.Outage) bool {
		return o.Node == node && o.Start <= at && (o.End == 0 || at < o.End)
	})
}

// subscribe makes a request of each packet of a subscribed stream, at each subscriber
// that is up. No engine hears of these.
func (f *followed) subscribe() {
	for _, s := range f.world.Catalog.Streams {
		for i := int32(0); i < s.Count && f.subscribed(s.First); i++ {
			for _, node := range s.Subscribers {
				q := &request{node: node, object: s.First + i, start: s.Start + time.Duration(i)*s.Period}
				if isDown(f.world, node, q.start) {
					continue
				}
				f.requests = append(f.requests, q)
				if slices.Contains(f.producersOf(s.First), node) {
					q.end, q.answer = q.start, &packet{source: node, made: q.start}
				} else {
					f.open[model.Copy{Node: node, Object: q.object}] = []*request{q}
				}
			}
		}
	}
}

// receiveStream delivers a packet that has come within an Interest's lifetime, in whole periods.
func (f *followed) receiveStream(e *entry, p packet) {
	s := f.world.Catalog.StreamOf(e.object)
	if e.now < p.made+(1+f.world.Lifetime/s.Period)*s.Period {
		f.close(e, &p)
	}
}

func (q *request) String() string {
	return fmt.Sprintf("node %d, object %d, at %v", q.node, q.object, q.start)
}
