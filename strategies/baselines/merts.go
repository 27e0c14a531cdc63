package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "merts",
		Summary:   "One Interest fetches several real-time packets, which are not cached; all else is cached everywhere.",
		Citation:  comparedWithDCDS,
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &merts{Packets: 10} },
	})
}

type merts struct {
	lce
	Packets int `param:"packets" min:"1" max:"100000" help:"real-time packets for each Interest"`
}

func (s *merts) Start(net *decisions.Network) error {
	// Routers have to tell real-time packets from others, so each carries a type.
	decisions.NewField[struct{}](net, 8, 8)
	return nil
}

func (s *merts) StreamRequests() decisions.StreamRequests {
	return decisions.StreamRequests{Mode: decisions.Batched, Packets: s.Packets}
}
