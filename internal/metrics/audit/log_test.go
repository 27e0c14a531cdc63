package audit

import (
	"runtime/debug"
	"slices"
	"time"

	"decider/decisions"
	"decider/internal/engine"
	"decider/internal/engine/goengine"
	"decider/internal/metrics"
	"decider/internal/model"
)

// entry is one thing that the engine told the core, with what the core then did.
type entry struct {
	kind               string
	now                time.Duration
	node, face, object int32
	// in is the tag that the engine reported, and out the one that it got back.
	in, out model.Tag
	chunks  int32
	lookup  model.Lookup
	pending bool

	orders    []model.Action
	decisions []model.Decision
	frame     goengine.Frame
}

// logged stands between the engine and the core, and writes all down.
type logged struct {
	engine.Core
	world   *model.World
	streams decisions.StreamRequests
	entries []entry
	decided []model.Decision
	stores  []model.Copy
	end     time.Duration
	result  *metrics.Result
}

// play runs the draft's strategy, and returns nil if it cannot run here.
func (d *draft) play(world *model.World) (l *logged) {
	if world == nil {
		return nil
	}
	strategy, err := d.strategy.Configure(d.params())
	if !d.usable(err) {
		return nil
	}
	l = &logged{world: world}
	l.Core = decisions.NewCore(model.Setup{
		World: world, Label: d.strategy.Name, Eviction: d.cache["eviction"].(string),
		OnDecision: func(step model.Decision) { l.decided = append(l.decided, step) },
	}, strategy)
	defer func() {
		if recovered := recover(); recovered != nil {
			d.t.Error(l.Explain(recovered, debug.Stack()))
			l = nil
		}
	}()
	if !d.usable(l.Start()) {
		return nil
	}
	if requester, ok := strategy.(decisions.StreamRequester); ok {
		l.streams = requester.StreamRequests()
	}
	l.result, err = goengine.RunLogged(d.t.Context(), l, func(f goengine.Frame) {
		l.entries = append(l.entries, entry{kind: "frame", frame: f})
	})
	if !d.usable(err) {
		return nil
	}
	return l
}

func (l *logged) note(e entry, call func(e *entry)) model.Tag {
	before := len(l.Outbox().Orders)
	l.decided = nil
	call(&e)
	e.orders, e.decisions = slices.Clone(l.Outbox().Orders[before:]), l.decided
	l.entries = append(l.entries, e)
	return e.out
}

func (l *logged) Request(now time.Duration, node, object int32) model.Tag {
	e := entry{kind: "request", now: now, node: node, object: object}
	return l.note(e, func(e *entry) { e.out = l.Core.Request(now, node, object) })
}

func (l *logged) Transfer(now time.Duration, node, object, chunks int32, tag model.Tag) model.Tag {
	e := entry{kind: "request", now: now, node: node, object: object, chunks: chunks, in: tag}
	return l.note(e, func(e *entry) { e.out = l.Core.Transfer(now, node, object, chunks, tag) })
}

func (l *logged) Retransmit(now time.Duration, node, object int32) model.Tag {
	e := entry{kind: "retransmit", now: now, node: node, object: object}
	return l.note(e, func(e *entry) { e.out = l.Core.Retransmit(now, node, object) })
}

func (l *logged) Interest(now time.Duration, node, face, object int32, tag model.Tag, lookup model.Lookup) model.Tag {
	e := entry{kind: "interest", now: now, node: node, face: face, object: object, in: tag, lookup: lookup}
	return l.note(e, func(e *entry) { e.out = l.Core.Interest(now, node, face, object, tag, lookup) })
}

func (l *logged) Data(now time.Duration, node, face, object int32, tag model.Tag, requested bool) (onward model.Tag, keep bool) {
	e := entry{kind: "data", now: now, node: node, face: face, object: object, in: tag, pending: requested}
	onward = l.note(e, func(e *entry) { e.out, keep = l.Core.Data(now, node, face, object, tag, requested) })
	return onward, keep
}

func (l *logged) Message(now time.Duration, node, face, object int32, tag model.Tag) {
	e := entry{kind: "message", now: now, node: node, face: face, object: object, in: tag}
	l.note(e, func(*entry) { l.Core.Message(now, node, face, object, tag) })
}

func (l *logged) Delivered(now time.Duration, node, object int32, tag model.Tag) {
	e := entry{kind: "delivered", now: now, node: node, object: object, in: tag}
	l.note(e, func(*entry) { l.Core.Delivered(now, node, object, tag) })
}

func (l *logged) GaveUp(now time.Duration, node, object int32) {
	l.note(entry{kind: "gave up", now: now, node: node, object: object}, func(*entry) { l.Core.GaveUp(now, node, object) })
}

func (l *logged) Timer(now time.Duration, tag model.Tag) {
	l.note(entry{kind: "timer", now: now, node: -1, object: -1}, func(*entry) { l.Core.Timer(now, tag) })
}

func (l *logged) Finish(now time.Duration, stores []model.Copy, links []model.LinkCount) (*metrics.Result, error) {
	l.end, l.stores = now, stores
	return l.Core.Finish(now, stores, links)
}
