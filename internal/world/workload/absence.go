package workload

import (
	"slices"

	"decider/internal/model"
)

// WhileUp leaves out the requests of nodes that are down. Each node's outages
// must be in order of time, and apart.
func WhileUp(open func() (model.RequestSource, error), nodes int, outages []model.Outage) func() (model.RequestSource, error) {
	if len(outages) == 0 {
		return open
	}
	byNode := make([][]model.Outage, nodes)
	for _, o := range outages {
		if o.Node >= 0 {
			byNode[o.Node] = append(byNode[o.Node], o)
		}
	}
	return func() (model.RequestSource, error) {
		source, err := open()
		if err != nil {
			return nil, err
		}
		return &upSource{source, slices.Clone(byNode)}, nil
	}
}

type upSource struct {
	model.RequestSource
	ahead [][]model.Outage // each node's outages that are not over
}

func (s *upSource) Read(buf []model.Request) (int, error) {
	for {
		n, err := s.RequestSource.Read(buf)
		kept := len(slices.DeleteFunc(buf[:n], s.isDown))
		if kept > 0 || n == 0 || err != nil {
			return kept, err
		}
	}
}

func (s *upSource) isDown(r model.Request) bool {
	ahead := s.ahead[r.Node]
	for len(ahead) > 0 && ahead[0].End != 0 && ahead[0].End <= r.At {
		ahead = ahead[1:]
		s.ahead[r.Node] = ahead
	}
	return len(ahead) > 0 && ahead[0].Start <= r.At
}
