// Package learned is the strategy whose choices a trained agent makes. docs/learning.md
// lists what it observes.
package learned

import (
	"fmt"

	"decider/decisions"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "learned",
		Summary:   "Ask an agent in Python, or a trained model, what to admit and evict.",
		Knowledge: decisions.OwnNode,
		New:       func() decisions.Strategy { return &learned{Reward: "hits"} },
	})
}

// The actions. Each one after admit evicts the next candidate in place of the first.
const (
	refuse = iota
	admit
)

type learned struct {
	Model   decisions.File `param:"model" help:"a trained network in an ONNX file; without one, all is admitted"`
	Victims int            `param:"victims" min:"0" max:"1000" help:"oldest entries among which the agent evicts; 0 leaves it to the replacement policy"`
	Reward  string         `param:"reward" choices:"hits,hops,popularity" help:"what training rewards"`

	net     *decisions.Network
	agent   *decisions.Agent
	demands *decisions.Table[demand]
	routers []*router // by node

	// These are scratch for each question.
	candidates  []int
	observation []float64
}

func (s *learned) Start(net *decisions.Network) (err error) {
	s.net, s.demands = net, decisions.NewTable[demand](net)
	choices := []string{refuse: "refuse", admit: "admit"}
	for k := 2; k <= s.Victims; k++ {
		choices = append(choices, fmt.Sprint("replace", k))
	}
	s.agent, err = decisions.NewAgent(net, decisions.AgentSpec{
		Observation: features(s.shown()), Choices: choices, Model: s.Model, Default: admit,
	})
	return err
}

// shown is how many candidates for eviction the agent sees.
func (s *learned) shown() int { return max(s.Victims, 1) }

func (s *learned) at(n *decisions.Node) *router {
	for n.ID() >= len(s.routers) {
		s.routers = append(s.routers, newRouter())
	}
	return s.routers[n.ID()]
}

func (s *learned) Replacement(n *decisions.Node) decisions.Policy {
	if s.Victims == 0 {
		return nil
	}
	return s.at(n)
}

func (s *learned) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if !n.Caches() {
		return
	}
	r := s.at(n)
	r.clock += 1 / s.slots(n)
	s.demands.At(n, i.Object).note(r.clock)
	if e, held := n.Entry(i.Object); held && i.Hit {
		r.touch(e.Slot)
		r.copyIn(e.Slot).hits++
	}
	if i.Hit && s.Reward == "hits" {
		s.agent.Reward(n, 1)
	}
}

func (s *learned) OnData(n *decisions.Node, d *decisions.Data) {
	if e, held := n.Entry(d.Object); held && n.Caches() {
		s.at(n).touch(e.Slot)
	}
	if d.From != nil && s.Reward == "hops" {
		s.agent.Reward(n, -1)
	}
}

func (s *learned) Admit(n *decisions.Node, d *decisions.Data) bool {
	r := s.at(n)
	s.candidates = r.oldest(s.candidates[:0], s.shown())
	action := s.agent.Choose(n, s.observe(n, d))
	if action == refuse {
		return false
	}
	r.arrivingHops = d.Hops
	if k := action - admit; k < len(s.candidates) {
		r.chosen = s.candidates[k]
	}
	return true
}

func (s *learned) OnStore(n *decisions.Node, e decisions.Entry) {
	s.at(n).store(e)
	s.rewardPopularity(n, e, +1)
}

func (s *learned) OnRemove(n *decisions.Node, e decisions.Entry) {
	s.at(n).remove(e.Slot)
	s.rewardPopularity(n, e, -1)
}

// rewardPopularity pays at once for what a change to the store will bring. No router
// knows popularity, but only training reads it.
func (s *learned) rewardPopularity(n *decisions.Node, e decisions.Entry, sign float64) {
	const percent = 100
	if s.Reward == "popularity" {
		s.agent.Reward(n, sign*percent*s.net.Popularity(e.Object))
	}
}
