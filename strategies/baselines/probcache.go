package baselines

import (
	"math"

	"decider/decisions"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "probcache",
		Summary:   "Cache with a probability that rises with the room ahead and the nearness of the consumer.",
		Citation:  "Psaras, Chai, Pavlou. Probabilistic in-network caching for information-centric networks. ICN workshop 2012",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &probCache{Window: 10} },
	})
}

type probCache struct {
	Window  float64 `param:"window" min:"0.001" help:"the target time window T"`
	Journal bool    `param:"journal" help:"weigh by (x/c)^c, as the 2014 journal version does"`

	// ahead is the capacity of the stores between the packet and the consumer.
	ahead *decisions.Field[int64]
}

func (s *probCache) Start(net *decisions.Network) error {
	s.ahead = decisions.NewField[int64](net, 40, 48)
	return nil
}

func (s *probCache) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if !i.Hit {
		s.ahead.Set(i.Packet, s.ahead.Get(i.Packet)+n.Capacity())
	}
}

func (s *probCache) OnData(n *decisions.Node, d *decisions.Data) {
	s.ahead.Set(d.Packet, max(0, s.ahead.Get(d.Packet)-n.Capacity()))
}

func (s *probCache) Admit(n *decisions.Node, d *decisions.Data) bool {
	x := d.CachesPassed + 1
	return n.Rand().Float64() < s.probability(n.Capacity(), s.ahead.Get(d.Packet), x, max(x, d.PathCaches))
}

// probability is for store x of c, given its own capacity and that of those after it.
func (s *probCache) probability(own, later int64, x, c int) float64 {
	weight := float64(x) / float64(c)
	if s.Journal {
		weight = math.Pow(weight, float64(c))
	}
	return float64(own+later) / (s.Window * float64(own)) * weight
}
