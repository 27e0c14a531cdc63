package scenario

import (
	"errors"
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/engine"
	"decider/internal/model"
)

// requests holds those that are open. A scenario knows each by the tag of its first Interest.
type requests struct {
	open      map[model.Tag]request
	lifetimes packet.Column[time.Duration]
}

type request struct {
	serial uint32
	// inexact says that the object is not known until Data answers.
	inexact bool
}

var errNoRequest = errors.New("names a request that is not open")

func (r *requests) start(run *state.Run) {
	r.open = map[model.Tag]request{}
	r.lifetimes.Join(&run.Packets)
}

// take returns an open request, which is open no more.
func (r *requests) take(tag model.Tag) (request, error) {
	q, ok := r.open[tag]
	if !ok {
		return q, errNoRequest
	}
	delete(r.open, tag)
	return q, nil
}

// Asked reports that an application starts a request, and returns its Interest's tag.
func (o *Observer) Asked(now time.Duration, node, object int32, ask engine.Ask) model.Tag {
	o.enter(now, node, state.Request)
	defer o.run.Leave()
	q := request{o.run.Record.Open(now, node, object), ask.Inexact}
	if !q.inexact {
		o.pipeline.Requested(node, o.FirstVersion(object))
	}
	var flags packet.Flags
	if ask.Sent {
		flags = packet.Retransmitted // it is too late to steer
	}
	tag := o.express(node, q, flags, ask.Lifetime)
	o.requests.open[tag] = q
	return tag
}

// AskedAgain reports a retransmission.
func (o *Observer) AskedAgain(now time.Duration, node int32, first model.Tag, lifetime time.Duration) error {
	q, ok := o.requests.open[first]
	if !ok && first != engine.NoRequest {
		return errNoRequest
	}
	o.run.Now = now
	o.run.Record.Retransmitted(now, q.serial)
	o.express(node, q, packet.Retransmitted, lifetime)
	return nil
}

func (o *Observer) express(node int32, q request, flags packet.Flags, lifetime time.Duration) model.Tag {
	packets := &o.run.Packets
	packets.Horizon = max(packets.Horizon, lifetime+slack)
	tag := o.run.Express(o.run.Now, node, q.serial, flags)
	*o.requests.lifetimes.At(tag.ID()) = lifetime
	return tag
}

// LifetimeOf returns the whole lifetime of an Interest.
func (o *Observer) LifetimeOf(p *packet.Packet) time.Duration {
	if p.Request == 0 {
		return o.run.World.Lifetime
	}
	return *o.requests.lifetimes.At(p.ID)
}

// Answered reports that a request has its Data, which is that object with that tag.
func (o *Observer) Answered(now time.Duration, node, object int32, data, first model.Tag) error {
	q, err := o.requests.take(first)
	if err != nil {
		return err
	}
	o.enter(now, node, state.Request)
	defer o.run.Leave()
	answer := o.pipeline.Deliver(node, object, data)
	answer.Size = o.run.World.Catalog.Sizes[object]
	o.run.Record.End(now, q.serial, &answer)
	if q.inexact {
		o.pipeline.Requested(node, o.FirstVersion(object))
	}
	return nil
}

// Unanswered reports that a request is waited for no more. Only one that timed out counts.
func (o *Observer) Unanswered(now time.Duration, first model.Tag, timedOut bool) error {
	q, err := o.requests.take(first)
	if err != nil {
		return err
	}
	if timedOut {
		o.run.Record.End(now, q.serial, nil)
	} else {
		o.run.Record.Discard(q.serial)
	}
	return nil
}
