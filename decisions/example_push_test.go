package decisions_test

import (
	"fmt"

	"decider/decisions"
	"decider/strategytest"
)

// spill keeps Data at the consumer's node, which pushes what it evicts one link upstream.
type spill struct{}

func (spill) Admit(n *decisions.Node, d *decisions.Data) bool { return d.Pushed || n == d.Consumer }

func (spill) AfterEvict(n *decisions.Node, e decisions.Entry, act *decisions.Actions) {
	if net := n.Network(); n.IsConsumer() {
		act.Push(net.NextHop(n, net.Producer(e.Object)), e.Object)
	}
}

func ExampleActions_Push() {
	spec := decisions.Spec{Name: "spill", New: func() decisions.Strategy { return spill{} }}

	outcome := strategytest.Play(spec, nil, strategytest.Scenario{
		Links:    "producer-router-consumer",
		Stores:   map[string]int64{"router": 1, "consumer": 1},
		Requests: "consumer:0 consumer:1",
	})
	fmt.Println(outcome.Decisions("push"), outcome.Copies())
	// Output: [consumer push 0 router] consumer:1 router:0
}
