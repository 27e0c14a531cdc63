package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "edge",
		Summary:   "Cache at the store nearest the consumer. Every store on the path may answer.",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return edge{} },
	})
}

type edge struct{}

func (edge) Admit(_ *decisions.Node, d *decisions.Data) bool { return d.CachesPassed+1 == d.PathCaches }
