package baselines

import (
	"math"

	"decider/decisions"
	"decider/strategies/internal/tally"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "cacheshield",
		Summary:   "Keep only an object's name until it has passed often. A reconstruction.",
		Citation:  "Xie, Widjaja, Wang. Enhancing cache robustness for content-centric networking. INFOCOM 2012",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &cacheShield{P: 20, Q: 1, Names: 100} },
	})
}

type cacheShield struct {
	P     float64 `param:"p" min:"0" help:"the passing that admits with probability 1/2"`
	Q     float64 `param:"q" min:"0.001" help:"how gradually that probability rises"`
	Names float64 `param:"names" min:"0.001" max:"100000" help:"names remembered, by LRU, for each object that fits"`

	names []tally.Names // by node
	// passings holds how often an object was refused. It counts only while its name is listed.
	passings *decisions.Table[int]
}

func (s *cacheShield) Start(net *decisions.Network) error {
	s.names, s.passings = make([]tally.Names, len(net.Nodes())), decisions.NewTable[int](net)
	return nil
}

// shielding is ψ(t) = 1 / (1 + e^((p - t) / q)), the probability of caching at the tth passing.
func shielding(t int, p, q float64) float64 { return 1 / (1 + math.Exp((p-float64(t))/q)) }

func (s *cacheShield) Admit(n *decisions.Node, d *decisions.Data) bool {
	names, t := &s.names[n.ID()], 1
	if names.Remove(d.Object) {
		t += s.passings.Get(n, d.Object)
	}
	if n.Rand().Float64() < shielding(t, s.P, s.Q) {
		s.passings.Delete(n, d.Object)
		return true
	}
	*s.passings.At(n, d.Object) = t
	names.Add(d.Object, max(d.Room, 1))
	names.Trim(int64(min(s.Names*float64(n.Capacity()), math.MaxInt64/2)))
	return false
}
