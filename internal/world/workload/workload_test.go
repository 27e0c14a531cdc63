package workload

import (
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

var kilobyte = experiment.Sizes{Distribution: experiment.Constant, Min: 1000, Max: 1000, Mean: 1000}

func static(objects int) experiment.Class {
	return experiment.Class{Share: 1, Objects: objects, Zipf: 0.8, Chunks: 1, Size: kilobyte}
}

func synthetic(requests int64, groups []int32, classes ...experiment.Class) *Synthetic {
	var laws []*Zipf
	for _, c := range classes {
		laws = append(laws, NewZipf(c.Objects, c.Zipf, c.Q))
	}
	return NewSynthetic(experiment.Workload{Rate: 100, Requests: requests, Classes: classes}, laws, Askers{All: []int32{1, 2, 4}, Groups: groups}, 1)
}

func readAll(t testing.TB, open func() (model.RequestSource, error), batch int) []model.Request {
	t.Helper()
	source, err := open()
	if err != nil {
		t.Fatal(err)
	}
	var all []model.Request
	for buf := make([]model.Request, batch); ; {
		n, err := source.Read(buf)
		all = append(all, buf[:n]...)
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil || n == 0 {
			t.Fatalf("Read returned %d, %v", n, err)
		}
	}
}

func TestZipfMandelbrotProbabilities(t *testing.T) {
	// 1/2, 1/3 and 1/4 sum to 13/12.
	for rank, want := range []float64{6.0 / 13, 4.0 / 13, 3.0 / 13} {
		if got := NewZipf(3, 1, 1).probability[rank]; math.Abs(got-want) > 1e-15 {
			t.Errorf("rank %d has %v, want %v", rank, got, want)
		}
	}
}

func TestAliasTableHoldsExactlyTheLaw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 3000).Draw(t, "n")
		z := NewZipf(n, rapid.Float64Range(0, 100).Draw(t, "alpha"), rapid.Float64Range(0, 1e9).Draw(t, "q"))
		mass := make([]float64, n)
		for i, c := range z.columns {
			own := float64(c.threshold) / (1 << 32)
			mass[i] += own / float64(n)
			mass[c.alias] += (1 - own) / float64(n)
		}
		for rank, want := range z.probability {
			if math.Abs(mass[rank]-want) > 1e-9 {
				t.Fatalf("rank %d has %v, want %v", rank, mass[rank], want)
			}
		}
	})
}

func TestPermutationsInvert(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, key := rapid.IntRange(1, 1100).Draw(t, "n"), rapid.Uint64().Draw(t, "key")
		p := newPermutations(n)
		for i := range int32(n) {
			if j := p.apply(key, i); j < 0 || int(j) >= n || p.invert(key, j) != i {
				t.Fatalf("%d goes to %d, and back to %d", i, j, p.invert(key, j))
			}
		}
	})
}

func TestPermutationsPlaceTheTopTwoRanksEvenly(t *testing.T) {
	const n, keys = 10, 90_000
	p, counts := newPermutations(n), map[[2]int32]float64{}
	for i := range uint64(keys) {
		counts[[2]int32{p.apply(model.Mix(i), 0), p.apply(model.Mix(i), 1)}]++
	}
	for pair, count := range counts {
		if want := float64(keys) / (n * (n - 1)); math.Abs(count-want) > 5*math.Sqrt(want) {
			t.Errorf("%v came %v times, want about %v", pair, count, want)
		}
	}
}

func TestRequestsFollowDemandAndPopularity(t *testing.T) {
	video := experiment.Class{Share: 0.25, Objects: 5, Zipf: 1.2, Q: 2, Video: true, Chunks: 4, Correlation: 0.5, Size: kilobyte}
	small := static(20)
	small.Share = 0.75
	for name, groups := range map[string][]int32{"shared": nil, "user": {1, 2, 4}, "group": {7, 7, 8}} {
		s := synthetic(200_000, groups, video, small)
		var counts [5][40]float64
		var total float64
		for _, r := range readAll(t, s.Requests, 1000) {
			for chunk := range r.Chunks {
				counts[r.Node][r.Object+chunk]++
				total++
			}
		}
		for object := range int32(40) {
			var sum float64
			for node := range int32(5) {
				want := s.Demand(node, object) * total
				if got := counts[node][object]; math.Abs(got-want) > 5*math.Sqrt(want) {
					t.Errorf("%s: node %d asked for %d %v times, want about %.0f", name, node, object, got, want)
				}
				sum += s.Demand(node, object)
			}
			if got := s.Popularity(object); math.Abs(got-sum) > 1e-12 || got != s.Popularity(object) {
				t.Errorf("%s: object %d has popularity %v, and demand %v", name, object, got, sum)
			}
		}
		alike := func(a, b int32) bool { return s.Demand(a, 20) == s.Demand(b, 20) && s.Demand(a, 21) == s.Demand(b, 21) }
		if alike(1, 2) != (name != "user") || alike(1, 4) != (name == "shared") {
			t.Errorf("%s: the wrong consumers share a ranking", name)
		}
	}
}

