package workload

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

// Synthetic is a Poisson workload over one or more classes. It is safe for concurrent use.
//
// The plain classes share one process, and each request draws its class. A class with
// its own rate, times or consumers is apart: it has a process and random streams of its
// own, so that the others make the same requests whatever it does.
type Synthetic struct {
	settings experiment.Workload
	seed     uint64
	classes  []*class
	common   []*class // those that are not apart
	objects  int32    // stored ones
	missing  int32
	steady   float64 // the shares of the common classes without shots
	// groupOf gives each node's ranking, or -1 if it is no consumer.
	groupOf []int32
	groups  int
	// averages remembers popularities over all rankings, as float bits; 0 is unknown.
	averages func() []atomic.Uint64
}

// Askers says who makes the requests.
type Askers struct {
	All []int32
	// Consumers with the same number in Groups share a ranking. If it is nil, all rank
	// the objects in the order of their ids.
	Groups []int32
	// ByClass holds each class's consumers, rising, or nil for all. It may be nil itself.
	ByClass [][]int32
}

type class struct {
	experiment.Class
	index int32
	// family and ordinal key its random streams. Classes with rates of their own
	// leave the others' ordinals alone.
	family  string
	ordinal int

	consumers  []int32
	groupShare []float64 // of its consumers

	first, ids int32 // its objects and chunks, or its missing names
	law        *Zipf // nil with shots
	shots      *shots
	// shuffles is nil where the ranking stays as it is.
	shuffles *shuffles
	rankings permutations
	keys     []uint64 // each group's permutation; nil where ids are ranks

	upTo float64 // the shares of this and the earlier common classes without shots
	// overall returns each rank's share of the class's requests over the whole run.
	overall func() []float64
	// chunkShare is the share of all object requests that go to the nth chunks.
	chunkShare []float64
	fetched    float64 // their sum
	peak       float64 // its rate while it asks, over its mean rate in the whole run
}

func (c *class) apart() bool { return c.OwnRate || c.Timed() || c.Missing || c.Consumers != nil }

// NewSynthetic prepares the workload. laws holds each class's popularity law.
func NewSynthetic(w experiment.Workload, laws []*Zipf, askers Askers, seed uint64) *Synthetic {
	s := &Synthetic{settings: w, seed: seed}
	s.numberGroups(askers)
	ordinals := map[string]int{}
	for i, settings := range w.Classes {
		c := &class{Class: settings, index: int32(i), law: laws[i], consumers: askers.All}
		if c.OwnRate {
			c.family = " of class " + c.Name
		}
		c.ordinal = ordinals[c.family]
		ordinals[c.family]++
		if askers.ByClass != nil && askers.ByClass[i] != nil {
			c.consumers = askers.ByClass[i]
		}
		if !c.Missing {
			s.giveObjects(c, askers.Groups != nil)
		}
		s.add(c)
	}
	for _, c := range s.classes {
		if c.Missing {
			c.first, c.ids = s.objects+s.missing, int32(w.MostOf(c.Class))
			s.missing += c.ids
		}
	}
	s.weigh()
	s.averages = sync.OnceValue(func() []atomic.Uint64 { return make([]atomic.Uint64, s.objects) })
	return s
}

func (s *Synthetic) numberGroups(askers Askers) {
	s.groupOf = slices.Repeat([]int32{-1}, int(slices.Max(askers.All))+1)
	dense := map[int32]int32{}
	for i, node := range askers.All {
		var name int32
		if askers.Groups != nil {
			name = askers.Groups[i]
		}
		if _, known := dense[name]; !known {
			dense[name] = int32(len(dense))
		}
		s.groupOf[node] = dense[name]
	}
	s.groups = len(dense)
}

func (s *Synthetic) rand(c *class, purpose string) *rand.Rand {
	return model.Rand(s.seed, purpose+c.family, c.ordinal)
}

// giveObjects numbers the class's objects and ranks them, or takes both from their owner.
func (s *Synthetic) giveObjects(c *class, ownRankings bool) {
	if c.ObjectsOf != "" {
		owner := s.classes[slices.IndexFunc(s.classes, func(other *class) bool { return other.Name == c.ObjectsOf })]
		c.first, c.ids, c.rankings, c.keys, c.shuffles = owner.first, owner.ids, owner.rankings, owner.keys, owner.shuffles
		return
	}
	if c.ShotNoise != nil {
		c.shots = newShots(c.Class, s.settings.Horizon(), s.rand(c, "shots"))
		c.Objects = len(c.shots.born)
	} else {
		c.rankings = newPermutations(c.Objects)
		if r := s.settings.Reshuffle; r != nil {
			c.shuffles = newShuffles(*r, c.Objects, s.rand(c, "reshuffle").Uint64())
		}
		for rng := s.rand(c, "rankings"); ownRankings && len(c.keys) < s.groups; {
			c.keys = append(c.keys, rng.Uint64())
		}
	}
	c.first, c.ids = s.objects, int32(c.Objects*c.Chunks)
	s.objects += c.ids
}

func (s *Synthetic) add(c *class) {
	s.classes = append(s.classes, c)
	if c.apart() {
		return
	}
	if c.shots == nil {
		s.steady += c.Share
	}
	c.upTo, s.common = s.steady, append(s.common, c)
}

// Catalog draws the objects' sizes and producers. A video has one producer.
func (s *Synthetic) Catalog(producers []int32) model.Catalog {
	owners := slices.DeleteFunc(slices.Clone(s.classes), func(c *class) bool { return !c.HasObjects() })
	catalog := model.Catalog{Origins: make([]int32, 0, s.objects), Size: owners[0].Size.Min}
	equalSizes := true
	for _, c := range owners {
		for _, origin := range dealOrigins(c.Objects, producers, s.rand(c, "origins")) {
			for range c.Chunks {
				catalog.Origins = append(catalog.Origins, origin)
			}
		}
		if c.Video {
			catalog.Videos = append(catalog.Videos, model.VideoRange{First: c.first, Count: c.ids, Chunks: int32(c.Chunks)})
		}
		equalSizes = equalSizes && c.Size.Min == catalog.Size && c.Size.Max == catalog.Size
	}
	if !equalSizes {
		var sizes []int64
		for _, c := range owners {
			sizes = appendSizes(sizes, int(c.ids), c.Size, s.rand(c, "sizes"))
		}
		setSizes(&catalog, sizes)
	}
	if s.missing > 0 {
		catalog.Missing = model.Missing{Count: s.missing, Origins: producers}
	}
	return catalog
}

// Classes describes the classes, in the order that a request's Class goes by.
func (s *Synthetic) Classes() (classes []model.Class) {
	for _, c := range s.classes {
		classes = append(classes, model.Class{Name: c.Name, First: c.first, Count: c.ids, Consumers: c.consumers})
	}
	return classes
}
