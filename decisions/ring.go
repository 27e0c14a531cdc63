package decisions

import (
	"time"

	"decider/internal/model"
)

type packetFlags uint8

const (
	fromCache packetFlags = 1 << iota
	prefetch
	retransmitted
)

// message says what a notice or relayed Data is for.
type message uint8

const (
	strategyNotice message = iota
	bounce
	subscribe
	unsubscribe
	interestToVia
	interestToProducer
	dataToVia
	dataToConsumer
	dataToBoth
	dataToStore // the branch of dataToBoth that ends at the chosen node
	dataToPlace
)

// packet is what the core knows of a packet as it leaves a node.
type packet struct {
	id     uint64
	at     time.Duration
	issued time.Duration // when the consumer sent the Interest, or the producer the Data
	cost   float64

	request  uint32
	consumer int32
	source   int32
	steerer  int32
	// target is where a steered Interest is going, or the last object that a
	// subscription asks for.
	target int32

	hops, caches int32
	// An Interest's hops and caches move here when it is answered or steered.
	pathHops, pathCaches int32

	flags   packetFlags
	message message
	back    Return
}

// maxRing bounds the memory that packets in flight can take, to about 300 MB.
const maxRing = 1 << 22

// ring keeps packets by id. Engines never report a packet's end, so a slot is
// reused once its packet is too old to be on any link.
type ring struct {
	slots   []packet
	fields  []field
	next    uint64
	horizon time.Duration
}

type field interface {
	inherit(id, parent uint64)
	double()
}

func newRing(world *model.World, producersMayStall bool) ring {
	var horizon time.Duration
	frame := model.FramesIn(world).Data
	for _, l := range world.Graph.Links {
		const forever = float64(1 << 61)
		queued := min(float64(l.Queue+1)*float64(model.SendingTime(frame, l.Rate)+1), forever)
		horizon = max(horizon, l.Delay+time.Duration(queued))
	}
	if producersMayStall {
		horizon += world.Lifetime
	}
	return ring{slots: make([]packet, 64), next: 1, horizon: horizon}
}

func (r *ring) slot(id uint64) *packet { return &r.slots[id&uint64(len(r.slots)-1)] }

func (r *ring) has(id uint64) bool { return id != 0 && r.slot(id).id == id }

// derive makes the next packet as a copy of parent, or blank if that is 0.
// Pointers to earlier packets are stale afterwards.
func (r *ring) derive(now time.Duration, parent uint64) *packet {
	id := r.next
	r.next++
	p := r.slot(id)
	if p.id != 0 && now-p.at <= r.horizon && len(r.slots) < maxRing {
		r.double()
		p = r.slot(id)
	}
	if parent == 0 {
		*p = packet{consumer: -1}
	} else {
		*p = *r.slot(parent)
	}
	p.id, p.at = id, now
	for _, f := range r.fields {
		f.inherit(id, parent)
	}
	return p
}

func (r *ring) double() {
	r.slots = append(r.slots, r.slots...)
	for i := range r.slots {
		if p := &r.slots[i]; r.slot(p.id) != p {
			p.id = 0
		}
	}
	for _, f := range r.fields {
		f.double()
	}
}