func TestArrivalsArePoisson(t *testing.T) {
	for _, rate := range []float64{0.01, 100, 1e9} {
		const mean = 50_000
		a := newArrivals(experiment.Workload{Rate: rate, Duration: time.Duration(mean / rate * 1e9)}, 1)
		var count, long float64
		var last time.Duration
		for at, ok := a.next(); ok; at, ok = a.next() {
			if at < last || at >= a.end {
				t.Fatalf("%v follows %v", at, last)
			}
			if (at - last).Seconds() > 1/rate {
				long++
			}
			count, last = count+1, at
		}
		if math.Abs(count-mean) > 4*math.Sqrt(mean) {
			t.Errorf("rate %v: %v arrivals, want about %v", rate, count, mean)
		}
		// At the highest rate a gap is one tick of the clock.
		if rate < 1e9 && math.Abs(long/count-1/math.E) > 0.01 {
			t.Errorf("rate %v: %.3f of the gaps are above the mean, want 1/e", rate, long/count)
		}
	}
}

func TestBatchSizeDoesNotChangeRequests(t *testing.T) {
	s := synthetic(1000, nil, static(100))
	if one := readAll(t, s.Requests, 1); len(one) != 1000 || !slices.Equal(one, readAll(t, s.Requests, 64)) {
		t.Error("the requests differ")
	}
}

func TestSizeDistributions(t *testing.T) {
	for _, c := range []struct {
		sizes        experiment.Sizes
		mean, median float64
	}{
		{experiment.Sizes{Distribution: experiment.Uniform, Min: 100, Max: 1900}, 1000, 1000},
		{experiment.Sizes{Distribution: experiment.Lognormal, Min: 1, Max: 1e9, Mean: 1000, Sigma: 1}, 1000, 606.5},
		{experiment.Sizes{Distribution: experiment.Pareto, Min: 1000, Max: 1e9, Shape: 3}, 1500, 1259.9},
	} {
		class := static(50_000)
		class.Size = c.sizes
		catalog := synthetic(1, nil, class).Catalog([]int32{0})
		sorted := slices.Sorted(slices.Values(catalog.Sizes))
		if math.Abs(float64(catalog.Size)/c.mean-1) > 0.02 || math.Abs(float64(sorted[25_000])/c.median-1) > 0.02 ||
			sorted[0] < c.sizes.Min || sorted[49_999] > c.sizes.Max {
			t.Errorf("%s: mean %d, median %d, from %d to %d", c.sizes.Distribution, catalog.Size, sorted[25_000], sorted[0], sorted[49_999])
		}
	}
}

func TestProducersGetEqualSharesOfWholeVideos(t *testing.T) {
	video := static(100)
	video.Video, video.Chunks = true, 3
	catalog := synthetic(1, nil, static(10), video).Catalog([]int32{0, 3})
	shares := map[int32]int{}
	for object, origin := range catalog.Origins {
		shares[origin]++
		if next, ok := catalog.NextChunk(int32(object)); ok && catalog.Origins[next] != origin {
			t.Fatalf("chunks %d and %d have different producers", object, next)
		}
	}
	if want := []model.VideoRange{{First: 10, Count: 300, Chunks: 3}}; shares[0] != 155 || shares[3] != 155 ||
		!slices.Equal(catalog.Videos, want) || catalog.Sizes != nil || catalog.Size != 1000 {
		t.Errorf("shares %v, videos %v, size %d", shares, catalog.Videos, catalog.Size)
	}
}

func TestNodesThatAreDownMakeNoRequests(t *testing.T) {
	s := synthetic(1000, nil, static(100))
	open := WhileUp(s.Requests, []model.Outage{
		{Node: -1, Link: 2},
		{Node: 1, Link: -1, Start: time.Second, End: 2 * time.Second},
		{Node: 1, Link: -1, Start: 5 * time.Second},
	})
	want := slices.DeleteFunc(readAll(t, s.Requests, 64), func(r model.Request) bool {
		return r.Node == 1 && (r.At/time.Second == 1 || r.At >= 5*time.Second)
	})
	for _, batch := range []int{1, 64} {
		if got := readAll(t, open, batch); !slices.Equal(got, want) || len(got) == 1000 {
			t.Errorf("%d requests, want %d", len(got), len(want))
		}
	}
}

func TestReadingDoesNotAllocate(t *testing.T) {
	source, _ := WhileUp(synthetic(0, []int32{1, 2, 4}, static(1000)).Requests, []model.Outage{{Node: 1}})()
	buf := make([]model.Request, 256)
	if allocs := testing.AllocsPerRun(20, func() { _, _ = source.Read(buf) }); allocs != 0 {
		t.Errorf("%v allocations a batch", allocs)
	}
}

func BenchmarkRequest(b *testing.B) {
	for name, groups := range map[string][]int32{"shared": nil, "user": {1, 2, 4}} {
		b.Run(name, func(b *testing.B) {
			s := synthetic(0, groups, static(1_000_000))
			s.settings.Rate = 1e6
			source, _ := s.Requests()
			buf := make([]model.Request, 256)
			b.ResetTimer()
			for n := 0; n < b.N; n += len(buf) {
				if _, err := source.Read(buf); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
