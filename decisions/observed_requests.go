package decisions

import (
	"errors"
	"time"

	"decider/internal/model"
)

// A scenario knows each request by the tag of its first Interest.
type openRequest struct {
	serial uint32
	// inexact says that the object is not known until Data answers.
	inexact bool
}

var errNoRequest = errors.New("names a request that is not open")

func (o *observed) asked(n *Node, object int32, flags model.Tag, lifetime time.Duration) {
	o.doing.event = eventRequest
	q := openRequest{o.record.Open(o.now, n.id, object), flags&model.AskedInexact != 0}
	if !q.inexact {
		o.credit(n, object)
	}
	var sent packetFlags
	if flags&model.AskedAndSent != 0 {
		sent = retransmitted // it is too late to steer
	}
	o.open[o.interestOf(n, q, sent, lifetime)] = q
}

func (o *observed) askedAgain(n *Node, request model.Tag, lifetime time.Duration) error {
	q, ok := o.open[request]
	if !ok {
		return errNoRequest
	}
	o.record.Counts.Retransmissions++
	o.interestOf(n, q, retransmitted, lifetime)
	return nil
}

func (o *observed) interestOf(n *Node, q openRequest, flags packetFlags, lifetime time.Duration) model.Tag {
	o.packets.horizon = max(o.packets.horizon, lifetime+slack)
	tag := o.express(o.now, n.id, q.serial, flags)
	*o.lifetimes.at(tag.ID()) = lifetime
	return tag
}

// lifetimeOf returns the whole lifetime of an Interest.
func (c *core) lifetimeOf(p *packet) time.Duration {
	if c.seen != nil && p.request != 0 {
		return *c.seen.lifetimes.at(p.id)
	}
	return c.world.Lifetime
}

// credit counts a request toward the popularity of a name, in all its versions.
func (o *observed) credit(n *Node, object int32) {
	named := o.learned[object].named
	o.net.countRequest(named)
	for _, version := range o.versions[named] {
		o.net.weights[version] = o.net.weights[named]
	}
	if o.hooks.request != nil {
		o.hooks.request.OnRequest(n, Object(named))
	}
}

func (o *observed) answered(n *Node, object int32, data, request model.Tag) error {
	q, ok := o.open[request]
	if !ok {
		return errNoRequest
	}
	delete(o.open, request)
	answer := o.deliver(n.id, object, data)
	answer.Size = o.world.Catalog.Sizes[object]
	o.record.End(o.now, q.serial, &answer)
	if q.inexact {
		o.doing.event = eventRequest
		o.credit(n, object)
	}
	return nil
}

func (o *observed) unanswered(request model.Tag, counted bool) error {
	q, ok := o.open[request]
	if !ok {
		return errNoRequest
	}
	if delete(o.open, request); counted {
		o.record.End(o.now, q.serial, nil)
	} else {
		o.record.Discard(q.serial)
	}
	return nil
}
