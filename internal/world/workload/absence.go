package workload

import (
	"slices"

	"decider/internal/model"
)

// WhileUp leaves out the requests of nodes that are down.
func WhileUp(open func() (model.RequestSource, error), outages []model.Outage) func() (model.RequestSource, error) {
	absences := model.AbsencesIn(outages)
	if len(absences) == 0 {
		return open
	}
	return func() (model.RequestSource, error) {
		source, err := open()
		if err != nil {
			return nil, err
		}
		return upSource{source, absences}, nil
	}
}

type upSource struct {
	model.RequestSource
	absences model.Absences
}

func (s upSource) Read(buf []model.Request) (int, error) {
	for {
		n, err := s.RequestSource.Read(buf)
		kept := len(slices.DeleteFunc(buf[:n], func(r model.Request) bool { return s.absences.NextUp(r.Node, r.At) > r.At }))
		if kept > 0 || n == 0 || err != nil {
			return kept, err
		}
	}
}
