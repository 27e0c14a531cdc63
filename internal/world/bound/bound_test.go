package bound

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/model/route"
	"decider/internal/world"
)

// tiny draws a connected world of five nodes and four objects.
func tiny(rng *rand.Rand, equalSizes, sharedRanking bool) *model.World {
	const nodes, objects = 5, 4
	w := &model.World{Graph: &model.Graph{Nodes: make([]model.Node, nodes)}, Consumers: []int32{2, 3, 4}, Capacity: make([]int64, nodes)}
	for node := int32(1); node < nodes; node++ {
		w.Graph.Links = append(w.Graph.Links, model.Link{A: rng.Int32N(node), B: node, Weight: 1})
		w.Capacity[node] = rng.Int64N(6)
	}
	var demand [nodes][objects]float64
	var popularity [objects]float64
	var sum float64
	for o := range objects {
		w.Catalog.Origins = append(w.Catalog.Origins, rng.Int32N(2))
		w.Catalog.Size = 2
		if !equalSizes {
			w.Catalog.Sizes = append(w.Catalog.Sizes, 1+rng.Int64N(4))
		}
		d := rng.ExpFloat64()
		for _, consumer := range w.Consumers {
			if !sharedRanking {
				d = rng.ExpFloat64()
			}
			demand[consumer][o], popularity[o], sum = d, popularity[o]+d, sum+d
		}
	}
	w.Popularity = func(o int32) float64 { return popularity[o] / sum }
	w.Demand = func() (model.DemandFunc, error) {
		return func(node, o int32) float64 { return demand[node][o] / sum }, nil
	}
	return w
}

// search tries every placement that fits. Each store's objects are the bits of a number.
func search(w *model.World, held []int) (onPath, anywhere float64) {
	if len(held) == len(w.Capacity) {
		return hitRatios(w, held)
	}
	for set := range 1 << len(w.Catalog.Origins) {
		left := w.Capacity[len(held)]
		for o := range int32(len(w.Catalog.Origins)) {
			left -= int64(set>>o&1) * w.Catalog.SizeOf(o)
		}
		if left >= 0 {
			a, b := search(w, append(held, set))
			onPath, anywhere = max(onPath, a), max(anywhere, b)
		}
	}
	return onPath, anywhere
}

func hitRatios(w *model.World, held []int) (onPath, anywhere float64) {
	demand, _ := w.Demand()
	routes := route.New(w.Graph)
	for o, origin := range w.Catalog.Origins {
		if slices.ContainsFunc(held, func(set int) bool { return set>>o&1 == 1 }) {
			anywhere += w.Popularity(int32(o))
		}
		for _, consumer := range w.Consumers {
			node := consumer
			for held[node]>>o&1 == 0 && node != origin {
				node = w.Graph.Peer(routes.Toward(origin).Face[node])
			}
			onPath += float64(held[node]>>o&1) * demand(consumer, int32(o))
		}
	}
	return onPath, anywhere
}

func TestAgainstExhaustiveSearch(t *testing.T) {
	var belowAnywhere int
	for seed := range uint64(120) {
		equalSizes := seed&1 == 0
		w := tiny(rand.New(rand.NewPCG(seed, 1)), equalSizes, seed&2 == 0)
		b, err := Of(w)
		onPath, anywhere := search(w, nil)
		if err != nil || b.OnPath < onPath-1e-9 || b.Anywhere < anywhere-1e-9 {
			t.Fatalf("seed %d: %+v (%v) is below the best placements, %v and %v", seed, b, err, onPath, anywhere)
		}
		if equalSizes && (b.OnPath > onPath+0.01 || b.Anywhere > anywhere+1e-9) {
			t.Errorf("seed %d: %+v is far above the best placements, %v and %v", seed, b, onPath, anywhere)
		}
		if b.OnPath < b.Anywhere-0.01 {
			belowAnywhere++
		}
	}
	if belowAnywhere < 40 {
		t.Errorf("the routes mattered in only %d worlds", belowAnywhere)
	}
}

