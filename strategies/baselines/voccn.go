package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "voccn",
		Summary:   "Keep several real-time Interests waiting at the source, one for each packet; cache everywhere.",
		Citation:  comparedWithDCDS,
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &voccn{Pending: 5} },
	})
}

type voccn struct {
	lce
	Pending int `param:"pending" min:"1" max:"100000" help:"Interests sent ahead of their packets"`
}

func (s *voccn) StreamRequests() decisions.StreamRequests {
	return decisions.StreamRequests{Mode: decisions.Single, Packets: s.Pending}
}
