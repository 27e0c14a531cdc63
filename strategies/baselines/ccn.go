package baselines

import "decider/decisions"

const comparedWithDCDS = "As compared in Ge, Guo, Liu, Lan, Acta Electronica Sinica 44(5), 2016"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "ccn",
		Summary:   "Request every packet singly and cache it everywhere: lce, as the DCDS paper names it.",
		Citation:  comparedWithDCDS,
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return lce{} },
	})
}
