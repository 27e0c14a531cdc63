package main

import (
	"math"
	"path/filepath"
	"time"

	"decider/decisions"
)

func init() {
	decisions.Register(decisions.Spec{
		Name:      "learner",
		Summary:   "Cache in those situations in which copies have proved worth more than the average one.",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &learner{Explore: 0.05} },
	})
}

// halfLife is how long an Interest takes to lose half of its weight in an object's heat.
const halfLife = time.Minute

type learner struct {
	Model   decisions.File `param:"model" help:"the model.json of an earlier run; without one, the run starts knowing nothing"`
	Train   bool           `param:"train" help:"learn from this run, and save the model in its folder"`
	Explore float64        `param:"explore" min:"0" max:"1" help:"while training, the chance of caching whatever the model says"`

	model   model
	overall outcome
	heat    *decisions.Table[heat]
	trials  *decisions.Table[trial] // of the copies that are stored
}

// heat counts a node's Interests for an object, with older ones counting less.
type heat struct {
	count float64
	at    time.Duration
}

type trial struct {
	outcome    *outcome
	hops, hits int
	since      time.Duration
}

func (s *learner) Start(net *decisions.Network) error {
	s.heat, s.trials = decisions.NewTable[heat](net), decisions.NewTable[trial](net)
	if s.Model == "" {
		return nil
	}
	if err := s.model.load(string(s.Model)); err != nil {
		return err
	}
	for _, row := range s.model.Outcomes {
		for _, o := range row {
			s.overall.add(o)
		}
	}
	return nil
}

func (s *learner) OnInterest(n *decisions.Node, i *decisions.Interest) {
	h, now := s.heat.At(n, i.Object), n.Network().Now()
	*h = heat{1 + h.count*math.Exp2(-float64(now-h.at)/float64(halfLife)), now}
	if i.Hit {
		s.trials.At(n, i.Object).hits++
	}
}

func (s *learner) Admit(n *decisions.Node, d *decisions.Data) bool {
	level := int(2 * math.Log2(max(s.heat.Get(n, d.Object).count, 1)))
	past := &s.model.Outcomes[min(level, heats-1)][min(max(d.Hops, 1), distances)-1]
	free, explores := n.Used()+d.Room <= n.Capacity(), s.Train && n.Rand().Float64() < s.Explore
	if !free && !explores && past.worth() < s.overall.worth() {
		return false
	}
	*s.trials.At(n, d.Object) = trial{outcome: past, hops: d.Hops, since: n.Network().Now()}
	return true
}

func (s *learner) OnStore(*decisions.Node, decisions.Entry) {}

func (s *learner) OnRemove(n *decisions.Node, e decisions.Entry) {
	if s.Train {
		t := s.trials.Get(n, e.Object)
		result := outcome{float64(t.hits * t.hops), (n.Network().Now() - t.since).Seconds()}
		t.outcome.add(result)
		s.overall.add(result)
	}
	s.trials.Delete(n, e.Object)
}

func (s *learner) OnEnd(net *decisions.Network) error {
	if !s.Train {
		return nil
	}
	// The best copies are those that were never evicted.
	for _, n := range net.Nodes() {
		for e := range n.Entries() {
			s.OnRemove(n, e)
		}
	}
	folder, err := net.Folder()
	if err != nil {
		return err
	}
	return s.model.save(filepath.Join(folder, "model.json"))
}
