package acceptance

import (
	"fmt"
	"math/bits"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

// restless takes every action of the contract at random, in mixtures that no
// built-in strategy does.
type restless struct {
	// Acts gives it the hooks that an engine has to wait for at each Data.
	Acts bool `param:"acts"`

	meter *decisions.LoadMeter
}

func init() {
	decisions.Register(decisions.Spec{Name: "restless", New: func() decisions.Strategy { return &restless{} }})
}

func oneIn(n *decisions.Node, odds int) bool { return n.Rand().IntN(odds) == 0 }

func anyOf(n *decisions.Node, nodes []*decisions.Node) *decisions.Node {
	return nodes[n.Rand().IntN(len(nodes))]
}

func (s *restless) Start(net *decisions.Network) error {
	s.meter = decisions.NewLoadMeter(net, 50*time.Millisecond)
	net.Schedule(net.Nodes()[0], 0, 0)
	return nil
}

func (s *restless) Admit(n *decisions.Node, d *decisions.Data) bool {
	return !oneIn(n, 4) || (d.From != nil && s.meter.Load(d.From, n) > 0.05)
}

func (s *restless) Route(n *decisions.Node, _ *decisions.Interest) decisions.Detour {
	if !oneIn(n, 3) {
		return decisions.Detour{}
	}
	return decisions.Detour{Via: anyOf(n, n.Network().Nodes()), Return: decisions.Return(n.Rand().IntN(3))}
}

func (s *restless) Steer(n *decisions.Node, _ *decisions.Interest) *decisions.Node {
	if !oneIn(n, 6) {
		return nil
	}
	return anyOf(n, n.Network().Nodes())
}

func (s *restless) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) {
	net := n.Network()
	at, o := anyOf(n, net.Nodes()), decisions.Object(n.Rand().IntN(20))
	if net.Size(o) <= at.Capacity() {
		act.Place(at, o, decisions.Charge(n.Rand().IntN(2)))
	}
	at = anyOf(n, net.Nodes())
	for e := range at.Entries() {
		switch n.Rand().IntN(12) {
		case 0:
			at.Drop(e.Object)
		case 1:
			act.At(at).Fetch(e.Object)
		case 2, 3, 4:
			act.At(at).Push(anyOf(n, at.Neighbours()), e.Object)
		}
	}
	act.Schedule(7*time.Millisecond, 0)
}

func (s *restless) ActsOnDataAt(*decisions.Node) bool { return s.Acts }

func (s *restless) AfterData(n *decisions.Node, _ *decisions.Data, act *decisions.Actions) {
	if oneIn(n, 5) {
		act.PassOn(anyOf(n, n.Neighbours()))
	}
}

func (s *restless) AfterPush(n *decisions.Node, d *decisions.Data, act *decisions.Actions) {
	s.AfterData(n, d, act)
}

func TestEveryActionAgreesOnEveryEngine(t *testing.T) {
	slow(t)
	const network = `
topology: {nodes: 10, degree: 3, producers: {count: 2}, link: {rate: 7.3Mbps, delay: 2ms, queue: 8}}
catalog: {objects: 30, size: {min: 1kB, max: 4kB}}
workload: {rate: 300, duration: 1s}
cache: {size: 15kB}
interest: {lifetime: 150ms, retries: 2}
`
	features := [][]string{
		{"catalog.freshness={min: 3ms, max: 300ms}"},
		{"catalog.segment=1500B", "interest.window=2"},
		{"forwarding=flood"},
		{"topology.link.loss=0.01", "churn={nodes: {count: 4, among: any}, up: 400ms, down: 150ms}", "routing.repair=20ms"},
	}
	eachSimulator(t, func(t *testing.T, name string) {
		for mix := range 1 << len(features) {
			// Half of the mixes are enough for any three features to meet in all ways.
			if bits.OnesCount(uint(mix))%2 == 1 {
				continue
			}
			var set []string
			for i, feature := range features {
				if mix>>i&1 == 1 {
					set = append(set, feature...)
				}
			}
			w := enginetest.Parse(t, network, "restless", set...)
			w.Run.Strategy.Params = map[string]any{"acts": mix%3 == 0}
			result := w.On(t, enginetest.Engine(t, name, session.Options{}))
			same(t, fmt.Sprint(set), result, onGo(t, w))
			if result.Summary.SteeredHits == 0 || result.Summary.PushesUsed == 0 {
				t.Errorf("%v: nothing came of the actions: %+v", set, result.Summary)
			}
		}
	})
}
