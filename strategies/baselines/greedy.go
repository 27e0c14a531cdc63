package baselines

import (
	"errors"
	"slices"
	"time"

	"decider/decisions"
	"decider/strategies/replacement"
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
		s.objects = append(s.objects, o)
	}
	net.Schedule(net.Nodes()[0], 0, 0)
	return nil
}

func (s *greedy) Admit(*decisions.Node, *decisions.Data) bool { return false }

func (s *greedy) OnRequest(n *decisions.Node, o decisions.Object) {
	if s.counts == nil || s.net.Traffic(o) == decisions.Live {
		return
	}
	count := s.counts.At(n, o)
	if *count++; *count == 1 {
		s.objects = append(s.objects, o)
		s.net.Signal(controlBytes)
	}
}

func (s *greedy) OnTimer(_ *decisions.Node, _ int, act *decisions.Actions) {
	slices.Sort(s.objects)
	s.objects = slices.Compact(s.objects)
	s.carryOut(s.plan(), act)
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

type replica struct {
	node   *decisions.Node
	object decisions.Object
}

type plan struct {
	order  []replica
	chosen map[replica]bool
	used   []int64   // by node
	saving []float64 // scratch, by node
}

// plan is lazy: a copy's saving only falls as others are chosen, so an object whose
// best saving still stands when it is looked at again is the best of all.
func (s *greedy) plan() *plan {
	nodes := len(s.net.Nodes())
	p := &plan{chosen: map[replica]bool{}, used: make([]int64, nodes), saving: make([]float64, nodes)}
	var open replacement.Ranking
	for i, o := range s.objects {
		if _, saving := s.best(p, o); saving > 0 {
			open.Touch(decisions.Entry{Object: o, Slot: i}, -saving)
		}
	}
	for open.Len() > 0 {
		e, was := open.Lowest()
		switch n, saving := s.best(p, e.Object); {
		case n == nil:
			open.Remove(e.Slot)
		case saving < -was:
			open.Set(e.Slot, -saving)
		default:
			p.order, p.chosen[replica{n, e.Object}] = append(p.order, replica{n, e.Object}), true
			p.used[n.ID()] += s.net.Size(e.Object)
		}
	}
	return p
}

// best returns the store with room where one more copy saves most hops, and those hops for each byte.
func (s *greedy) best(p *plan, o decisions.Object) (best *decisions.Node, most float64) {
	producer, size := s.net.Producer(o), s.net.Size(o)
	clear(p.saving)
	for _, consumer := range s.consumers {
		demand, hops := s.demand(consumer, o), 0
		if demand == 0 || s.net.Distance(consumer, producer) < 0 {
			continue
		}
		for n := consumer; n != producer && !p.chosen[replica{n, o}]; n = s.net.NextHop(n, producer) {
			hops++
		}
		for n := consumer; hops > 0; n, hops = s.net.NextHop(n, producer), hops-1 {
			p.saving[n.ID()] += float64(demand * float64(hops))
			if p.saving[n.ID()] > most && p.used[n.ID()]+size <= n.Capacity() {
				best, most = n, p.saving[n.ID()]
			}
		}
	}
	return best, most / float64(size)
}

// carryOut leaves copies that are not in the plan where they take no room from it.
func (s *greedy) carryOut(p *plan, act *decisions.Actions) {
	for _, n := range s.net.Nodes() {
		for e := range n.Entries() {
			if p.chosen[replica{n, e.Object}] {
				continue
			}
			if p.used[n.ID()]+e.Size <= n.Capacity() {
				p.used[n.ID()] += e.Size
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
		if !r.node.Has(r.object) {
			s.net.Signal(controlBytes)
			act.Place(r.node, r.object, charge)
		}
	}
}
