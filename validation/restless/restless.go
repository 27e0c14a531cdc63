// Package restless has the strategies that take every action of the contract at random, in
// mixtures that no scheme does. They are a load for the checks, and its API is only for Decider itself.
package restless

import (
	"sync"
	"time"

	"decider/decisions"
)

// The strategies' names. Detouring also does what only a world allows.
const (
	Anywhere  = "restless"
	Detouring = "restless-detours"
)

// Register makes both available. Only the checks call it, so other commands do not list them.
var Register = sync.OnceFunc(func() {
	decisions.RegisterBuiltIn(decisions.Spec{Name: Anywhere, New: func() decisions.Strategy { return &restless{Acts: true} }})
	decisions.RegisterBuiltIn(decisions.Spec{Name: Detouring, New: func() decisions.Strategy { return &detouring{} }})
})

type restless struct {
	// Acts gives it the hooks that an engine has to wait for at each Data.
	Acts bool `param:"acts"`

	meter *decisions.LoadMeter
}

func oneIn(n *decisions.Node, odds int) bool { return n.Rand().IntN(odds) == 0 }

// anyOf returns nil if there are none.
func anyOf(n *decisions.Node, nodes []*decisions.Node) *decisions.Node {
	if len(nodes) == 0 {
		return nil
	}
	return nodes[n.Rand().IntN(len(nodes))]
}

// inReach returns any node that a route leads to, or nil.
func inReach(n *decisions.Node) *decisions.Node {
	other := anyOf(n, n.Network().Nodes())
	if n.Network().Distance(n, other) < 0 {
		return nil
	}
	return other
}

func (s *restless) Start(net *decisions.Network) error {
	s.meter = decisions.NewLoadMeter(net, 50*time.Millisecond)
	net.Schedule(net.Nodes()[0], 0, 0)
	return nil
}

func (s *restless) Admit(n *decisions.Node, d *decisions.Data) bool {
	return !oneIn(n, 4) || (d.From != nil && s.meter.Load(d.From, n) > 0.05)
}

func (s *restless) Steer(n *decisions.Node, _ *decisions.Interest) *decisions.Node {
	if !oneIn(n, 6) {
		return nil
	}
	return inReach(n)
}

func (s *restless) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) {
	at := anyOf(n, n.Network().Nodes())
	for e := range at.Entries() {
		switch n.Rand().IntN(12) {
		case 0:
			at.Drop(e.Object)
		case 1:
			act.At(at).Fetch(e.Object)
		case 2, 3, 4:
			if to := anyOf(n, at.Neighbours()); to != nil {
				act.At(at).Push(to, e.Object)
			}
		}
	}
	act.Schedule(7*time.Millisecond, 0)
}

func (s *restless) ActsOnDataAt(*decisions.Node) bool { return s.Acts }

func (s *restless) AfterData(n *decisions.Node, _ *decisions.Data, act *decisions.Actions) {
	if to := anyOf(n, n.Neighbours()); to != nil && oneIn(n, 5) {
		act.PassOn(to)
	}
}

func (s *restless) AfterPush(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	s.AfterData(n, d, act)
}

type detouring struct{ restless }

func (s *detouring) Route(n *decisions.Node, _ *decisions.Interest) decisions.Detour {
	if !oneIn(n, 3) {
		return decisions.Detour{}
	}
	return decisions.Detour{Via: inReach(n), Return: decisions.Return(n.Rand().IntN(3))}
}

func (s *detouring) OnTimer(n *decisions.Node, token int, act *decisions.Actions) {
	net := n.Network()
	at, o := anyOf(n, net.Nodes()), decisions.Object(n.Rand().IntN(min(20, net.Objects())))
	if net.Size(o) <= at.Capacity() {
		act.Place(at, o, decisions.Charge(n.Rand().IntN(2)))
	}
	s.restless.OnTimer(n, token, act)
}
