package replacement

import (
	"math"

	"decider/decisions"
)

func init() {
	decisions.RegisterBuiltInPolicy(decisions.PolicySpec{
		Name:     "belady",
		Summary:  "Read the future, and evict the entry whose next request is furthest off. Optimal only for one cache and equal sizes.",
		Citation: "Belady. A study of replacement algorithms for a virtual-storage computer. IBM Systems Journal 5(2), 1966",
		New:      func(n *decisions.Node) decisions.Policy { return &belady{net: n.Network()} },
	})
}

// belady ranks the entries both ways by the number of their next request.
type belady struct {
	net               *decisions.Network
	future            *decisions.Future
	soonest, furthest Ranking
}

func (p *belady) Foresee(f *decisions.Future) { p.future = f }

func (p *belady) next(o decisions.Object) float64 {
	r, ok := p.future.Next(o)
	if !ok {
		return math.Inf(1)
	}
	// One request asks for an object's segments in order.
	_, index, count := p.net.Chunk(o)
	return float64(r.Index) + float64(index)/float64(count)
}

func (p *belady) Insert(e decisions.Entry) { p.Use(e) }

func (p *belady) Use(e decisions.Entry) {
	next := p.next(e.Object)
	p.soonest.Touch(e, next)
	p.furthest.Touch(e, -next)
}

func (p *belady) Remove(e decisions.Entry) {
	p.soonest.Remove(e.Slot)
	p.furthest.Remove(e.Slot)
}

func (p *belady) Victim() int {
	// A request that an entry waited for may have been answered elsewhere.
	for e, awaited := p.soonest.Lowest(); awaited != p.next(e.Object); e, awaited = p.soonest.Lowest() {
		p.Use(e)
	}
	e, _ := p.furthest.Lowest()
	return e.Slot
}
