package pool

import (
	"testing"

	"pgregory.net/rapid"
)

func TestAPlaceHasOneOwnerAndThePoolGrowsOnlyWhenFull(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var p Pool[int]
		held, most := map[int32]int{}, 0
		for step, choice := range rapid.SliceOf(rapid.Int32Range(-8, 8)).Draw(t, "steps") {
			if _, taken := held[choice]; taken {
				p.Release(choice)
				delete(held, choice)
			} else {
				held[p.Put(step)] = step
			}
			most = max(most, len(held))
			for i, item := range held {
				if p.Items[i] != item {
					t.Fatalf("place %d holds %d, want %d", i, p.Items[i], item)
				}
			}
			if p.InUse() != len(held) || len(p.Items) != most {
				t.Fatalf("%d of %d places in use, want %d of %d", p.InUse(), len(p.Items), len(held), most)
			}
		}
	})
}