func runsOf(t testing.TB, set ...string) []experiment.Run {
	t.Helper()
	e, err := experiment.Parse("e.yaml", []byte(`
version: 1
topology: {generator: random, nodes: 20, degree: 3, producers: {count: 2, among: edge}}
catalog: {objects: 300, size: 1MB}
workload: {zipf: 0.8, rate: 100, duration: 150s, warmup: 50s}
cache: {size: 5MB}
strategies: [lce]`), experiment.Overrides{Seeds: 1, Set: set, IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	return e.Runs()
}

func build(t testing.TB, set ...string) *model.World {
	t.Helper()
	w, _, err := world.Build(runsOf(t, set...)[0])
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// On one route every store serves every request, so the best placement is known.
func TestAPathHoldsTheMostPopularObjects(t *testing.T) {
	w := build(t, "catalog.objects=10000")
	w.Consumers, w.Catalog.Origins = w.Consumers[:1], slices.Repeat(w.Producers[:1], 10000)
	w.Demand = func() (model.DemandFunc, error) { return func(_, o int32) float64 { return w.Popularity(o) }, nil }
	var want float64
	for o := range 5 * route.New(w.Graph).Toward(w.Producers[0]).Hops[w.Consumers[0]] {
		want += w.Popularity(o)
	}
	if b, err := Of(w); err != nil || b.OnPath < want-1e-9 || b.OnPath > want+0.001 || b.Anywhere < want+0.05 {
		t.Errorf("got %+v (%v), want %v on the path", b, err, want)
	}
}

func TestChe(t *testing.T) {
	// The first two are docs/theory.md's, which are worked out apart and simulated.
	for settings, want := range map[string]float64{
		"catalog.objects=10000 workload.zipf=0.6 cache.size=100MB": 0.0432,
		"catalog.objects=10000 workload.zipf=1 cache.size=1000MB":  0.6756,
		"catalog.objects=200 workload.zipf=0 cache.size=50.5MB":    0.25,
		"catalog.objects=200 workload.zipf=100 cache.size=50MB":    1,
		"cache.size=1GB": 1,
		"cache.size=1kB": 0,
	} {
		if b, err := Of(build(t, strings.Fields(settings)...)); err != nil || !(math.Abs(b.LoneLRU-want) < 5e-5) || b.LoneLRU > b.Anywhere+1e-9 {
			t.Errorf("%s: got %+v (%v), want %v", settings, b, err, want)
		}
	}
}

func TestFloodingHasNoRouteToStayOn(t *testing.T) {
	if b, err := Of(build(t, "forwarding=flood")); err != nil || b.OnPath != b.Anywhere {
		t.Errorf("got %+v (%v)", b, err)
	}
}

func TestRequestsThatAreNotIndependentHaveNoBound(t *testing.T) {
	for want, change := range map[string]func(*model.World){
		"not known": func(w *model.World) { w.Popularity = nil },
		"video":     func(w *model.World) { w.Catalog.Videos = make([]model.VideoRange, 1) },
		"segment":   func(w *model.World) { w.Catalog.Firsts = []int32{0} },
		"stream":    func(w *model.World) { w.Catalog.Streams = make([]model.Stream, 1) },
		"outages":   func(w *model.World) { w.Outages = make([]model.Outage, 1) },
	} {
		w := build(t)
		change(w)
		if _, err := Of(w); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want a word of %s", err, want)
		}
	}
}

func BenchmarkOf(b *testing.B) {
	for _, settings := range []string{
		"topology.nodes=50 catalog.objects=5000 cache.size=50MB",
		"topology.nodes=50 catalog.objects=5000 cache.size=50MB workload.ranking=user",
		"topology.nodes=500 catalog.objects=100000 cache.size=100MB",
	} {
		b.Run(settings, func(b *testing.B) {
			w := build(b, strings.Fields(settings)...)
			for b.Loop() {
				bounds, err := Of(w)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(bounds.OnPath, "on-path")
			}
		})
	}
}
