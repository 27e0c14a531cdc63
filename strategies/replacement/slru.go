package replacement

import "decider/decisions"

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "slru",
		Summary:  "Segmented LRU: a hit moves an entry from a probationary list to a protected one.",
		Citation: "Karedla, Love, Wherry. Caching strategies to improve disk system performance. IEEE Computer 27(3), 1994",
		Maker:    func() decisions.PolicyMaker { return &slru{Protected: 0.8} },
	})
}

type slru struct {
	Protected float64 `param:"protected" min:"0" max:"1" help:"share of the store that the protected list may have"`
}

func (p *slru) New(n *decisions.Node) decisions.Policy { return NewLRUM(n, 2, 1-p.Protected) }
