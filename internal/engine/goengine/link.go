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
	node      int32
	down      bool
	absent    bool // it is between contacts, and takes no packet
	lossBelow uint64
	lanes     [packetKinds]lane

	lossKey uint64
	limit   int
	queue   fifo.Queue[packet]
	// drops counts what it could not take or has lost on arrival, and unsent the bytes of the first.
	drops, unsent int64
}

// lane is what a face has for one kind of packet.
type lane struct {
	sending time.Duration
	handed  int64 // how many the face was given
}

// frameBytes gives the size of each kind of packet.
type frameBytes [packetKinds]int

func frameBytesIn(world *model.World) frameBytes {
	sizes := model.FramesIn(world)
	return frameBytes{sizes.Interest, sizes.Data, sizes.Nack, sizes.Nack, sizes.Nack}
}

func newFaces(world *model.World) []face {
	faces, sizes := make([]face, 2*len(world.Graph.Links)), frameBytesIn(world)
	for i := range int32(len(faces)) {
		l := &world.Graph.Links[i>>1]
		f := &faces[i]
		*f = face{
			node: world.Graph.Owner(i), delay: l.Delay, limit: l.Queue, freeAt: -1,
			lossBelow: l.LossThreshold(), lossKey: model.LossKey(world.Seed, i),
		}
		for k, size := range sizes {
			f.lanes[k].sending = model.SendingTime(size, l.Rate)
		}
	}
	return faces
}

// transmit hands a packet to a link, whose queue drops it if full.
func (e *simulation) transmit(id int32, p *packet) {
	f := &e.faces[id]
	f.lanes[p.kind].handed++
	if !e.idle(f) || f.absent || e.onFrame != nil {
		e.transmitSlowly(id, f, p)
		return
	}
	arrival := e.occupy(f, p)
	if e.agenda.endsBy(arrival) {
		e.agenda.append(arrival, e.orders, id^1, p)
	} else {
		e.agenda.insert(arrival, e.orders, id^1, p)
	}
}

// transmitSlowly is for a face that is busy or absent, and for frames that are logged.
func (e *simulation) transmitSlowly(id int32, f *face, p *packet) {
	fate := Accepted
	switch {
	case e.idle(f) && !f.absent:
		e.startSending(id, f, p)
	case f.absent || f.queue.Len() >= f.limit:
		f.drops++
		f.unsent += int64(e.bytes[p.kind])
		fate = Overflowed
	default:
		f.queue.Push(*p)
		if f.queue.Len() == 1 {
			e.awaitFree(id, f)
		}
	}
	e.log(id, p, fate)
}

func (e *simulation) idle(f *face) bool {
	return f.freeAt < e.now || (f.freeAt == e.now && f.freeOrder < e.current)
}

func (e *simulation) startSending(id int32, f *face, p *packet) {
	arrival := e.occupy(f, p)
	e.agenda.add(arrival, e.orders, id^1, p)
}

// occupy has an idle face send. It returns when the packet arrives, in an event of the latest order.
func (e *simulation) occupy(f *face, p *packet) time.Duration {
	free, order := e.now+f.lanes[p.kind].sending, e.orders+1
	f.freeAt, f.freeOrder, e.orders = free, order, order+1
	return free + f.delay
}

func (e *simulation) awaitFree(id int32, f *face) {
	e.agenda.addFar(f.freeAt, f.freeOrder, id, signal(sent))
}

func (e *simulation) sendNext(id int32) {
	f := &e.faces[id]
	p := f.queue.Pop()
	e.startSending(id, f, &p)
	if f.queue.Len() > 0 {
		e.awaitFree(id, f)
	}
}

func (e *simulation) arrive(id int32, p *packet) {
	f := &e.faces[id]
	if f.down || f.absent || (f.lossBelow != 0 && f.loses()) {
		f.drops++
		e.log(id, p, Lost)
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

func (e *simulation) resetCounts() {
	for i := range e.faces {
		f := &e.faces[i]
		f.drops, f.unsent = 0, 0
		for k := range f.lanes {
			f.lanes[k].handed = 0
		}
	}
}

// linkCounts sums the counts of each link's two faces.
func (e *simulation) linkCounts() []model.LinkCount {
	counts := make([]model.LinkCount, len(e.faces)/2)
	for i := range e.faces {
		f, count := &e.faces[i], &counts[i/2]
		count.Interests += f.lanes[interest].handed
		count.Data += f.lanes[data].handed
		count.Nacks += f.lanes[congestionNack].handed + f.lanes[duplicateNack].handed + f.lanes[noRouteNack].handed
		for k, size := range e.bytes {
			count.Bytes += f.lanes[k].handed * int64(size)
		}
		count.Drops += f.drops
		count.Unsent += f.unsent
	}
	return counts
}
