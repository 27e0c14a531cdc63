package workload

import (
	"math"
	"slices"
	"sync"
	"time"
)

// weigh works out each class's part in all requests for objects, chunks and missing names.
func (s *Synthetic) weigh() {
	w, seconds := s.settings, s.settings.Seconds()
	var fetched float64
	for _, c := range s.classes {
		share := c.Share
		if expected := w.Expected(seconds); !w.Even() && expected > 0 {
			share = w.ExpectedOf(c.Class, seconds) / expected
		}
		for ; len(c.chunkShare) < c.Chunks; share *= c.Correlation {
			c.chunkShare = append(c.chunkShare, share)
			fetched += share
		}
		if from, to := c.Within(seconds); from < to {
			c.peak = seconds / (to - from)
		}
		c.groupShare = make([]float64, s.groups)
		for _, node := range c.consumers {
			c.groupShare[s.groupOf[node]] += 1 / float64(len(c.consumers))
		}
		c.overall = s.overallOf(c)
	}
	for _, c := range s.classes {
		for i := 0; i < len(c.chunkShare) && fetched > 0; i++ {
			c.chunkShare[i] /= fetched
			c.fetched += c.chunkShare[i]
		}
	}
}

func (s *Synthetic) overallOf(c *class) func() []float64 {
	switch {
	case c.shots != nil:
		return sync.OnceValue(func() []float64 { return c.shots.overall(c.Within(s.settings.Horizon())) })
	case c.shuffles != nil:
		from, to := c.Within(s.settings.Seconds())
		return sync.OnceValue(func() []float64 { return c.shuffles.overall(c.law.probability, from, to) })
	}
	return func() []float64 { return c.law.probability }
}

// stores reports whether the object is a stored one that the class asks for.
func (c *class) stores(object int32) bool {
	return object >= c.first && object-c.first < c.ids && !c.Missing
}

// locate returns an object's first rank in a group's eyes, and its chunk.
func (c *class) locate(group, object int32) (rank, chunk int32) {
	rank, chunk = (object-c.first)/int32(c.Chunks), (object-c.first)%int32(c.Chunks)
	if c.keys != nil {
		rank = c.rankings.invert(c.keys[group], rank)
	}
	return rank, chunk
}

// share returns the object's share of all requests, if one group made all of the class's.
func (c *class) share(group, object int32) float64 {
	rank, chunk := c.locate(group, object)
	return c.overall()[rank] * c.chunkShare[chunk]
}

// Popularity returns a stored object's share of all requests but those for streams.
func (s *Synthetic) Popularity(object int32) (sum float64) {
	if object < 0 || object >= s.objects {
		return 0
	}
	if s.groups > 1 {
		return s.average(object)
	}
	for _, c := range s.classes {
		if c.stores(object) {
			sum += c.share(0, object)
		}
	}
	return sum
}

// average is Popularity where rankings differ.
func (s *Synthetic) average(object int32) (sum float64) {
	known := &s.averages()[object]
	if bits := known.Load(); bits != 0 {
		return math.Float64frombits(bits)
	}
	for _, c := range s.classes {
		if !c.stores(object) {
			continue
		}
		for group, weight := range c.groupShare {
			sum += weight * c.share(int32(group), object)
		}
	}
	known.Store(math.Float64bits(sum))
	return sum
}

// Changes reports whether popularity changes in time, so that PopularityAt tells it.
func (s *Synthetic) Changes() bool {
	return s.settings.Reshuffle != nil || slices.ContainsFunc(s.classes, func(c *class) bool { return c.shots != nil || c.Timed() })
}

// PopularityAt is Popularity at one time.
func (s *Synthetic) PopularityAt(object int32, at time.Duration) float64 {
	var own, all float64
	for _, c := range s.classes {
		if !c.asksAt(at) {
			continue
		}
		fetched := c.fetched * c.peak
		if c.shots != nil {
			all += fetched * c.shots.pace(at)
		} else {
			all += fetched
		}
		if !c.stores(object) {
			continue
		}
		for group, weight := range c.groupShare {
			rank, chunk := c.locate(int32(group), object)
			own += weight * c.paceOf(rank, at) * (c.chunkShare[chunk] * c.peak)
		}
	}
	if own == 0 {
		return 0
	}
	return own / all
}

func (c *class) asksAt(at time.Duration) bool { return at >= c.Start && (c.Stop == 0 || at < c.Stop) }

// paceOf returns the rate of requests for one first rank, over the class's mean rate.
func (c *class) paceOf(rank int32, at time.Duration) float64 {
	switch {
	case c.shots != nil:
		return c.shots.paceOf(rank, at)
	case c.shuffles != nil:
		rank = c.shuffles.invert(c.shuffles.epoch(at), rank)
	}
	return c.law.probability[rank]
}

// Demand is a model.DemandFunc.
func (s *Synthetic) Demand(node, object int32) (sum float64) {
	if int(node) >= len(s.groupOf) || s.groupOf[node] < 0 {
		return 0
	}
	for _, c := range s.classes {
		if c.stores(object) && c.has(node) {
			sum += c.share(s.groupOf[node], object) / float64(len(c.consumers))
		}
	}
	return sum
}

// has reports whether one of the workload's consumers is among the class's.
func (c *class) has(consumer int32) bool {
	if c.Consumers == nil {
		return true
	}
	_, found := slices.BinarySearch(c.consumers, consumer)
	return found
}
