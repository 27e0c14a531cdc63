package baselines

import (
	"errors"
	"slices"
	"time"

	"decider/decisions"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "greedy-placement",
		Summary:   "A controller fills the stores, each time with the copy that saves the most hops for its size.",
		Citation:  "Greedy-Global of Kangasharju, Roberts, Ross. Object replication strategies in content distribution networks. Computer Communications 25(4), 2002",
		Knowledge: decisions.Global,
		New:       func() decisions.Strategy { return &greedy{Demand: "known", Period: 10 * time.Second, Charged: true} },
	})
}

// controlBytes is charged for each count that the controller hears, and each order that it gives.
const controlBytes = 12

type greedy struct {
	Demand  string        `param:"demand" choices:"known,counted" help:"place once, at time 0, by the whole run's demand; or after each period, by its requests"`
	Period  time.Duration `param:"period" min:"1ms" help:"time between placements, where demand is counted"`
	Charged bool          `param:"charged" help:"send copies from their producers as real traffic; false places them at once and for free"`

	net       *decisions.Network
	consumers []*decisions.Node
	objects   []decisions.Object // those in demand
	demand    func(*decisions.Node, decisions.Object) float64
	counts    *decisions.Table[float64] // nil where demand is known
}

func (s *greedy) Start(net *decisions.Network) (err error) {
	s.net = net
	if !net.CatalogKnown() {
		return errors.New("the controller needs a catalogue and its producers, which a scenario does not tell")
	}
	s.consumers = slices.DeleteFunc(slices.Clone(net.Nodes()), func(n *decisions.Node) bool { return !n.IsConsumer() })
	if s.Demand == "known" {
		if s.demand, err = net.Demand(); err != nil {
			return err
		}
	}
	if s.demand == nil {
		s.counts = decisions.NewTable[float64](net)
		s.demand = s.counts.Get
		net.Schedule(net.Nodes()[0], s.Period, 0)
		return nil
	}
	for o := range decisions.Object(net.Objects()) {
		if net.Exists(o) {
			s.objects = append(s.objects, o)
		}
	}
	net.Schedule(net.Nodes()[0], 0, 0)
	return nil
}

func (s *greedy) Admit(*decisions.Node, *decisions.Data) bool { return false }

func (s *greedy) OnRequest(n *decisions.Node, o decisions.Object) {
	if s.counts == nil || s.net.Traffic(o) == decisions.Live || !s.net.Exists(o) {
		return
	}
	count := s.counts.At(n, o)
	*count++
	if *count == 1 {
		s.objects = append(s.objects, o)
		s.net.Signal(controlBytes)
	}
}

func (s *greedy) OnTimer(_ *decisions.Node, _ int, act *decisions.Actions) {
	slices.Sort(s.objects)
	s.objects = slices.Compact(s.objects)
	s.carryOut(newPlan(s), act)
	if s.counts == nil {
		return
	}
	for _, o := range s.objects {
		for _, n := range s.consumers {
			s.counts.Delete(n, o)
		}
	}
	s.objects = s.objects[:0]
	act.Schedule(s.Period, 0)
}

// carryOut leaves copies that are not in the plan where they take no room from it.
func (s *greedy) carryOut(p *plan, act *decisions.Actions) {
	for _, n := range s.net.Nodes() {
		for e := range n.Entries() {
			if p.wants(n, e.Object) {
				continue
			}
			if e.Size <= p.room[n.ID()] {
				p.room[n.ID()] -= e.Size
				continue
			}
			s.net.Signal(controlBytes)
			n.Drop(e.Object)
		}
	}
	charge := decisions.Free
	if s.Charged {
		charge = decisions.Charged
	}
	for _, r := range p.order {
		n, o := s.net.Nodes()[r.node], s.objects[r.object]
		if !n.Has(o) {
			s.net.Signal(controlBytes)
			act.Place(n, o, charge)
		}
	}
}
