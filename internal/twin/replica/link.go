package replica

import (
	"math"
	"time"

	"decider/internal/fifo"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

// reassemblyTimeout is how long NFD waits for a packet's next fragment.
const reassemblyTimeout = 500 * time.Millisecond

// device is a face on a link or on a shared medium: NFD's link service, and ns-3's
// point-to-point device.
type device struct {
	recording.Device
	link    recording.Link
	hearers []int32 // the faces that its frames reach
	count   *model.LinkCount
	header  int32

	// It is sending until freeAt. That event goes on the agenda only if a frame waits for it.
	freeAt    time.Duration
	freePlace place
	queue     fifo.Queue[packet]
	queued    int64 // bytes

	nextMark time.Duration // 0 while the queue is short
	marks    int
	messages uint32

	lossKey uint64
	partial map[int32]partial // by sender
	heard   map[int32]int32   // on a shared medium: each sender, to our end of the link to it
}

// partial is a packet of which some fragments have come.
type partial struct {
	message uint32
	got     uint16
	tags    linkTags
	last    time.Duration
}

// transmit hands a packet to a face's link service.
func (s *simulation) transmit(id int32, p *packet) {
	d, name := s.faces[id].device, &s.names.all[p.name]
	other := name.data.OtherBytes
	if p.kind != data {
		other = s.forms[p.form].OtherBytes
	}
	switch p.kind {
	case interest:
		d.count.Interests++
	case data:
		d.count.Data++
	default:
		d.count.Nacks++
	}
	s.pieces = fragment(s.pieces[:0], piece{fieldsOf(p), tlv(tlv(name.Bytes) + other)}, &d.Device)
	d.messages++
	frame := *p
	frame.from, frame.message, frame.among = id, d.messages, uint16(len(s.pieces))
	for i, piece := range s.pieces {
		frame.fragment = uint16(i)
		if i > 0 {
			frame.tags = 0
		}
		if d.marksNow(s.now) && frame.tags&congested == 0 {
			frame.tags |= congested
			piece.fields += markField
		}
		frame.bytes = piece.bytes()
		if d.MTU < 0 || frame.bytes <= d.MTU {
			frame.bytes += d.header
			s.enqueue(d, &frame)
		}
	}
}

// marksNow is NFD's CoDel: it marks ever more often while the queue stays long.
func (d *device) marksNow(now time.Duration) bool {
	switch {
	case d.MarkAbove < 0 || d.queued <= d.MarkAbove:
		d.nextMark, d.marks = 0, 0
	case d.nextMark == 0:
		d.nextMark = now + d.MarkInterval
	case now >= d.nextMark:
		d.marks++
		d.nextMark += time.Duration(float64(d.MarkInterval) / math.Sqrt(float64(d.marks+1)))
		return true
	}
	return false
}

func (s *simulation) enqueue(d *device, frame *packet) {
	d.count.Bytes += int64(frame.bytes)
	needed := int64(d.queue.Len() + 1)
	if d.link.QueueInBytes {
		needed = d.queued + int64(frame.bytes)
	}
	switch {
	case needed > d.link.Queue:
		d.dropped(frame.bytes)
	case d.queue.Len() == 0 && s.isFree(d):
		s.startSending(d, frame)
	default:
		d.queue.Push(*frame)
		d.queued += int64(frame.bytes)
		if d.queue.Len() == 1 {
			s.agenda.add(d.freeAt, d.freePlace, frame.from, &packet{kind: sent})
		}
	}
}

// dropped counts only on wires, as in a scenario.
func (d *device) dropped(unsent int32) {
	if d.Link >= 0 {
		d.count.Drops++
		d.count.Unsent += int64(unsent)
	}
}

func (s *simulation) isFree(d *device) bool {
	if d.freeAt != s.now {
		return d.freeAt < s.now
	}
	if s.current.order == unknownOrder && s.current.scheduled == d.freePlace.scheduled {
		s.depart(recordedTie, -1)
	}
	return d.freePlace.before(s.current)
}

func (s *simulation) startSending(d *device, frame *packet) {
	d.freeAt = s.now + s.clock.sendingTime(frame.bytes, d.link.Rate)
	d.freePlace = s.nextPlace()
	for _, hearer := range d.hearers {
		s.schedule(d.freeAt+d.link.Delay, hearer, frame)
	}
}

func (s *simulation) sendNext(id int32) {
	d := s.faces[id].device
	frame := d.queue.Pop()
	d.queued -= int64(frame.bytes)
	s.startSending(d, &frame)
	if d.queue.Len() > 0 {
		s.agenda.add(d.freeAt, d.freePlace, id, &packet{kind: sent})
	}
}

func (s *simulation) arrive(id int32, p *packet) {
	f := &s.faces[id]
	if f.device.link.Loss > 0 && f.device.loses(p.bytes) {
		f.device.dropped(0)
		return
	}
	link := f.device.Link
	if link < 0 {
		link = s.hear(id, p.from)
	}
	if p.to != anyFace && p.to != id {
		return
	}
	if p.among > 1 && !s.reassemble(f, p) {
		return
	}
	p.to = anyFace
	p.tags += oneHop
	switch {
	case p.tag.Kind() >= model.Notice:
		s.core.Message(s.now, f.node, link, s.objectOf(p.name), p.tag)
	case p.kind == interest:
		s.onInterest(id, link, p)
	case p.kind == data:
		s.onData(id, link, p)
	default:
		s.onNack(id, p)
	}
}

func (d *device) loses(bytes int32) bool {
	chance := d.link.Loss
	if units := d.link.LossUnitsInByte; units > 0 {
		chance = 1 - math.Pow(1-chance, float64(units)*float64(bytes))
	}
	d.lossKey++
	return math.Ldexp(float64(model.Mix(d.lossKey)>>11), -53) < chance
}

// reassemble reports whether the fragment completes its packet, which then has the first one's tags.
func (s *simulation) reassemble(f *face, p *packet) bool {
	so := f.device.partial[p.from]
	if so.message == p.message && s.now-so.last == reassemblyTimeout {
		s.depart(timerTie, f.node)
	}
	if so.message != p.message || s.now-so.last > reassemblyTimeout {
		so = partial{message: p.message, tags: p.tags}
	}
	so.got++
	so.last = s.now
	f.device.partial[p.from] = so
	if so.got < p.among {
		s.timers.set(s.now, reassemblyTimeout)
		return false
	}
	p.tags = so.tags
	return true
}
