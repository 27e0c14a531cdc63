package engine

import (
	"errors"
	"io"
	"slices"
	"sort"
	"time"

	"decider/internal/model"
)

// feedBatch is large enough that fetching requests costs a co-simulation nothing.
const feedBatch = 2048

// Feed hands an engine the run's requests in order of time: the workload's, and
// those for stream packets where the strategy asks for them singly.
type Feed struct {
	world    *model.World
	ahead    int32
	onEnd    func(time.Duration)
	source   model.RequestSource
	read     []model.Request
	unread   []model.Request
	drained  bool
	asked    []int32 // packets of each stream
	absences model.Absences
	// late holds, in order of time, what subscribers ask for on their return from an outage.
	late  []model.Request
	batch []model.Request
	last  time.Duration
}

// NewFeed opens a world's requests. Stream packets are asked for this many packets
// ahead of time, or not at all if ahead is negative. onEnd hears of the last time.
func NewFeed(world *model.World, ahead int, onEnd func(time.Duration)) (*Feed, error) {
	source, err := world.Requests()
	if err != nil {
		return nil, err
	}
	f := &Feed{world: world, ahead: int32(ahead), onEnd: onEnd, source: source, read: make([]model.Request, feedBatch)}
	f.absences = model.AbsencesIn(world.Outages)
	for _, s := range world.Catalog.Streams {
		f.last = max(f.last, s.MadeAt(s.First+max(s.Count, 1)-1))
		if ahead >= 0 {
			f.asked = append(f.asked, 0)
		}
	}
	return f, nil
}

// Close releases the workload.
func (f *Feed) Close() error { return f.source.Close() }

// End returns the time of the last request or stream packet, once Next has
// returned nothing. Engines call Next as soon as they have made a batch's last
// request, so the core learns of the end before any timer passes it.
func (f *Feed) End() time.Duration { return f.last }

// Next returns more requests, valid until the next call, or none at the end.
func (f *Feed) Next() ([]model.Request, error) {
	f.batch = f.batch[:0]
	for len(f.batch) < feedBatch {
		if err := f.refill(); err != nil {
			return nil, err
		}
		stream, at := f.nextStream()
		late := len(f.late) > 0 && (stream < 0 || f.late[0].At <= at)
		if late {
			at = f.late[0].At
		}
		streaming := late || stream >= 0
		if !streaming && len(f.batch) == 0 {
			all := f.unread
			f.unread = nil
			return f.handOut(all), nil
		}
		if len(f.unread) > 0 && (!streaming || f.unread[0].At <= at) {
			f.batch, f.unread = append(f.batch, f.unread[0]), f.unread[1:]
			continue
		}
		if !streaming {
			break
		}
		if late {
			f.batch, f.late = append(f.batch, f.late[0]), f.late[1:]
		} else {
			f.askForPacket(stream, at)
		}
	}
	return f.handOut(f.batch), nil
}

func (f *Feed) handOut(requests []model.Request) []model.Request {
	if len(requests) == 0 {
		f.onEnd(f.last)
	} else {
		f.last = max(f.last, requests[len(requests)-1].At)
	}
	return requests
}

// askForPacket has each subscriber ask for a stream's next packet, unless it is down
// when that is made. One that is down only now asks on its return.
func (f *Feed) askForPacket(stream int, at time.Duration) {
	s := &f.world.Catalog.Streams[stream]
	object := s.First + f.asked[stream]
	f.asked[stream]++
	for _, node := range s.Subscribers {
		if f.absences.Down(node, s.MadeAt(object)) {
			continue
		}
		r := model.Request{At: f.absences.NextUp(node, at), Node: node, Object: object, Chunks: 1}
		if r.At == at {
			f.batch = append(f.batch, r)
			continue
		}
		place := sort.Search(len(f.late), func(i int) bool { return f.late[i].At > r.At })
		f.late = slices.Insert(f.late, place, r)
	}
}

func (f *Feed) refill() error {
	for len(f.unread) == 0 && !f.drained {
		n, err := f.source.Read(f.read)
		f.drained = errors.Is(err, io.EOF)
		if err != nil && !f.drained {
			return err
		}
		f.unread = f.read[:n]
	}
	return nil
}

// nextStream returns the stream whose next packet is asked for first, or -1.
func (f *Feed) nextStream() (first int, at time.Duration) {
	first = -1
	for i, asked := range f.asked {
		s := &f.world.Catalog.Streams[i]
		if asked == s.Count {
			continue
		}
		t := max(0, s.MadeAt(s.First+asked-f.ahead))
		if first < 0 || t < at {
			first, at = i, t
		}
	}
	return first, at
}
