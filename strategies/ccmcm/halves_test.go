package ccmcm

import (
	"math/rand/v2"
	"testing"

	"decider/decisions"
)

func TestHalvesAgreeWithCounting(t *testing.T) {
	var h halves
	random, stored := rand.New(rand.NewPCG(1, 2)), map[int]float64{}
	for range 20_000 {
		e := decisions.Entry{Slot: random.IntN(12)}
		if _, ok := stored[e.Slot]; ok {
			h.remove(e)
			delete(stored, e.Slot)
		} else {
			stored[e.Slot] = float64(random.IntN(6))
			h.add(e, stored[e.Slot])
		}
		for _, popularity := range stored {
			above := 0
			for _, other := range stored {
				if other > popularity {
					above++
				}
			}
			if want := 2*above >= len(stored); h.inLessPopular(popularity) != want {
				t.Fatalf("%v in %v: want %v", popularity, stored, want)
			}
		}
	}
}
