package decisions_test

import (
	"fmt"

	"decider/decisions"
	"decider/strategytest"
)

// small keeps objects up to a size, which is a parameter.
type small struct {
	Limit int `param:"limit" min:"1" help:"largest size in bytes"`
}

func (s *small) Admit(_ *decisions.Node, d *decisions.Data) bool { return d.Size <= int64(s.Limit) }

// Admission is all that a strategy has to decide. A real one passes its Spec to
// Register in an init function.
func ExampleStrategy() {
	spec := decisions.Spec{Name: "small", New: func() decisions.Strategy { return &small{Limit: 1000} }}

	outcome := strategytest.Play(spec, strategytest.Params{"limit": 200}, strategytest.Scenario{
		Links:    "producer-router-consumer",
		Stores:   map[string]int64{"router": 1000},
		Sizes:    []int64{100, 500},
		Requests: "consumer:0 consumer:1 consumer:0 consumer:1",
	})
	fmt.Println(outcome.Copies(), "with", outcome.Metric("hits"), "hit")
	// Output: router:0 with 1 hit
}
