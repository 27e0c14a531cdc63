package model

import "time"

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
// ones, then each stream's packets.
type Catalog struct {
	// Origins holds the producer node of each stored object. It is empty in a
	// user's own scenario, whose names are learned as they are requested.
	Origins []int32
	// Sizes holds each stored object's logical size in bytes. If it is nil, all have Size.
	Sizes []int64
	// Size is the mean logical size of the stored objects.
	Size    int64
	Videos  []VideoRange
	Streams []Stream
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
	n := len(c.Origins)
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

// OriginOf returns the object's producer, or -1 where that is not known.
func (c *Catalog) OriginOf(object int32) int32 {
	if int(object) < len(c.Origins) {
		return c.Origins[object]
	}
	if s := c.StreamOf(object); s != nil {
		return s.Producer
	}
	return -1
}

// TrafficOf returns the object's traffic type.
func (c *Catalog) TrafficOf(object int32) Traffic {
	switch {
	case c.videoOf(object) != nil:
		return Video
	case c.StreamOf(object) != nil:
		return Live
	}
	return Static
}

// NextChunk returns the chunk that follows the object in its video, if any.
func (c *Catalog) NextChunk(object int32) (int32, bool) {
	v := c.videoOf(object)
	return object + 1, v != nil && (object+1-v.First)%v.Chunks != 0
}

func (c *Catalog) videoOf(object int32) *VideoRange {
	for i := range c.Videos {
		if v := &c.Videos[i]; object >= v.First && object-v.First < v.Count {
			return v
		}
	}
	return nil
}
