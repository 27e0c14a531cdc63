package model

import (
	"fmt"
	"slices"
	"time"
)

// MaxSegments bounds the memory that a segmented catalogue takes, to about 800 MB.
const MaxSegments = 1 << 26

// Wholes returns the number of stored objects, before any is split.
func (c *Catalog) Wholes() int {
	if c.Firsts == nil {
		return len(c.Origins)
	}
	return len(c.Firsts) - 1
}

// WholeOf returns the whole object that the id is a segment of.
func (c *Catalog) WholeOf(object int32) int32 {
	if c.Firsts == nil {
		return object
	}
	i, exact := slices.BinarySearch(c.Firsts, object)
	if !exact {
		i--
	}
	return int32(i)
}

// FirstOf returns the id of a whole object's first segment.
func (c *Catalog) FirstOf(whole int32) int32 {
	if c.Firsts == nil {
		return whole
	}
	return c.Firsts[whole]
}

// Transfers reports whether the core, and not the engine, follows a request from
// each of its segments or chunks to the next. Objects of one segment each need no
// following, and so run just as whole ones do.
func (w *World) Transfers() bool { return w.Pause > 0 || len(w.Catalog.Origins) > w.Catalog.Wholes() }

// Segment splits the stored objects of a world that is otherwise complete into
// segments of at most size bytes. Each segment becomes an object with an id of its
// own, and size becomes the payload of a Data packet.
func (w *World) Segment(size int64, window int32) error {
	whole := w.Catalog
	firsts, total := make([]int32, 1, len(whole.Origins)+1), int64(0)
	for o := range int32(len(whole.Origins)) {
		total += max(1, (whole.SizeOf(o)+size-1)/size)
		if total > MaxSegments {
			return fmt.Errorf("the catalogue has more than %d segments of %d bytes; use larger segments, or fewer or smaller objects",
				MaxSegments, size)
		}
		firsts = append(firsts, int32(total))
	}
	w.Catalog, w.Window, w.Payload = splitCatalog(whole, firsts, size), window, int(size)
	w.splitRequests()
	w.splitShares()
	return nil
}

func splitCatalog(whole Catalog, firsts []int32, size int64) Catalog {
	c, total := whole, firsts[len(firsts)-1]
	c.Firsts, c.Origins, c.Sizes = firsts, make([]int32, 0, total), nil
	var bytes int64
	for o, origin := range whole.Origins {
		bytes += whole.SizeOf(int32(o))
		for range firsts[o+1] - firsts[o] {
			c.Origins = append(c.Origins, origin)
		}
	}
	if total > 0 {
		c.Size = (bytes + int64(total)/2) / int64(total)
	}
	if bytes != size*int64(total) {
		c.Sizes = make([]int64, 0, total)
		for o := range int32(len(whole.Origins)) {
			for i := range int64(firsts[o+1] - firsts[o]) {
				c.Sizes = append(c.Sizes, min(size, whole.SizeOf(o)-i*size))
			}
		}
	}
	c.Streams = slices.Clone(whole.Streams)
	for i := range c.Streams {
		c.Streams[i].First += total - int32(len(whole.Origins))
	}
	return c
}

func (w *World) splitRequests() {
	open, firsts := w.Requests, w.Catalog.Firsts
	w.Requests = func() (RequestSource, error) {
		source, err := open()
		return firstSegments{source, firsts}, err
	}
}

type firstSegments struct {
	RequestSource
	firsts []int32
}

func (f firstSegments) Read(buf []Request) (int, error) {
	n, err := f.RequestSource.Read(buf)
	wholes := int32(len(f.firsts) - 1)
	for i := range buf[:n] {
		stored := min(buf[i].Object, wholes) // missing names follow the last segment
		buf[i].Object += f.firsts[stored] - stored
	}
	return n, err
}

// splitShares gives each segment its object's share, over the mean number of
// segments that a request brings. Where popularity changes or is not known, that
// mean is taken over the catalogue.
func (w *World) splitShares() {
	c := &w.Catalog
	wholes := int32(c.Wholes())
	mean := float64(len(c.Origins)) / float64(max(wholes, 1))
	if share := w.Popularity; share != nil {
		var segments, shares float64
		for o := range wholes {
			shares += share(o)
			segments += share(o) * float64(c.Firsts[o+1]-c.Firsts[o])
		}
		switch {
		case c.Missing.Count > 0:
			mean = segments + 1 - shares
		case shares > 0:
			mean = segments / shares
		}
		w.Popularity = func(o int32) float64 { return share(c.WholeOf(o)) / mean }
	}
	if share := w.PopularityAt; share != nil {
		w.PopularityAt = func(o int32, at time.Duration) float64 { return share(c.WholeOf(o), at) / mean }
	}
	if prepare := w.Demand; prepare != nil {
		w.Demand = func() (DemandFunc, error) {
			share, err := prepare()
			return func(node, o int32) float64 { return share(node, c.WholeOf(o)) / mean }, err
		}
	}
}
