package decisions

import (
	"time"

	"decider/internal/core/stream"
)

// startStreams asks the strategy how consumers ask for streams.
func (c *core) startStreams() {
	var r StreamRequests
	if c.hooks.streams != nil {
		r = c.hooks.streams.StreamRequests()
	}
	if !r.valid() {
		violate("asked for streams with %+v, which is not a valid setting", r)
	}
	streams := c.run.World.Catalog.Streams
	if len(streams) == 0 {
		return
	}
	switch r.Mode {
	case Single:
		// An Interest sent ahead waits at the producer for its packet.
		var longest time.Duration
		for _, s := range streams {
			longest = max(longest, time.Duration(r.Packets)*s.Period)
		}
		c.run.Packets.Horizon += longest
		c.streamsAhead = r.Packets
	case Batched:
		c.streams, c.streamsAhead = stream.Start(&c.run, stream.Terms{Batch: int32(r.Packets)}), -1
	case Persistent:
		c.streams, c.streamsAhead = stream.Start(&c.run, stream.Terms{Lifetime: r.Lifetime}), -1
	}
}

func (r StreamRequests) valid() bool {
	switch {
	case r.Packets < 0 || r.Packets > 1<<20:
		return false
	case r.Mode == Batched:
		return r.Packets > 0
	case r.Mode == Persistent:
		return r.Lifetime >= time.Millisecond
	}
	return r.Mode == Single
}

// subscribed reports whether the object is delivered by subscription.
func (c *core) subscribed(object int32) bool {
	return c.streams != nil && c.run.World.Catalog.StreamOf(object) != nil
}
