package tally

import (
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestUrnGivesEachIndexItsStretch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var u Urn
		var weights [20]int
		for range 30 {
			i := rapid.IntRange(0, len(weights)-1).Draw(t, "index")
			weights[i] = rapid.IntRange(0, 3).Draw(t, "weight")
			u.Set(i, float64(weights[i]))
		}
		var units []int
		for i, w := range weights {
			for range w {
				units = append(units, i)
			}
		}
		if u.Empty() != (len(units) == 0) {
			t.Fatalf("Empty is %v with weights %v", u.Empty(), weights)
		}
		for unit, want := range units {
			if got := u.Draw((float64(unit) + 0.5) / float64(len(units))); got != want {
				t.Fatalf("unit %d of %v draws %d", unit, weights, got)
			}
		}
	})
}

func TestBytesSlide(t *testing.T) {
	var b Bytes
	for now := range time.Duration(100) {
		b.Add(now, 3, int64(now))
		if want := int64(now + max(now-1, 0) + max(now-2, 0)); b.Sum(now, 3) != want {
			t.Fatalf("at %d the sum is %d, want %d", now, b.Sum(now, 3), want)
		}
	}
}
