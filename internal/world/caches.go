package world

import (
	"cmp"
	"math"
	"slices"

	"decider/internal/input/experiment"
	"decider/internal/input/textfile"
	"decider/internal/input/topology"
	"decider/internal/input/units"
	"decider/internal/model"
)

func (b *builder) sizeCaches() error {
	c, x := b.config.Cache, b.nodes
	routers := without(x.all, b.Producers)
	eligible := routers
	if c.Nodes.Names != nil {
		eligible = x.all
	}
	fallback := routers
	if b.takesFileRoles() {
		fallback = x.members(topology.Candidates)
	}
	if fallback == nil { // the file lists none
		fallback = without(routers, x.members(topology.Receivers))
	}
	caching, err := x.chooseOr(c.Nodes, fallback, eligible, model.Rand(b.topologySeed(), "caches", 0))
	if err != nil {
		return err
	}
	b.Capacity = make([]int64, len(b.Graph.Nodes))
	size := b.bytes(c.Size)
	for _, v := range caching {
		b.Capacity[v] = size
		if packets, given := b.fileCaches[b.Graph.Nodes[v].Name]; given && c.FileSizes {
			b.Capacity[v] = b.packets(float64(packets))
		}
	}
	if len(b.fileCaches) > 0 && !c.FileSizes {
		b.warnf("%s: cache.size or cache.budget replaces the file's store sizes; leave both out to use them", b.config.Topology.File)
	}
	var sized []int32
	for i, group := range c.Groups {
		members, err := x.choose(group.Nodes, eligible, model.Rand(b.topologySeed(), "caches", i+1))
		if err != nil {
			return err
		}
		members = slices.DeleteFunc(members, func(v int32) bool { return !holds(caching, v) })
		if len(members) == 0 {
			b.warnf("%s is without effect: none of its nodes is among cache.nodes", group.Nodes.Key)
		}
		size := b.bytes(group.Size)
		for _, v := range members {
			b.Capacity[v] = size
		}
		sized = append(sized, members...)
	}
	if c.Budget != nil {
		if err := b.dealBudget(caching, slices.Compact(slices.Sorted(slices.Values(sized)))); err != nil {
			return err
		}
	}
	b.warnOfUselessCaches()
	return nil
}

func (b *builder) bytes(c experiment.Capacity) int64 {
	objects := c.Objects + c.Percent/100*float64(b.Catalog.Wholes())
	return c.Bytes + b.packets(c.Segments) + int64(min(math.Round(objects*float64(b.meanSize)), experiment.MaxCacheSize))
}

// packets returns the room for so many Data packets: segments, or else objects.
func (b *builder) packets(count float64) int64 {
	return int64(min(math.Round(count*float64(cmp.Or(b.config.Segments.Size, b.meanSize))), experiment.MaxCacheSize))
}

func (b *builder) warnOfUselessCaches() {
	smallest := b.Catalog.Size
	if b.Catalog.Sizes != nil {
		smallest = slices.Min(b.Catalog.Sizes)
	}
	if len(b.Catalog.Streams) > 0 {
		smallest = min(smallest, b.Catalog.Streams[0].Size)
	}
	useless, largest := 0, int64(0)
	for _, capacity := range b.Capacity {
		if capacity > 0 && capacity < smallest {
			useless, largest = useless+1, max(largest, capacity)
		}
	}
	if useless > 0 {
		b.warnf(`the cache is smaller than any object at %s: %s against at least %s, so nothing is cached there; a size is in bytes unless written as in "100 objects"`,
			textfile.Count(useless, "node"), units.FormatSize(largest), units.FormatSize(smallest))
	}
	if slices.Max(b.Capacity) == 0 {
		b.warnf("no node has a cache")
	}
}
