package metrics

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"decider/internal/fault"
	"decider/internal/model"
)

// Parts has a bit for each of a world's groups that a request is in.
type Parts uint32

const (
	ignored Parts = 1 << (model.MaxGroups + iota)
	// sorted marks an object whose parts have been worked out.
	sorted
)

// Ignored reports whether the request counts nowhere.
func (p Parts) Ignored() bool { return p&ignored != 0 }

// Sorter tells which parts a request belongs to.
type Sorter struct {
	world      *model.World
	nameOf     func(object int32) string
	selections []selection
	byNode     []Parts
	byObject   []Parts // by whole object, as far as they have been asked for
	// anyName has the parts that list no prefix, and all has every part.
	anyName, all Parts
	classes      *classSorter // nil unless a class has a name
}

type selection struct {
	model.Selection
	key  string
	part Parts
}

// NewSorter returns nil for a world that measures all its requests as one. nameOf gives
// the names of a scenario's objects, and is nil in a world.
func NewSorter(world *model.World, nameOf func(object int32) string) (*Sorter, error) {
	s := &Sorter{world: world, nameOf: nameOf}
	if ignore := world.Measure.Ignore; ignore != nil {
		s.selections = append(s.selections, selection{*ignore, "measure.ignore", ignored})
	}
	for i, group := range world.Measure.Groups {
		s.selections = append(s.selections, selection{group.Selection, "measure.groups." + group.Name, 1 << i})
	}
	if s.selections == nil {
		return nil, nil
	}
	if nameOf == nil {
		s.nameOf = s.nameInWorld
	}
	if world.Measure.Classes != nil {
		s.classes = newClassSorter(world, s.selections)
	}
	s.byNode = make([]Parts, len(world.Graph.Nodes))
	for _, chosen := range s.selections {
		s.all |= chosen.part
		if len(chosen.Prefixes) == 0 {
			s.anyName |= chosen.part
		}
		if err := s.markConsumers(chosen); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Sorter) markConsumers(chosen selection) error {
	if len(chosen.Consumers) == 0 {
		for i := range s.byNode {
			s.byNode[i] |= chosen.part
		}
	}
	for _, pattern := range chosen.Consumers {
		var others []string
		for i, node := range s.world.Graph.Nodes {
			if matches, _ := path.Match(pattern, node.Name); matches || pattern == node.Name {
				s.byNode[i] |= chosen.part
			} else {
				others = append(others, node.Name)
			}
		}
		if len(others) == len(s.byNode) {
			return fault.Inputf("%s.consumers: %w", chosen.key, fault.Unknown("node", pattern, others))
		}
	}
	return nil
}

// nameInWorld is an object's name in its trace, or else /PRODUCER/NUMBER.
func (s *Sorter) nameInWorld(object int32) string {
	catalog := &s.world.Catalog
	whole := s.wholeOf(object)
	if catalog.Name != nil && int(object) < len(catalog.Origins) {
		return catalog.Name(whole)
	}
	return fmt.Sprintf("/%s/%d", s.world.Graph.Nodes[catalog.OriginOf(object)].Name, whole)
}

// wholeOf numbers objects, missing names and streams' packets as if nothing were segmented.
func (s *Sorter) wholeOf(object int32) int32 {
	catalog := &s.world.Catalog
	if stored := int32(len(catalog.Origins)); object >= stored {
		return object - stored + int32(catalog.Wholes())
	}
	return catalog.WholeOf(object)
}

// Of returns the parts of a node's request for an object. Where two classes ask for
// the object at that node, it must be called once for each such request, in their order.
func (s *Sorter) Of(node, object int32) Parts {
	parts := s.ofNodeAndName(node, object)
	if s.classes != nil {
		parts &= s.classes.of(node, object, s.wholeOf(object))
	}
	return parts
}

func (s *Sorter) ofNodeAndName(node, object int32) Parts {
	if s.anyName == s.all {
		return s.byNode[node]
	}
	whole := int(s.wholeOf(object))
	if whole >= len(s.byObject) {
		s.byObject = append(s.byObject, make([]Parts, whole+1-len(s.byObject))...)
	}
	if s.byObject[whole] == 0 {
		s.byObject[whole] = sorted | s.ofName(s.nameOf(object))
	}
	return s.byNode[node] & s.byObject[whole]
}

func (s *Sorter) ofName(name string) Parts {
	parts := s.anyName
	for _, chosen := range s.selections {
		if slices.ContainsFunc(chosen.Prefixes, func(prefix string) bool { return isUnder(name, prefix) }) {
			parts |= chosen.part
		}
	}
	return parts
}

// isUnder compares whole components. A trace's names need not begin with a slash.
func isUnder(name, prefix string) bool {
	prefix = strings.Trim(prefix, "/")
	rest, found := strings.CutPrefix(strings.TrimLeft(name, "/"), prefix)
	return found && (prefix == "" || rest == "" || rest[0] == '/')
}
