package replacement

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"decider/decisions"
)

func TestRankingStaysSorted(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var r Ranking
		var byAge []int
		values := map[int]float64{}
		for range 60 {
			slot, value := rapid.IntRange(0, 12).Draw(t, "slot"), float64(rapid.IntRange(0, 4).Draw(t, "value"))
			i := slices.Index(byAge, slot)
			switch op := rapid.IntRange(0, 2).Draw(t, "op"); {
			case i >= 0 && op == 0:
				r.Remove(slot)
				byAge = slices.Delete(byAge, i, i+1)
			case i >= 0 && op == 1:
				r.Set(slot, value)
			default:
				r.Touch(decisions.Entry{Slot: slot}, value)
				byAge = append(slices.DeleteFunc(byAge, func(s int) bool { return s == slot }), slot)
			}
			values[slot] = value

			var got []int
			for e := range r.Ascending() {
				got = append(got, e.Slot)
			}
			want := slices.SortedStableFunc(slices.Values(byAge), func(a, b int) int { return cmp.Compare(values[a], values[b]) })
			if !slices.Equal(got, want) || r.Len() != len(want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
	})
}
