// Package detour forwards requests that go by way of a chosen node.
//
// NFD takes an Interest that returns the way it came for a loop, and sends Data only
// where Interests came from. So a detour's packets cross the links as notices and
// relayed Data, which the core forwards. The consumer's Interest waits in its own
// node's PIT, and the Data is supplied to that.
package detour

import (
	"slices"
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Return is the way that a producer's Data takes after a miss at the chosen node.
type Return uint8

// The ways back, in the order of package decisions, which describes them.
const (
	Via Return = iota
	Direct
	Both
)

// Pipeline shows a detour's packets to the strategy and the stores.
type Pipeline interface {
	// ShowInterest shows an Interest that has come over a link.
	ShowInterest(node, face, object int32, p *packet.Packet, lookup model.Lookup)
	// Missed notes a look-up that found nothing.
	Missed(node, object int32, p *packet.Packet, lookup model.Lookup)
	// Hit and Produced turn the Interest into the Data of a store, or of a producer.
	Hit(node, object int32, p *packet.Packet)
	Produced(node, object int32, p *packet.Packet)
	// Offer lets a node keep the Data, and reports whether it holds it now.
	Offer(node, face, object int32, p *packet.Packet) bool
}

// leg is the part of its detour that a packet is on.
type leg uint8

const (
	interestToVia leg = iota
	interestToProducer
	dataToVia
	dataToConsumer
	dataToBoth
	dataToStore // the branch of dataToBoth that ends at the chosen node
)

type journey struct {
	consumer, via int32
	leg           leg
	back          Return
}

// aggregate is the Interests that wait at a chosen node for one object.
type aggregate struct {
	until     time.Duration
	consumers []int32
}

// Forwarder carries all detours of a run.
type Forwarder struct {
	run        *state.Run
	pipeline   Pipeline
	journeys   packet.Column[journey]
	aggregates map[model.Copy]aggregate
}

// New returns a forwarder. Every packet then takes a little longer to make.
func New(run *state.Run, pipeline Pipeline) *Forwarder {
	f := &Forwarder{run: run, pipeline: pipeline, aggregates: map[model.Copy]aggregate{}}
	f.journeys.Join(&run.Packets)
	return f
}

// Begin takes over an Interest that has missed at its consumer's node.
func (f *Forwarder) Begin(node, object int32, p *packet.Packet, via int32, back Return) {
	f.run.Order(model.Action{Kind: model.Steer, Node: node, Face: model.NoFace})
	p.Owner = packet.Detour
	j := f.journeys.At(p.ID)
	*j = journey{consumer: node, via: via, leg: interestToVia, back: back}
	if via == node {
		j.leg = interestToProducer
		if f.join(node, object, p) {
			return
		}
	}
	f.carryInterest(node, object, p)
}

// join notes an Interest that has missed at the chosen node, and reports whether
// an earlier one will bring its Data.
func (f *Forwarder) join(node, object int32, p *packet.Packet) bool {
	j := f.journeys.At(p.ID)
	if j.back != Via {
		return false
	}
	key := model.Copy{Node: node, Object: object}
	a := f.aggregates[key]
	joined := a.until > f.run.Now
	if !joined {
		a = aggregate{until: p.Issued + f.run.World.Lifetime}
	}
	if !slices.Contains(a.consumers, j.consumer) {
		a.consumers = append(a.consumers, j.consumer)
	}
	f.aggregates[key] = a
	return joined
}

// OnInterest takes a detour's Interest that has come over a link.
func (f *Forwarder) OnInterest(node, face, object int32, p *packet.Packet) {
	f.run.Doing.Event = state.Interest
	id, j := p.ID, f.journeys.At(p.ID)
	chosen := j.leg == interestToVia && j.via == node
	lookup := model.Miss
	if chosen {
		lookup = f.lookUp(node, object, p)
	}
	f.pipeline.ShowInterest(node, face, object, p, lookup)
	if lookup == model.Hit {
		j.leg = dataToConsumer
		f.pipeline.Hit(node, object, p)
		f.carryData(node, object, id)
		return
	}
	if chosen {
		f.pipeline.Missed(node, object, p, lookup)
		j.leg = interestToProducer
	}
	if lookup == model.Miss {
		f.carryInterest(node, object, p)
	}
}

func (f *Forwarder) lookUp(node, object int32, p *packet.Packet) model.Lookup {
	slot := f.run.Stores.Find(node, object)
	switch {
	case slot != store.Absent && f.run.Stores.At(node).Fresh(slot, f.run.Now):
		return model.Hit
	case f.join(node, object, p):
		return model.Joined
	}
	return model.Miss
}

func (f *Forwarder) carryInterest(node, object int32, p *packet.Packet) {
	j, catalog := f.journeys.At(p.ID), &f.run.World.Catalog
	producer := f.run.Routes.Nearest(node, catalog.OriginOf(object))
	switch {
	case j.leg == interestToVia:
		f.run.Carry(node, j.via, object, p.Tag(model.Notice))
	case node != producer:
		f.run.Carry(node, producer, object, p.Tag(model.Notice))
	case !catalog.IsMissing(object):
		f.run.Doing.Event = state.Data
		j.leg = [...]leg{Via: dataToVia, Direct: dataToConsumer, Both: dataToBoth}[j.back]
		f.pipeline.Produced(node, object, p)
		f.OnData(node, model.AppFace, object, p)
	}
}

// OnData lets the node keep a detour's Data, and sends it on.
func (f *Forwarder) OnData(node, face, object int32, p *packet.Packet) {
	f.run.Doing.Event = state.Data
	id := p.ID
	if f.pipeline.Offer(node, face, object, p) {
		f.run.OrderStore(node, object)
	}
	f.carryData(node, object, id)
}

func (f *Forwarder) carryData(node, object int32, id uint64) {
	j, relayed := *f.journeys.At(id), model.NewTag(id, model.Relayed)
	switch {
	case j.leg == dataToConsumer && node == j.consumer:
		f.run.OrderFor(object, model.Action{Kind: model.Supply, Node: node, Tag: model.NewTag(id, model.Plain)})
	case j.leg == dataToConsumer:
		f.run.Carry(node, j.consumer, object, relayed)
	case j.leg == dataToBoth && f.waysPart(node, j):
		f.branch(node, object, id, dataToConsumer, j.consumer)
		f.branch(node, object, id, dataToStore, j.consumer)
	case node != j.via:
		f.run.Carry(node, j.via, object, relayed)
	case j.leg == dataToVia:
		key := model.Copy{Node: j.via, Object: object}
		waiting := f.aggregates[key].consumers
		delete(f.aggregates, key)
		for _, consumer := range waiting {
			f.branch(node, object, id, dataToConsumer, consumer)
		}
	}
}

// waysPart reports whether the ways to the consumer and to the chosen node part here.
func (f *Forwarder) waysPart(node int32, j journey) bool {
	routes := f.run.Routes
	return node == j.via || routes.Toward(j.via).Face[node] != routes.Toward(j.consumer).Face[node]
}

func (f *Forwarder) branch(node, object int32, parent uint64, onward leg, consumer int32) {
	id := f.run.Derive(parent).ID
	j := f.journeys.At(id)
	j.leg, j.consumer = onward, consumer
	f.carryData(node, object, id)
}
