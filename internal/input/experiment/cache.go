package experiment

import (
	"regexp"

	"decider/internal/input/units"
)

const (
	defaultEviction = "lru"
	// maxBudgetPercent lets each of a million nodes hold the whole catalogue.
	maxBudgetPercent = 1e8
)

var defaultCapacity = Capacity{Objects: 100}

func readCache(s *section, topologyIsFile bool) Cache {
	c := Cache{Nodes: s.selector("nodes", nil, AmongAny), Size: defaultCapacity, Eviction: readEviction(s, defaultEviction)}
	switch {
	case s.has("budget") && !s.isAuto("size"):
		s.failf("budget", "give the size of each store or the budget of all, not both")
	case s.has("budget"):
		budget := s.capacity("budget", maxBudgetPercent)
		c.Size, c.Budget, c.Placement = Capacity{}, &budget, s.choice("placement", Uniform, ByDegree, ByBetweenness, AtEdge)
	case !s.isAuto("size"):
		c.Size = s.capacity("size", 100)
	case topologyIsFile:
		c.FileSizes, s.resolved["size"] = true, auto
	default:
		s.resolved["size"] = c.Size.String()
	}

	tiers := s.section("tiers")
	for _, tier := range sectionKeys[tiers.path] {
		if tiers.has(tier) {
			c.Groups = append(c.Groups, CacheGroup{Selector{Key: join(tiers.path, tier), Among: tier}, tiers.capacity(tier, 100)})
		}
	}
	for _, item := range s.items("groups", "nodes", "size") {
		item.require("nodes", "size")
		c.Groups = append(c.Groups, CacheGroup{item.selector("nodes", "*", AmongAny), item.capacity("size", 100)})
	}
	return c
}

var relativeCapacity = regexp.MustCompile(`^(?i)(.*?)[\s\x{a0}]*(%|objects?|chunks?|(packets?|segments?))$`)

// capacity reads "100MB", "100 objects", "100 segments" or "1%".
func (s *section) capacity(name string, mostPercent float64) Capacity {
	var c Capacity
	text, _ := s.scalar(name)
	m := relativeCapacity.FindStringSubmatch(text)
	number := func(string) (float64, error) { return parseNumber(m[1]) }
	switch {
	case m == nil:
		c.Bytes = s.size(name, 0, 0, MaxCacheSize)
	case m[2] == "%":
		c.Percent = bounded(s, name, 0, 0, mostPercent, number, formatNumber)
	case s.segmented && m[3] != "":
		c.Segments = bounded(s, name, 0, 0, maxRequests, number, formatNumber)
	default:
		c.Objects = bounded(s, name, 0, 0, maxRequests, number, formatNumber)
	}
	s.resolved[name] = c.String()
	return c
}

func (c Capacity) String() string {
	switch {
	case c.Objects > 0:
		return formatNumber(c.Objects) + " objects"
	case c.Segments > 0:
		return formatNumber(c.Segments) + " segments"
	case c.Percent > 0:
		return formatNumber(c.Percent) + "%"
	}
	return units.FormatSize(c.Bytes)
}
