package stats

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestMean(t *testing.T) {
	// The margins use t = 12.7062 (1 degree of freedom) and 2.7764 (4), from tables.
	for _, c := range []struct {
		values []float64
		want   Estimate
		sign   int
	}{
		{nil, Estimate{}, 0},
		{[]float64{7}, Estimate{7, 0, 1}, 0},
		{[]float64{1, 3}, Estimate{2, 12.7062, 2}, 0},
		{[]float64{1, 2, 3, 4, 5}, Estimate{3, 1.9632, 5}, 1},
		{[]float64{-0.1, -0.1, -0.1}, Estimate{-0.1, 0, 3}, -1},
		{[]float64{0, 0}, Estimate{0, 0, 2}, 0},
	} {
		got := Mean(c.values)
		if got.Mean != c.want.Mean || got.N != c.want.N || math.Abs(got.Margin-c.want.Margin) > 1e-4 || got.Sign() != c.sign {
			t.Errorf("Mean(%v) = %+v with sign %d, want %+v with sign %d", c.values, got, got.Sign(), c.want, c.sign)
		}
	}
}

func TestPairedMatchesSeeds(t *testing.T) {
	a := map[uint64]float64{1: 11, 2: 51, 3: 91, 4: 1000}
	b := map[uint64]float64{0: -1000, 1: 10, 2: 50, 3: 90}
	if got, want := Paired(a, b), (Estimate{Mean: 1, N: 3}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestIntervalsHoldTheTrueMean95TimesIn100(t *testing.T) {
	const trials = 4000
	random := rand.New(rand.NewPCG(1, 2))
	held := 0
	for range trials {
		if Mean([]float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}).Sign() == 0 {
			held++
		}
	}
	if share := float64(held) / trials; math.Abs(share-0.95) > 0.01 {
		t.Errorf("coverage is %.3f", share)
	}
}
