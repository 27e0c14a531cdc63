package learned

import (
	"fmt"
	"math"

	"decider/decisions"
)

const (
	// ceiling bounds the features that are logarithms.
	ceiling = 10
	// The half-lives of the two counts of Interests, on a router's clock.
	shortMemory, longMemory = 4, 64
)

// features declares what observe gives, in the same order.
func features(candidates int) []decisions.Quantity {
	var all []decisions.Quantity
	declare := func(prefix string, most float64, names ...string) {
		for _, name := range names {
			all = append(all, decisions.Quantity{Name: prefix + name, Max: most})
		}
	}
	declare("", ceiling, "recent", "frequent", "gap", "hops", "size", "degree")
	declare("", 1, "position", "from_cache", "fill", "full")
	for k := 1; k <= candidates; k++ {
		declare(fmt.Sprintf("victim%d.", k), ceiling, "recent", "frequent", "idle", "hops", "size", "hits")
	}
	return all
}

func (s *learned) observe(n *decisions.Node, d *decisions.Data) []float64 {
	r := s.at(n)
	wanted := s.demands.Get(n, d.Object).at(r.clock)
	o := append(s.observation[:0],
		scale(wanted.recent), scale(wanted.frequent), scale(wanted.gap()),
		scale(float64(d.Hops)), s.size(d.Room), scale(float64(len(n.Neighbours()))),
		min(float64(d.Hops)/float64(max(d.PathHops, 1)), 1), flag(d.FromCache),
		min(float64(n.Used())/float64(n.Capacity()), 1), flag(n.Used()+d.Room > n.Capacity()))
	for _, slot := range s.candidates {
		c := r.copyIn(slot)
		wanted := s.demands.Get(n, c.object).at(r.clock)
		o = append(o,
			scale(wanted.recent), scale(wanted.frequent), scale(r.clock-c.used),
			scale(float64(c.hops)), s.size(c.size), scale(float64(c.hits)))
	}
	for range s.shown() - len(s.candidates) {
		o = append(o, 0, 0, 0, 0, 0, 0)
	}
	s.observation = o
	return o
}

// scale brings a count into a range that suits a neural network.
func scale(x float64) float64 { return min(math.Log1p(x), ceiling) }

func flag(set bool) float64 {
	if set {
		return 1
	}
	return 0
}

func (s *learned) meanSize() float64        { return float64(max(s.net.MeanSize(), 1)) }
func (s *learned) size(bytes int64) float64 { return scale(float64(bytes) / s.meanSize()) }

// slots is how many objects of the mean size the store holds.
func (s *learned) slots(n *decisions.Node) float64 {
	return max(float64(n.Capacity())/s.meanSize(), 1)
}

// demand is what a router remembers of the Interests for one object.
type demand struct {
	recent, frequent float64
	// last and previous are the times of the last two, or 0.
	last, previous float64
}

// at lets the counts fade until now.
func (d demand) at(now float64) demand {
	d.recent *= math.Exp2((d.last - now) / shortMemory)
	d.frequent *= math.Exp2((d.last - now) / longMemory)
	return d
}

func (d *demand) note(now float64) {
	faded := d.at(now)
	*d = demand{recent: faded.recent + 1, frequent: faded.frequent + 1, last: now, previous: d.last}
}

func (d demand) gap() float64 {
	if d.previous == 0 {
		return math.Inf(1)
	}
	return d.last - d.previous
}
