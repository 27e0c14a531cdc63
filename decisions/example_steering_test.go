package decisions_test

import (
	"fmt"

	"decider/decisions"
	"decider/strategytest"
)

// neighbourly tries a neighbour that has a fresh copy, before the way to the producer.
type neighbourly struct{}

func (neighbourly) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (neighbourly) Steer(n *decisions.Node, i *decisions.Interest) *decisions.Node {
	for _, other := range n.Neighbours() {
		if other.Fresh(i.Object) {
			return other
		}
	}
	return nil
}

func ExampleSteerer() {
	spec := decisions.Spec{Name: "neighbourly", New: func() decisions.Strategy { return neighbourly{} }}

	outcome := strategytest.Play(spec, nil, strategytest.Scenario{
		Links:    "producer-a producer-b a-b",
		Stores:   map[string]int64{"a": 1, "b": 1},
		Requests: "a:0 b:0",
	})
	fmt.Printf("%q\n", outcome.Decisions("steer", "hit"))
	// Output: ["b steer 0 a" "a hit 0"]
}
