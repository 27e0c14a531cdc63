package replacement_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"decider/decisions"
	"decider/strategytest"
)

type always struct{}

func (always) Admit(*decisions.Node, *decisions.Data) bool { return true }

// evictions runs the requests against one real store.
func evictions(t *testing.T, policy string, capacity int64, sizes []int64, requests []int) *strategytest.Outcome {
	var text strings.Builder
	for _, o := range requests {
		fmt.Fprintf(&text, "a:%d ", o)
	}
	return strategytest.Run(t, decisions.Spec{Name: "always", New: func() decisions.Strategy { return always{} }},
		strategytest.Params{"eviction": policy},
		strategytest.Scenario{Links: "p-a", Stores: map[string]int64{"a": capacity}, Sizes: sizes, Requests: text.String()})
}

func TestPoliciesFollowTheirModels(t *testing.T) {
	for _, policy := range []string{"fifo", "lru", "lfu", "sieve", "lru-m", "s3-fifo", "clock", "slru", "gdsf"} {
		t.Run(policy, func(t *testing.T) {
			rapid.Check(t, func(r *rapid.T) {
				capacity := rapid.Int64Range(1, 40).Draw(r, "capacity")
				sizes := rapid.SliceOfN(rapid.Int64Range(1, 6), 25, 25).Draw(r, "sizes")
				requests := rapid.SliceOfN(rapid.IntRange(0, 24), 100, 200).Draw(r, "requests")
				want, _ := replay(policy, capacity, sizes, requests)
				if got := evictions(t, policy, capacity, sizes, requests).Decisions("evict"); !slices.Equal(got, want) {
					r.Fatalf("got %q, want %q", got, want)
				}
			})
		})
	}
}

func TestPinnedHits(t *testing.T) {
	zipf, requests := rand.NewZipf(rand.New(rand.NewPCG(1, 2)), 1.1, 2, 499), make([]int, 5000)
	for i := range requests {
		requests[i] = int(zipf.Uint64())
	}
	sizes := slices.Repeat([]int64{1}, 500)
	for policy, want := range map[string][3]int{
		"fifo":    {987, 2372, 3816},
		"lru":     {1107, 2705, 4037},
		"lfu":     {1885, 3016, 4149},
		"sieve":   {1781, 3073, 4149},
		"lru-m":   {1470, 2892, 4073},
		"s3-fifo": {1868, 3119, 4116},
		"random":  {973, 2330, 3837},
	} {
		for i, capacity := range []int64{10, 50, 200} {
			got := int(evictions(t, policy, capacity, sizes, requests).Metric("hits"))
			modelled := got
			if policy != "random" {
				_, modelled = replay(policy, capacity, sizes, requests)
			}
			if got != want[i] || modelled != got {
				t.Errorf("%s at %d: %d hits, and %d in the model, want %d", policy, capacity, got, modelled, want[i])
			}
		}
	}
}

func TestRandomEvictsUniformly(t *testing.T) {
	requests := make([]int, 4004)
	for i := range requests {
		requests[i] = i
	}
	// Under a uniform draw from 4, a quarter of the victims are the newest entry.
	newest := 0
	for i, step := range evictions(t, "random", 4, nil, requests).Decisions("evict") {
		if step == fmt.Sprint("a evict ", i+3) {
			newest++
		}
	}
	if newest < 900 || newest > 1100 {
		t.Errorf("%d of 4000 victims were the newest entry", newest)
	}
}
