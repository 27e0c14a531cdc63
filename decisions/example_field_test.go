package decisions_test

import (
	"fmt"

	"decider/decisions"
	"decider/strategytest"
)

// roomiest keeps Data at the largest store of the path. The Interest notes that
// store's size, and the Data that answers it inherits the note.
type roomiest struct {
	largest *decisions.Field[int64]
}

func (s *roomiest) Start(net *decisions.Network) error {
	s.largest = decisions.NewField[int64](net, 32, 32)
	return nil
}

func (s *roomiest) OnInterest(n *decisions.Node, i *decisions.Interest) {
	if !i.Hit {
		s.largest.Set(i.Packet, max(s.largest.Get(i.Packet), n.Capacity()))
	}
}

func (s *roomiest) Admit(n *decisions.Node, d *decisions.Data) bool {
	return n.Capacity() == s.largest.Get(d.Packet)
}

func ExampleField() {
	spec := decisions.Spec{Name: "roomiest", New: func() decisions.Strategy { return &roomiest{} }}

	outcome := strategytest.Play(spec, nil, strategytest.Scenario{
		Links:    "producer-a-b-c-consumer",
		Stores:   map[string]int64{"a": 2, "b": 5, "c": 1},
		Requests: "consumer:0",
	})
	fmt.Println(outcome.Copies())
	// Output: b:0
}
