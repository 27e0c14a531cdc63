package goengine

import (
	"time"

	"decider/internal/fifo"
	"decider/internal/model"
)

// face is one end of a link.
type face struct {
	// The face is sending until the event (freeAt, freeOrder). That event goes on
	// the agenda only if a packet queues behind it, which halves the events of an
	// idle network and leaves their order as in ns-3.
	freeAt    time.Duration
	freeOrder uint64
	delay     time.Duration
	sending   [noRouteNack + 1]time.Duration // by kind of packet
	bytes     [noRouteNack + 1]int32
	node      int32
	down      bool
	absent    bool // it is between contacts, and takes no packet

	lossBelow, lossKey uint64
	limit              int
	queue              fifo.Queue[packet]
}

func newFaces(world *model.World) []face {
	sizes := model.FramesIn(world)
	faces := make([]face, 2*len(world.Graph.Links))
	for i := range int32(len(faces)) {
		l := &world.Graph.Links[i>>1]
		f := &faces[i]
		*f = face{
			node: world.Graph.Owner(i), delay: l.Delay, limit: l.Queue, freeAt: -1,
			lossBelow: l.LossThreshold(), lossKey: model.LossKey(world.Seed, i),
		}
		for k, size := range []int{sizes.Interest, sizes.Data, sizes.Nack, sizes.Nack, sizes.Nack} {
			f.bytes[k], f.sending[k] = int32(size), model.SendingTime(size, l.Rate)
		}
	}
	return faces
}

// transmit hands a packet to a link, whose queue drops it if full.
func (e *simulation) transmit(id int32, p *packet) {
	if e.onFrame != nil {
		e.logSent(id, p)
	}
	f, count := &e.faces[id], &e.counts[id>>1]
	count.Bytes += int64(f.bytes[p.kind])
	switch p.kind {
	case interest:
		count.Interests++
	case data:
		count.Data++
	default:
		count.Nacks++
	}
	switch {
	case e.idle(f) && !f.absent:
		arrival := e.occupy(f, p)
		e.agenda.add(arrival, e.orders, id^1, p)
	case f.absent || f.queue.Len() >= f.limit:
		count.Drops++
		count.Unsent += int64(f.bytes[p.kind])
	default:
		f.queue.Push(*p)
		if f.queue.Len() == 1 {
			e.awaitFree(id, f)
		}
	}
}

func (e *simulation) idle(f *face) bool {
	return f.freeAt < e.now || (f.freeAt == e.now && f.freeOrder < e.current)
}

// occupy has an idle face start sending. It returns when the packet arrives, in an event of the latest order.
func (e *simulation) occupy(f *face, p *packet) time.Duration {
	f.freeAt, f.freeOrder = e.now+f.sending[p.kind], e.orders+1
	e.orders += 2
	return f.freeAt + f.delay
}

func (e *simulation) awaitFree(id int32, f *face) {
	e.agenda.addFar(f.freeAt, f.freeOrder, id, signal(sent))
}

func (e *simulation) sendNext(id int32) {
	f := &e.faces[id]
	p := f.queue.Pop()
	arrival := e.occupy(f, &p)
	e.agenda.add(arrival, e.orders, id^1, &p)
	if f.queue.Len() > 0 {
		e.awaitFree(id, f)
	}
}

func (e *simulation) arrive(id int32, p *packet) {
	f := &e.faces[id]
	if f.down || f.absent || (f.lossBelow != 0 && f.loses()) {
		e.counts[id>>1].Drops++
		if e.onFrame != nil {
			e.log(id, p, Lost)
		}
		return
	}
	switch {
	case p.tag.Kind() >= model.Notice:
		e.core.Message(e.now, f.node, id, p.object, p.tag)
		e.obey()
	case p.kind == interest:
		e.onInterest(f.node, id, p)
	case p.kind == data:
		e.onData(f.node, id, p)
	default:
		e.onNack(f.node, id, p)
	}
}

func (f *face) loses() bool {
	f.lossKey++
	return model.Mix(f.lossKey) < f.lossBelow
}
