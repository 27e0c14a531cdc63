// Package stream serves streams by subscription: batched and persistent requests.
// Those and their Data cross the links as real packets, but the table that merges them
// and fans the Data out is kept here, so that all engines share it.
package stream

import (
	"math"
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/model/route"
)

// subscribeAhead is how long before a packet is made that it is subscribed to.
const subscribeAhead = 500 * time.Millisecond

// Terms say how consumers subscribe. One of the two is 0.
type Terms struct {
	Batch    int32         // packets that one Interest asks for
	Lifetime time.Duration // of a persistent Interest
}

// Relay makes and carries the packets of all streams.
type Relay struct {
	run     *state.Run
	terms   Terms
	streams []stream
	wishes  packet.Column[wish]

	onRenew, onProduce state.Handler
}

type stream struct {
	*model.Stream
	made    int32
	entries map[int32]*entry // by node
}

// wish is what a subscription's Interest says.
type wish struct {
	last    int32 // object
	expiry  time.Duration
	leaving bool
}

// Start sets the timers of the world's streams.
func Start(run *state.Run, terms Terms) *Relay {
	r := &Relay{run: run, terms: terms}
	r.onRenew, r.onProduce = r.renew, r.produce
	r.wishes.Join(&run.Packets)
	for i := range run.World.Catalog.Streams {
		s := &run.World.Catalog.Streams[i]
		r.streams = append(r.streams, stream{Stream: s, entries: map[int32]*entry{}})
		if s.Count == 0 {
			continue
		}
		for _, node := range s.Subscribers {
			run.Schedule(max(0, s.Start-subscribeAhead), r.onRenew, node, i)
		}
		run.Schedule(s.Start, r.onProduce, s.Producer, i)
	}
	return r
}

func (r *Relay) streamOf(object int32) *stream {
	wanted := r.run.World.Catalog.StreamOf(object)
	for i := range r.streams {
		if r.streams[i].Stream == wanted {
			return &r.streams[i]
		}
	}
	state.Violate("object %d is not part of a subscribed stream", object)
	return nil
}

func (s *stream) at(node int32) *entry {
	if s.entries[node] == nil {
		s.entries[node] = &entry{}
	}
	return s.entries[node]
}

// renew is a consumer's next step: the next batch, an update, or unsubscribing.
func (r *Relay) renew(node int32, index int) {
	s := &r.streams[index]
	if up := r.run.Absences.NextUp(node, r.run.Now); up != r.run.Now {
		// It subscribes again on its return, if the stream is still running.
		if up <= s.MadeAt(s.First+s.Count-1) {
			r.run.Schedule(up, r.onRenew, node, index)
		}
		return
	}
	r.run.Record.Expressed(0, s.First)
	if r.terms.Batch > 0 {
		r.askForBatch(node, index)
		return
	}
	now, done := r.run.Now, s.MadeAt(s.First+s.Count-1)+subscribeAhead
	if now >= done {
		r.unsubscribe(node, model.AppFace, s)
		return
	}
	r.subscribe(node, model.AppFace, s, wish{last: math.MaxInt32, expiry: now + r.terms.Lifetime})
	r.run.Schedule(min(now+r.terms.Lifetime/2, done), r.onRenew, node, index)
}

func (r *Relay) askForBatch(node int32, index int) {
	s := &r.streams[index]
	e := s.at(node)
	e.asked = min(max(e.asked, s.made)+r.terms.Batch, s.Count)
	last := s.First + e.asked - 1
	r.subscribe(node, model.AppFace, s, wish{last: last, expiry: s.MadeAt(last) + r.run.World.Lifetime})
	if e.asked < s.Count {
		r.run.Schedule(max(r.run.Now, s.MadeAt(last+1)-subscribeAhead), r.onRenew, node, index)
	}
}

// OnInterest takes a subscription, or its end, that has come over a link.
func (r *Relay) OnInterest(node, face, object int32, id uint64) {
	if w := *r.wishes.At(id); w.leaving {
		r.unsubscribe(node, face, r.streamOf(object))
	} else {
		r.subscribe(node, face, r.streamOf(object), w)
	}
}

func (r *Relay) subscribe(node, face int32, s *stream, w wish) {
	e, now := s.at(node), r.run.Now
	e.add(subscription{face, w.last, w.expiry})
	// Updates come every half lifetime. Merging those within a quarter of it leaves
	// the upstream entry a quarter to spare.
	due := r.terms.Lifetime > 0 && now-e.sentAt >= r.terms.Lifetime/4
	if !e.sent || w.last > e.sentLast || due {
		e.sent, e.sentAt, e.sentLast = true, now, w.last
		r.sendUpstream(node, s, w)
	}
}

func (r *Relay) unsubscribe(node, face int32, s *stream) {
	e := s.at(node)
	e.remove(face, r.run.Now)
	if len(e.downstream) == 0 && e.sent {
		e.sent = false
		r.sendUpstream(node, s, wish{leaving: true})
	}
}

func (r *Relay) sendUpstream(node int32, s *stream, w wish) {
	face := r.run.Routes.ToProducers(s.Producer).Face[node]
	if face == route.None {
		return
	}
	p := r.run.Derive(0)
	p.Owner = packet.Stream
	*r.wishes.At(p.ID) = w
	r.run.Send(node, face, s.First, p.Tag(model.Notice))
}

// produce makes the stream's next packet, which counts as a request by each
// subscriber that is up, and gives up on the packet that is now a lifetime old.
func (r *Relay) produce(producer int32, index int) {
	s, now, record := &r.streams[index], r.run.Now, r.run.Record
	object := s.First + s.made
	overdue := int64(object) - 1 - int64(r.run.World.Lifetime/s.Period)
	for _, node := range s.Subscribers {
		if !r.run.Absences.Down(node, now) {
			record.Open(now, node, object)
		}
		if overdue >= int64(s.First) {
			record.Close(now, node, int32(overdue), nil)
		}
	}
	r.make(producer, s, object)
	for _, replica := range r.run.World.Catalog.Replicas[producer] {
		r.make(replica, s, object)
	}
	s.made++
	if s.made < s.Count {
		r.run.Schedule(s.MadeAt(object+1), r.onProduce, producer, index)
	}
}

func (r *Relay) make(producer int32, s *stream, object int32) {
	p := r.run.Derive(0)
	p.Owner, p.Source, p.Made = packet.Stream, producer, r.run.Now
	r.run.Record.Produced(producer, 0)
	r.fanOut(producer, model.NoFace, s, object, p)
}

// OnData takes a stream's packet that has come over a link.
func (r *Relay) OnData(node, face, object int32, p *packet.Packet) {
	r.run.Doing.Event = state.StreamData
	r.fanOut(node, face, r.streamOf(object), object, p)
}

func (r *Relay) fanOut(node, ingress int32, s *stream, object int32, p *packet.Packet) {
	run, e := r.run, s.at(node)
	if !e.firstSight(object) {
		return
	}
	for _, d := range e.downstream {
		switch {
		case d.face == ingress || d.expiry <= run.Now || d.last < object:
		case d.face == model.AppFace:
			var answer metrics.Answer
			run.Describe(&answer, p, node)
			run.Record.Close(run.Now, node, object, &answer)
		default:
			run.Record.Relayed()
			run.Decide(node, model.DecidedRelay, object, run.Links.Peer(d.face))
			run.Send(node, d.face, object, p.Tag(model.Relayed))
		}
	}
}
