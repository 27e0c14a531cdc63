package metrics

import (
	"slices"

	"decider/internal/model"
)

// classSorter tells which class of the workload a request is of. Engines report only its
// node and its object. Where those fit several classes, it reads the workload alongside.
type classSorter struct {
	world *model.World
	// parts has, by class, the parts that its requests may be in, and open has those
	// that list no class.
	parts []Parts
	open  Parts

	source       model.RequestSource // synthetic, and so in no need of closing
	read, unread []model.Request
}

func newClassSorter(world *model.World, selections []selection) *classSorter {
	s := &classSorter{world: world, parts: make([]Parts, len(world.Measure.Classes))}
	for _, chosen := range selections {
		if len(chosen.Classes) == 0 {
			s.open |= chosen.part
		}
		for i, class := range world.Measure.Classes {
			if len(chosen.Classes) == 0 || slices.Contains(chosen.Classes, class.Name) {
				s.parts[i] |= chosen.part
			}
		}
	}
	return s
}

// of takes the object's id, and its number as if nothing were segmented.
func (s *classSorter) of(node, object, whole int32) Parts {
	parts, found := s.open, false
	for i := range s.parts {
		class := &s.world.Measure.Classes[i]
		if whole < class.First || whole-class.First >= class.Count {
			continue
		}
		if _, asks := slices.BinarySearch(class.Consumers, node); !asks {
			continue
		}
		if found && s.parts[i] != parts {
			return s.ofNext(node, object)
		}
		parts, found = s.parts[i], true
	}
	return parts
}

// ofNext goes on to the workload's next request of the node for the object.
func (s *classSorter) ofNext(node, object int32) Parts {
	for len(s.unread) > 0 || s.refill() {
		r := s.unread[0]
		s.unread = s.unread[1:]
		if r.Node == node && r.Object == object {
			return s.parts[r.Class]
		}
	}
	return s.open // only a faulty engine reports a request that the workload lacks
}

func (s *classSorter) refill() bool {
	if s.source == nil {
		source, err := s.world.Requests()
		if err != nil {
			return false
		}
		s.source, s.read = source, make([]model.Request, 256)
	}
	n, _ := s.source.Read(s.read)
	s.unread = s.read[:n]
	return n > 0
}
