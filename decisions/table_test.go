package decisions_test

import (
	"testing"

	"pgregory.net/rapid"

	"decider/decisions"
	"decider/strategytest"
)

func TestTableIsAMap(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		var table *decisions.Table[int]
		nodes := strategytest.Run(t, specOf(starter{start: func(net *decisions.Network) error {
			table = decisions.NewTable[int](net)
			return nil
		}}), nil, path("a:4")).Node("a").Network().Nodes()

		type key struct {
			node   *decisions.Node
			object decisions.Object
		}
		model := map[key]int{}
		for range 100 {
			k := key{nodes[rapid.IntRange(0, 3).Draw(r, "node")], decisions.Object(rapid.IntRange(0, 4).Draw(r, "object"))}
			if got := table.Get(k.node, k.object); got != model[k] {
				r.Fatalf("got %d, want %d", got, model[k])
			}
			if rapid.Bool().Draw(r, "delete") {
				table.Delete(k.node, k.object)
				delete(model, k)
			} else {
				*table.At(k.node, k.object)++
				model[k]++
			}
		}
	})
}
