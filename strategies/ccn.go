package strategies

import "decider/decisions"

func init() {
	decisions.Register(decisions.Spec{
		Name:      "ccn",
		Summary:   "Request every packet singly and cache it everywhere: lce, as the DCDS paper names it.",
		Citation:  "As compared in " + dcdsPaper,
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return lce{} },
	})
}
