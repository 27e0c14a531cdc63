package replacement_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"decider/decisions"
	"decider/strategytest"
)

// pagedARC is ARC as its paper states it, for c pages. Lists run from old to new.
func pagedARC(c int, requests []int) (evicted []string) {
	var t1, t2, b1, b2 []int
	var p float64
	take := func(list *[]int, x int) bool {
		before := len(*list)
		*list = slices.DeleteFunc(*list, func(y int) bool { return x == y })
		return len(*list) < before
	}
	evict := func(from, to *[]int) {
		evicted, *to, *from = append(evicted, fmt.Sprint("a evict ", (*from)[0])), append(*to, (*from)[0]), (*from)[1:]
	}
	replace := func(inB2 bool) {
		if n := float64(len(t1)); n > 0 && (n > p || inB2 && n == p) {
			evict(&t1, &b1)
		} else {
			evict(&t2, &b2)
		}
	}
	for _, x := range requests {
		n1, n2, all := float64(len(b1)), float64(len(b2)), len(t1)+len(t2)+len(b1)+len(b2)
		into := &t1
		switch {
		case take(&t1, x) || take(&t2, x):
			into = &t2
		case take(&b1, x):
			p, into = min(p+max(n2/n1, 1), float64(c)), &t2
			replace(false)
		case take(&b2, x):
			p, into = max(p-max(n1/n2, 1), 0), &t2
			replace(true)
		case len(t1) == c:
			evict(&t1, new([]int))
		case len(t1)+len(b1) == c:
			b1 = b1[1:]
			replace(false)
		case all >= c:
			if all == 2*c {
				b2 = b2[1:]
			}
			replace(false)
		}
		*into = append(*into, x)
	}
	return evicted
}

func TestARCIsThePapersForEqualSizes(t *testing.T) {
	const size = 1024
	rapid.Check(t, func(r *rapid.T) {
		pages := rapid.IntRange(1, 8).Draw(r, "pages")
		requests := rapid.SliceOfN(rapid.IntRange(0, 19), 100, 200).Draw(r, "requests")
		got := evictions(t, "arc", int64(pages)*size, slices.Repeat([]int64{size}, 20), requests).Decisions("evict")
		if want := pagedARC(pages, requests); !slices.Equal(got, want) {
			r.Fatalf("got %q, want %q", got, want)
		}
	})
}

// mostHits tries every choice of victim.
func mostHits(capacity int, stored, requests []int) (most int) {
	switch {
	case len(requests) == 0:
		return 0
	case slices.Contains(stored, requests[0]):
		return 1 + mostHits(capacity, stored, requests[1:])
	case len(stored) < capacity:
		return mostHits(capacity, append(slices.Clip(stored), requests[0]), requests[1:])
	}
	for i := range stored {
		next := slices.Clone(stored)
		next[i] = requests[0]
		most = max(most, mostHits(capacity, next, requests[1:]))
	}
	return most
}

func TestNoChoiceOfVictimsBeatsBelady(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		capacity := rapid.IntRange(1, 3).Draw(r, "capacity")
		requests := rapid.SliceOfN(rapid.IntRange(0, 5), 8, 14).Draw(r, "requests")
		if got, want := evictions(t, "belady", int64(capacity), nil, requests).Metric("hits"), mostHits(capacity, nil, requests); int(got) != want {
			r.Fatalf("%g hits, and %d are possible", got, want)
		}
	})
}

// a - p - b
func TestBeladyForgetsARequestThatWentElsewhere(t *testing.T) {
	strategytest.Run(t, decisions.Spec{Name: "always", New: func() decisions.Strategy { return always{} }},
		strategytest.Params{"eviction": "belady"},
		strategytest.Scenario{Links: "p-a p-b", Stores: map[string]int64{"a": 2}, Requests: "a:0 a:1 b:0 a:2 a:1"},
	).WantDecisions("evict", "a evict 0")
}

func TestTinyLFULetsOnlyTheMoreFrequentIn(t *testing.T) {
	// The window holds one entry. 2 and 3 lose to 0, which was used as often. Then 2 has
	// come twice, and wins.
	evictions(t, "w-tinylfu", 3, nil, []int{0, 1, 2, 3, 2, 4}).WantDecisions("evict", "a evict 2", "a evict 3", "a evict 0")
}

func TestTinyLFUForgetsWhatWasPopular(t *testing.T) {
	var requests []int
	for _, first := range []int{0, 4} {
		for i := range 200 {
			requests = append(requests, first+i%4)
		}
	}
	// Without ageing, all counts would stand at their limit and the old objects stay.
	evictions(t, "w-tinylfu", 4, nil, requests).WantCopies("a:4,5,6,7")
}
