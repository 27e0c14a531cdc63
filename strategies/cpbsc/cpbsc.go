// Package cpbsc registers the CPBSC scheme.
package cpbsc

import (
	"time"

	"decider/decisions"
	"decider/strategies/internal/tally"
	"decider/strategies/replacement"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "cpbsc",
		Summary:   "Cache at the stores of the path that are under least pressure; evict the entry of least value.",
		Citation:  "Luo, An. Cache pressure based selective caching scheme for content-centric networks. Received 2017",
		Knowledge: decisions.OwnNode,
		New: func() decisions.Strategy {
			return &cpbsc{PressureWindow: time.Second, DemandWindow: 100 * time.Second}
		},
	})
}

// noPressureYet is what an Interest starts with.
const noPressureYet = 1000

type cpbsc struct {
	PressureWindow time.Duration `param:"pressure_window" min:"1ms" help:"period over which evictions are counted"`
	DemandWindow   time.Duration `param:"demand_window" min:"1ms" help:"period over which Interests are counted"`
	Strict         bool          `param:"strict" help:"compare with <, as printed, under which empty caches never fill"`

	net    *decisions.Network
	lowest *decisions.Field[float64] // CPmin
	demand *decisions.Table[demand]
	stores []pressuredStore
}

// demand sums the Interests for one object that one node has received lately.
type demand struct {
	interests int64         // λ
	lifetime  time.Duration // their RTTLs together
}

// value is λ times the mean RTTL.
func (d demand) value() float64 { return d.lifetime.Seconds() }

// pressuredStore is one node's state, and its replacement policy.
type pressuredStore struct {
	scheme   *cpbsc
	node     *decisions.Node
	evicted  tally.Bytes
	received tally.Window[received]
	byValue  replacement.Ranking
}

type received struct {
	object   decisions.Object
	lifetime time.Duration
}

func (s *cpbsc) Start(net *decisions.Network) error {
	s.net, s.lowest, s.demand = net, decisions.NewField[float64](net, 32, 32), decisions.NewTable[demand](net)
	for _, n := range net.Nodes() {
		s.stores = append(s.stores, pressuredStore{scheme: s, node: n})
	}
	return nil
}

func (s *cpbsc) Replacement(n *decisions.Node) decisions.Policy { return &s.stores[n.ID()] }

func (s *cpbsc) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if i.Hops == 0 {
		s.lowest.Set(i.Packet, noPressureYet)
	}
	if !n.Caches() {
		return
	}
	v := &s.stores[n.ID()]
	v.forgetOld()
	v.received.Add(s.net.Now(), received{i.Object, i.Lifetime})
	v.count(i.Object, 1, i.Lifetime)
	if !i.Hit {
		s.lowest.Set(i.Packet, min(s.lowest.Get(i.Packet), v.pressure()))
	}
}

func (s *cpbsc) Admit(n *decisions.Node, d *decisions.Data) bool {
	v := &s.stores[n.ID()]
	v.forgetOld()
	pressure, limit := v.pressure(), pressureLimit(s.lowest.Get(d.Packet), v.share(d.Object))
	return pressure < limit || (pressure == limit && !s.Strict)
}

// cachePressure is CP = Occ + Rep.
func cachePressure(used, evicted, capacity int64) float64 {
	return float64(used+evicted) / float64(capacity)
}

// pressureLimit is CPmin (1 + θ).
func pressureLimit(lowest, share float64) float64 { return lowest * (1 + share) }

func (v *pressuredStore) pressure() float64 {
	return cachePressure(v.node.Used(), v.evicted.Sum(v.scheme.net.Now(), v.scheme.PressureWindow), v.node.Capacity())
}

// share is θ, the object's share of the Interests received.
func (v *pressuredStore) share(o decisions.Object) float64 {
	return float64(v.scheme.demand.Get(v.node, o).interests) / float64(max(v.received.Len(), 1))
}

func (v *pressuredStore) count(o decisions.Object, interests int64, lifetime time.Duration) {
	d := v.scheme.demand.At(v.node, o)
	d.interests += interests
	d.lifetime += lifetime
	if e, ok := v.node.Entry(o); ok {
		v.byValue.Set(e.Slot, d.value())
	}
	if d.interests == 0 {
		v.scheme.demand.Delete(v.node, o)
	}
}

func (v *pressuredStore) forgetOld() {
	horizon := v.scheme.net.Now() - v.scheme.DemandWindow
	for r, ok := v.received.Expire(horizon); ok; r, ok = v.received.Expire(horizon) {
		v.count(r.object, -1, -r.lifetime)
	}
}

func (v *pressuredStore) Insert(e decisions.Entry) {
	v.byValue.Touch(e, v.scheme.demand.Get(v.node, e.Object).value())
}

func (v *pressuredStore) Use(e decisions.Entry) { v.Insert(e) }

func (v *pressuredStore) Remove(e decisions.Entry) {
	v.byValue.Remove(e.Slot)
	v.evicted.Add(v.scheme.net.Now(), v.scheme.PressureWindow, e.Size)
}

func (v *pressuredStore) Victim() int {
	e, _ := v.byValue.Lowest()
	return e.Slot
}
