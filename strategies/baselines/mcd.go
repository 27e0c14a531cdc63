package baselines

import "decider/decisions"

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "mcd",
		Summary:   "Move a copy down: as lcd, and a cache that answered drops its copy.",
		Citation:  laoutaris,
		Knowledge: decisions.Neighbours,
		New:       func() decisions.Strategy { return mcd{} },
	})
}

type mcd struct{}

func (mcd) Admit(_ *decisions.Node, d *decisions.Data) bool {
	if d.CachesPassed > 0 {
		return false
	}
	// The copy above goes only now, so a move that is lost on the way loses nothing.
	if d.FromCache && d.Source.Has(d.Object) {
		d.Source.Drop(d.Object)
	}
	return true
}
