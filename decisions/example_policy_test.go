package decisions_test

import (
	"fmt"
	"slices"

	"decider/decisions"
	"decider/strategytest"
)

// largestFirst evicts the largest entry. replacement.Ranking would spare it the search.
type largestFirst struct {
	entries []decisions.Entry
}

func (p *largestFirst) Insert(e decisions.Entry) { p.entries = append(p.entries, e) }
func (p *largestFirst) Use(decisions.Entry)      {}

func (p *largestFirst) Remove(e decisions.Entry) {
	p.entries = slices.DeleteFunc(p.entries, func(held decisions.Entry) bool { return held == e })
}

func (p *largestFirst) Victim() int {
	return slices.MaxFunc(p.entries, func(a, b decisions.Entry) int { return int(a.Size - b.Size) }).Slot
}

// bySize keeps everything, and brings that policy. RegisterPolicy would offer it to
// every strategy instead.
type bySize struct{}

func (bySize) Admit(*decisions.Node, *decisions.Data) bool  { return true }
func (bySize) Replacement(*decisions.Node) decisions.Policy { return &largestFirst{} }

func ExamplePolicy() {
	spec := decisions.Spec{Name: "by-size", New: func() decisions.Strategy { return bySize{} }}

	outcome := strategytest.Play(spec, nil, strategytest.Scenario{
		Links:    "producer-consumer",
		Stores:   map[string]int64{"consumer": 10},
		Sizes:    []int64{2, 7, 3},
		Requests: "consumer:0 consumer:1 consumer:2",
	})
	fmt.Println(outcome.Copies())
	// Output: consumer:0,2
}
