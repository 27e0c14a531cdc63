package model

import (
	"slices"
	"time"
)

// Traffic is the kind of content that an object is.
type Traffic uint8

// The traffic types.
const (
	Static Traffic = iota // an object fetched whole by one request
	Video                 // one chunk of a video
	Live                  // one packet of a real-time stream

	TrafficTypes = 3
)

func (t Traffic) String() string { return [TrafficTypes]string{"static", "video", "live"}[t] }

// Catalog describes the objects, whose ids are dense from 0: first the stored
// ones, then the names that do not exist, then each stream's packets.
type Catalog struct {
	// Origins holds the producer node of each stored object. In a user's own
	// scenario it grows as names are learned, and has -1 where none is known.
	Origins []int32
	// Replicas holds, by origin, the other nodes that produce all of its objects too.
	// It is nil where each object has one producer.
	Replicas map[int32][]int32
	Missing  Missing
	// Sizes holds each stored object's logical size in bytes. If it is nil, all have Size.
	Sizes []int64
	// Size is the mean logical size of the stored objects.
	Size    int64
	Videos  []VideoRange
	Streams []Stream

	// Where objects are segmented, each id above is a segment's, and Firsts holds the
	// first segment of each whole object, and then the number of segments. Videos,
	// Freshness and Name go by whole objects either way.
	Firsts []int32
	// Freshness holds each object's FreshnessPeriod, in whole milliseconds and at least
	// one, or one period for all. If it is nil, copies never go stale.
	Freshness []time.Duration
	// Name returns an object's name in the trace. It is nil where ids are the names.
	Name func(object int32) string
	// Successors holds the chunks of a scenario's videos, each with the next or -1.
	Successors map[int32]int32
}

// Missing is Count names that do not exist, which follow the stored objects. They lie
// under each origin's prefix in turn, and its producers leave them unanswered.
type Missing struct {
	Count   int32
	Origins []int32
}

// VideoRange marks Count stored objects from First as videos of Chunks
// consecutive objects each.
type VideoRange struct {
	First, Count, Chunks int32
}

// Stream is a constant-rate source. Packet i is object First+i, and is made at
// Start + i*Period.
type Stream struct {
	Producer      int32
	First, Count  int32
	Size          int64
	Start, Period time.Duration
	Subscribers   []int32
}

// MadeAt returns when the stream's packet with this object id comes to exist.
func (s *Stream) MadeAt(object int32) time.Duration {
	return s.Start + time.Duration(object-s.First)*s.Period
}

// Objects returns the number of ids in use.
func (c *Catalog) Objects() int {
	n := len(c.Origins) + int(c.Missing.Count)
	for i := range c.Streams {
		n += int(c.Streams[i].Count)
	}
	return n
}

// StreamOf returns the stream that the object is a packet of, or nil.
func (c *Catalog) StreamOf(object int32) *Stream {
	for i := range c.Streams {
		if s := &c.Streams[i]; object >= s.First && object-s.First < s.Count {
			return s
		}
	}
	return nil
}

// SizeOf returns the object's logical size.
func (c *Catalog) SizeOf(object int32) int64 {
	if int(object) < len(c.Sizes) {
		return c.Sizes[object]
	}
	if s := c.StreamOf(object); s != nil {
		return s.Size
	}
	return c.Size
}

// IsMissing reports whether the id is a name that does not exist.
func (c *Catalog) IsMissing(object int32) bool {
	return uint32(object-int32(len(c.Origins))) < uint32(c.Missing.Count)
}

// OriginOf returns the producer whose prefix the object has, or -1 where that is not known.
func (c *Catalog) OriginOf(object int32) int32 {
	if int(object) < len(c.Origins) {
		return c.Origins[object]
	}
	if s := c.StreamOf(object); s != nil {
		return s.Producer
	}
	if c.IsMissing(object) {
		return c.Missing.Origins[(int(object)-len(c.Origins))%len(c.Missing.Origins)]
	}
	return -1
}

// ProducersOf returns the nodes that answer under an origin's prefix, itself first.
func (c *Catalog) ProducersOf(origin int32) []int32 {
	return append([]int32{origin}, c.Replicas[origin]...)
}

// Serves reports whether the node is one of those.
func (c *Catalog) Serves(node, origin int32) bool {
	return node == origin || (c.Replicas != nil && slices.Contains(c.Replicas[origin], node))
}

// Produces reports whether Interests for the object end at the node's producer.
func (c *Catalog) Produces(node, object int32) bool { return c.Serves(node, c.OriginOf(object)) }

// TrafficOf returns the object's traffic type.
func (c *Catalog) TrafficOf(object int32) Traffic {
	// This half is small enough to be inlined on the packet path.
	if len(c.Videos)+len(c.Streams) == 0 && c.Successors == nil {
		return Static
	}
	return c.mixedTrafficOf(object)
}

func (c *Catalog) mixedTrafficOf(object int32) Traffic {
	_, chunk := c.Successors[object]
	switch {
	case chunk || c.videoOf(object) != nil:
		return Video
	case c.StreamOf(object) != nil:
		return Live
	}
	return Static
}

// FileOf returns the first id and the number of ids of the video or the segmented
// object that this one is part of. Any other object is a file by itself.
func (c *Catalog) FileOf(object int32) (first, count int32) {
	if c.Firsts != nil && int(object) >= len(c.Origins) {
		return object, 1
	}
	whole, wholes := c.WholeOf(object), int32(1)
	if v := c.videoOf(object); v != nil {
		whole, wholes = whole-(whole-v.First)%v.Chunks, v.Chunks
	}
	first = c.FirstOf(whole)
	return first, c.FirstOf(whole+wholes) - first
}

// NextChunk returns the id that follows the object in its file, if any.
func (c *Catalog) NextChunk(object int32) (int32, bool) {
	if next, ok := c.Successors[object]; ok {
		return next, next >= 0
	}
	first, count := c.FileOf(object)
	return object + 1, object+1 < first+count
}

func (c *Catalog) videoOf(object int32) *VideoRange {
	if len(c.Videos) == 0 {
		return nil
	}
	whole := c.WholeOf(object)
	for i := range c.Videos {
		if v := &c.Videos[i]; whole >= v.First && whole-v.First < v.Count {
			return v
		}
	}
	return nil
}

// FreshnessOf returns the object's FreshnessPeriod, or 0 if it never goes stale. A
// stream's packets have the first object's.
func (c *Catalog) FreshnessOf(object int32) time.Duration {
	switch {
	case len(c.Freshness) == 0:
		return 0
	case len(c.Freshness) == 1 || int(object) >= len(c.Origins):
		return c.Freshness[0]
	}
	return c.Freshness[c.WholeOf(object)]
}

// FreshnessRuns lists the first id of each run of objects with one FreshnessPeriod,
// and that period in milliseconds.
func (c *Catalog) FreshnessRuns() (firsts []int32, periods []int64) {
	note := func(first int32) {
		if ms := c.FreshnessOf(first).Milliseconds(); periods == nil || ms != periods[len(periods)-1] {
			firsts, periods = append(firsts, first), append(periods, ms)
		}
	}
	for whole := range c.Freshness {
		note(c.FirstOf(int32(whole)))
	}
	if c.Freshness != nil {
		note(int32(len(c.Origins)))
	}
	return firsts, periods
}
