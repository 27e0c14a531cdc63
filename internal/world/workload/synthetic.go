package workload

import (
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

// Synthetic is a Poisson workload over one or more classes of objects. It is
// safe for concurrent use.
type Synthetic struct {
	settings  experiment.Workload
	seed      uint64
	classes   []class
	objects   int32
	steady    float64 // the share of the requests that goes to classes without shots
	consumers []int32
	// groupOf gives each node's ranking, or -1 if it is no consumer.
	groupOf    []int32
	groupShare []float64 // of the consumers
	// averages remembers popularities over all rankings, as float bits; 0 is unknown.
	averages func() []atomic.Uint64
}

type class struct {
	experiment.Class
	law   *Zipf // nil with shots
	shots *shots
	// shuffles is nil where the ranking stays as it is.
	shuffles *shuffles
	// overall returns each rank's share of the class's requests over the whole run.
	overall func() []float64
	first   int32
	upTo    float64 // the shares of this and the earlier classes without shots
	// chunkShare is the share of all object requests that go to the nth chunks.
	chunkShare []float64
	fetched    float64 // their sum
	rankings   permutations
	keys       []uint64 // each group's permutation; nil where ids are ranks
}

// NewSynthetic prepares the workload. laws holds each class's popularity law.
// Consumers with the same number in groups share a ranking; if groups is nil,
// all rank the objects in the order of their ids.
func NewSynthetic(w experiment.Workload, laws []*Zipf, consumers, groups []int32, seed uint64) *Synthetic {
	s := &Synthetic{settings: w, seed: seed, consumers: consumers, groupOf: slices.Repeat([]int32{-1}, int(slices.Max(consumers))+1)}
	dense := map[int32]int32{}
	for i, node := range consumers {
		var name int32
		if groups != nil {
			name = groups[i]
		}
		if _, known := dense[name]; !known {
			dense[name] = int32(len(dense))
			s.groupShare = append(s.groupShare, 0)
		}
		s.groupOf[node] = dense[name]
		s.groupShare[dense[name]] += 1 / float64(len(consumers))
	}

	var fetched float64
	for i, settings := range w.Classes {
		c := s.newClass(settings, laws[i], i)
		for share := c.Share; len(c.chunkShare) < c.Chunks; share *= c.Correlation {
			c.chunkShare = append(c.chunkShare, share)
			fetched += share
		}
		if groups != nil && c.shots == nil {
			for rng := model.Rand(seed, "rankings", i); len(c.keys) < len(dense); {
				c.keys = append(c.keys, rng.Uint64())
			}
		}
		s.classes = append(s.classes, c)
		s.objects += int32(c.Objects * c.Chunks)
	}
	for k := range s.classes {
		c := &s.classes[k]
		for i := range c.chunkShare {
			c.chunkShare[i] /= fetched
			c.fetched += c.chunkShare[i]
		}
	}
	s.averages = sync.OnceValue(func() []atomic.Uint64 { return make([]atomic.Uint64, s.objects) })
	return s
}

func (s *Synthetic) newClass(settings experiment.Class, law *Zipf, index int) class {
	c := class{Class: settings, law: law, first: s.objects}
	if c.ShotNoise != nil {
		c.shots = newShots(settings, s.settings.Horizon(), model.Rand(s.seed, "shots", index))
		c.Objects, c.upTo, c.overall = len(c.shots.born), s.steady, sync.OnceValue(c.shots.overall)
		return c
	}
	s.steady += c.Share
	c.upTo, c.rankings = s.steady, newPermutations(c.Objects)
	c.overall = func() []float64 { return law.probability }
	if r := s.settings.Reshuffle; r != nil {
		shuffles := newShuffles(*r, c.Objects, model.Rand(s.seed, "reshuffle", index).Uint64())
		c.shuffles, c.overall = shuffles, sync.OnceValue(func() []float64 { return shuffles.overall(law.probability, s.settings.Seconds()) })
	}
	return c
}

// Catalog draws the objects' sizes and producers. A video has one producer.
func (s *Synthetic) Catalog(producers []int32) model.Catalog {
	catalog := model.Catalog{Origins: make([]int32, 0, s.objects), Size: s.classes[0].Size.Min}
	equalSizes := true
	for i, c := range s.classes {
		for _, origin := range dealOrigins(c.Objects, producers, model.Rand(s.seed, "origins", i)) {
			for range c.Chunks {
				catalog.Origins = append(catalog.Origins, origin)
			}
		}
		if c.Video {
			catalog.Videos = append(catalog.Videos, model.VideoRange{First: c.first, Count: int32(c.Objects * c.Chunks), Chunks: int32(c.Chunks)})
		}
		equalSizes = equalSizes && c.Size.Min == catalog.Size && c.Size.Max == catalog.Size
	}
	if !equalSizes {
		var sizes []int64
		for i, c := range s.classes {
			sizes = appendSizes(sizes, c.Objects*c.Chunks, c.Size, s.seed, i)
		}
		setSizes(&catalog, sizes)
	}
	return catalog
}

// share returns the share of a group's object requests that go to a stored object.
func (s *Synthetic) share(group, object int32) float64 {
	c, rank, chunk := s.locate(group, object)
	return c.overall()[rank] * c.chunkShare[chunk]
}

// locate returns the object's class, its first rank in the group's eyes, and its chunk.
func (s *Synthetic) locate(group, object int32) (c *class, rank, chunk int32) {
	i := len(s.classes) - 1
	for object < s.classes[i].first {
		i--
	}
	c = &s.classes[i]
	rank, chunk = (object-c.first)/int32(c.Chunks), (object-c.first)%int32(c.Chunks)
	if c.keys != nil {
		rank = c.rankings.invert(c.keys[group], rank)
	}
	return c, rank, chunk
}

// Popularity returns the object's share of all requests for stored objects.
func (s *Synthetic) Popularity(object int32) float64 {
	if object < 0 || object >= s.objects {
		return 0
	}
	if len(s.groupShare) == 1 {
		return s.share(0, object)
	}
	known := &s.averages()[object]
	if bits := known.Load(); bits != 0 {
		return math.Float64frombits(bits)
	}
	var sum float64
	for group, weight := range s.groupShare {
		sum += weight * s.share(int32(group), object)
	}
	known.Store(math.Float64bits(sum))
	return sum
}

// Changes reports whether popularity changes in time, so that PopularityAt tells it.
func (s *Synthetic) Changes() bool { return s.settings.Reshuffle != nil || s.hasShots() }

func (s *Synthetic) hasShots() bool {
	return slices.ContainsFunc(s.settings.Classes, func(c experiment.Class) bool { return c.ShotNoise != nil })
}

// PopularityAt returns the object's share of the requests for stored objects at one time.
func (s *Synthetic) PopularityAt(object int32, at time.Duration) float64 {
	if object < 0 || object >= s.objects {
		return 0
	}
	var own, all float64
	for group, weight := range s.groupShare {
		c, rank, chunk := s.locate(int32(group), object)
		own += weight * c.paceOf(rank, at) * c.chunkShare[chunk]
	}
	for i := range s.classes {
		c := &s.classes[i]
		if c.shots != nil {
			all += c.fetched * c.shots.pace(at)
		} else {
			all += c.fetched
		}
	}
	if own == 0 {
		return 0
	}
	return own / all
}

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
func (s *Synthetic) Demand(node, object int32) float64 {
	if object < 0 || object >= s.objects || int(node) >= len(s.groupOf) || s.groupOf[node] < 0 {
		return 0
	}
	return s.share(s.groupOf[node], object) / float64(len(s.consumers))
}

// Requests opens the requests from the first.
func (s *Synthetic) Requests() (model.RequestSource, error) {
	source := &syntheticSource{
		Synthetic: s,
		arrivals:  newArrivals(s.settings, s.seed),
		choices:   model.Rand(s.seed, "requests", 0),
		viewing:   model.Rand(s.seed, "viewing", 0),
	}
	if s.hasShots() {
		return newShotSource(source), nil
	}
	return source, nil
}

type syntheticSource struct {
	*Synthetic
	arrivals arrivals
	// Viewing takes a varying number of draws. It has its own stream so that a
	// sweep over the correlation compares the same choices.
	choices, viewing *rand.Rand
}

func (s *syntheticSource) Read(buf []model.Request) (int, error) {
	for n := range buf {
		at, ok := s.arrivals.next()
		if !ok {
			return n, endOfRequests(n)
		}
		buf[n] = s.request(s.drawClass(1), at)
	}
	return len(buf), nil
}

func (s *syntheticSource) request(c *class, at time.Duration) model.Request {
	node := s.consumers[s.choices.IntN(len(s.consumers))]
	var item int32
	if c.shots != nil {
		item = c.shots.draw(at, s.choices)
	} else {
		item = c.law.rank(s.choices.Uint64())
	}
	if c.shuffles != nil {
		item = c.shuffles.apply(c.shuffles.epoch(at), item)
	}
	if c.keys != nil {
		item = c.rankings.apply(c.keys[s.groupOf[node]], item)
	}
	chunks := 1
	for chunks < c.Chunks && s.viewing.Float64() < c.Correlation {
		chunks++
	}
	return model.Request{At: at, Node: node, Object: c.first + item*int32(c.Chunks), Chunks: int32(chunks)}
}

// drawClass draws among the classes without shots, whose shares sum to total.
func (s *syntheticSource) drawClass(total float64) *class {
	i := 0
	if len(s.classes) > 1 {
		for x := s.choices.Float64() * total; i+1 < len(s.classes) && x >= s.classes[i].upTo; {
			i++
		}
	}
	return &s.classes[i]
}

func (*syntheticSource) Close() error { return nil }

// endOfRequests holds io.EOF back until a read that has no requests, so that
// no caller can lose the last ones.
func endOfRequests(read int) error {
	if read > 0 {
		return nil
	}
	return io.EOF
}
