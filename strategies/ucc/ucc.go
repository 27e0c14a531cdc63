package ucc

import (
	"time"

	"decider/decisions"
	"decider/strategies/replacement"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "ucc",
		Summary:   "In a mobile CDN, keep what lowers the expected cost of all users most.",
		Citation:  paper,
		Knowledge: decisions.Global,
		Tiered:    true,
		New:       func() decisions.Strategy { return &ucc{Refresh: time.Second, Demand: "known"} },
	})
}

type ucc struct {
	controller
	Refresh time.Duration `param:"refresh" min:"1ms" help:"time between refreshes of all utilities, as devices come and go"`
	Demand  string        `param:"demand" choices:"known,counted" help:"each user's demand: known beforehand, or counted as requests arrive"`

	utilities
	stores    []rankedStore
	counts    *decisions.Table[float64] // nil where demand is known
	refreshed int                       // the membership at the last periodic refresh
}

func (s *ucc) Start(net *decisions.Network) error {
	if err := s.controller.Start(net); err != nil {
		return err
	}
	s.utilities = utilities{cdn: &s.controller, membership: 1}
	s.stores, s.refreshed = make([]rankedStore, len(net.Nodes())), s.membership
	if s.Demand == "known" {
		var err error
		if s.demand, err = net.Demand(); err != nil {
			return err
		}
	}
	if s.demand == nil {
		s.counts = decisions.NewTable[float64](net)
		s.demand = s.counts.Get
	}
	net.Schedule(s.core, s.Refresh, 0)
	return nil
}

func (s *ucc) Replacement(n *decisions.Node) decisions.Policy { return &s.stores[n.ID()] }

func (s *ucc) Admit(n *decisions.Node, d *decisions.Data) bool {
	if !s.decides(n, d) {
		return false
	}
	lacking := n.Used() + d.Room - n.Capacity()
	if lacking <= 0 {
		return true
	}
	lost := 0.0
	for e, utility := range s.stores[n.ID()].Ascending() {
		lost += utility
		lacking -= e.Size
		if lacking <= 0 {
			break
		}
	}
	s.load(d.Object, d.Room)
	return lost < s.utilityAt(n)
}

func (s *ucc) OnStore(n *decisions.Node, e decisions.Entry) {
	s.controller.OnStore(n, e)
	s.refresh(e.Object)
}

func (s *ucc) OnRemove(n *decisions.Node, e decisions.Entry) {
	s.controller.OnRemove(n, e)
	s.refresh(e.Object)
}

// refresh recomputes the object's utility at every node that holds it.
func (s *ucc) refresh(o decisions.Object) {
	holders := s.holders.Of(o)
	for i, holder := range holders {
		e, _ := holder.Entry(o)
		if i == 0 {
			s.load(o, e.Size)
		}
		s.stores[holder.ID()].Set(e.Slot, s.utilityAt(holder))
	}
}

func (s *ucc) OnRequest(n *decisions.Node, o decisions.Object) {
	if s.counts != nil {
		*s.counts.At(n, o)++
		s.demandChanged(o)
		s.refresh(o)
	}
}

func (s *ucc) OnLink(n, neighbour *decisions.Node, up bool, act *decisions.Actions) {
	s.controller.OnLink(n, neighbour, up, act)
	if s.of(neighbour).tier == deviceTier {
		s.membership++
	}
}

// OnTimer has nothing to do unless a device has come or gone: all other changes
// are applied as they happen.
func (s *ucc) OnTimer(_ *decisions.Node, _ int, act *decisions.Actions) {
	act.Schedule(s.Refresh, 0)
	if s.refreshed == s.membership {
		return
	}
	s.refreshed = s.membership
	s.net.Counter("refreshes").Add(1)
	for _, n := range s.net.Nodes() {
		for e := range n.Entries() {
			if s.holders.Of(e.Object)[0] == n {
				s.refresh(e.Object)
			}
		}
	}
}

// rankedStore evicts by lowest utility, then by LRU. OnStore gives a new entry its utility.
type rankedStore struct{ replacement.Ranking }

func (r *rankedStore) Insert(e decisions.Entry) { r.Touch(e, 0) }
func (r *rankedStore) Use(e decisions.Entry)    { r.Touch(e, r.Value(e.Slot)) }
func (r *rankedStore) Remove(e decisions.Entry) { r.Ranking.Remove(e.Slot) }

func (r *rankedStore) Victim() int {
	e, _ := r.Lowest()
	return e.Slot
}
