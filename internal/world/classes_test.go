package world

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/model"
)

const smallGrid = "topology: {generator: grid, rows: 3, columns: 3, producers: [r0, r8], consumers: [r2, r4, r5, r6]}\n"

func ofClass(w *model.World, requests []model.Request, name string) (own []model.Request) {
	for _, r := range requests {
		if w.Measure.Classes[r.Class].Name == name {
			r.Class = 0
			own = append(own, r)
		}
	}
	return own
}

func TestAClassWithItsOwnRateLeavesTheOthersRequestsAlone(t *testing.T) {
	attacks := []string{
		"{rate: 80, objects: 30, consumers: {count: 1}, start: 2s, stop: 6s}",
		"{name: evil, rate: 80, type: missing}",
		"{name: evil, rate: 0, type: video, objects: 5}",
		"{name: evil, rate: 40, shot_noise: {arrivals: 3, lifetime: 1s}, start: 1s}",
	}
	for _, honest := range []string{
		"{name: honest}",
		"{name: honest, rate: 70, consumers: {count: 2}}",
		"{name: honest, share: 0.1}, {share: 0.7, chunks: 3}, {share: 0.2, stop: 4s}",
		"{name: honest, shot_noise: {arrivals: 5, lifetime: 2s}}, {objects: 9}",
	} {
		build := func(mix string) (*model.World, []model.Request) {
			w := mustBuild(t, runOf(t, smallGrid+"workload: {duration: 10s, ranking: user, reshuffle: {every: 3s}, mix: ["+mix+"]}"))
			return w, ofClass(w, requestsOf(t, w), "honest")
		}
		alone, want := build(honest)
		for _, attack := range attacks {
			w, got := build(honest + ", " + attack)
			if len(want) < 30 || !slices.Equal(got, want) || !slices.Equal(w.Catalog.Origins[:len(alone.Catalog.Origins)], alone.Catalog.Origins) {
				t.Errorf("%s changes the %d requests of %s, or their producers", attack, len(want), honest)
			}
		}
		// Listed first, it only moves the others' ids.
		w, got := build(attacks[0] + ", " + honest)
		for i := range got {
			got[i].Object -= w.Measure.Classes[1].First
		}
		if !slices.Equal(got, want) {
			t.Errorf("a class before %s changes its requests", honest)
		}
	}
}

const threeClasses = smallGrid + `
catalog: {objects: 12}
workload:
  duration: 100s
  rate: 400
  mix:
    - {name: honest, share: 3, zipf: 1}
    - {name: late, share: 1, objects: honest, zipf: 0, start: 60s, consumers: [r4, r5]}
    - {name: flood, type: missing, rate: 250, start: 20s, stop: 40s, consumers: r6}
`

func isPoisson(count int, mean float64) bool {
	return math.Abs(float64(count)-mean) <= 4.5*math.Sqrt(mean)
}

func TestClassesAskWhereWhenAndAsOftenAsTheySay(t *testing.T) {
	w := mustBuild(t, runOf(t, threeClasses))
	all := requestsOf(t, w)
	if !slices.IsSortedFunc(all, func(a, b model.Request) int { return int(a.At - b.At) }) {
		t.Error("requests are out of order")
	}
	for name, want := range map[string]struct {
		mean     float64
		from, to time.Duration
		nodes    []int32
	}{
		"honest": {300 * 100, 0, 100, []int32{2, 4, 5, 6}},
		"late":   {100 * 40, 60, 100, []int32{4, 5}},
		"flood":  {250 * 20, 20, 40, []int32{6}},
	} {
		own := ofClass(w, all, name)
		if !isPoisson(len(own), want.mean) {
			t.Errorf("%s makes %d requests, want about %v", name, len(own), want.mean)
		}
		for i, r := range own {
			fresh := r.Object == int32(12+i) && w.Catalog.IsMissing(r.Object)
			if r.At < want.from*time.Second || r.At >= want.to*time.Second || !slices.Contains(want.nodes, r.Node) || fresh != (name == "flood") {
				t.Fatalf("%s asks %+v", name, r)
			}
		}
	}
}

func TestDemandAndPopularityAreThoseOfTheRequests(t *testing.T) {
	for _, text := range []string{
		threeClasses,
		threeClasses + "  ranking: user\n  reshuffle: {at: [30s, 70s]}",
		threeClasses + "    - {shot_noise: {arrivals: 0.2, lifetime: 20s}, zipf: 0, rate: 5, start: 30s, stop: 90s}",
	} {
		w := mustBuild(t, runOf(t, text))
		demand, err := w.Demand()
		if err != nil {
			t.Fatal(err)
		}
		all := requestsOf(t, w)
		counts := map[model.Copy]int{}
		for _, r := range all {
			counts[model.Copy{Node: r.Node, Object: r.Object}]++
		}
		for object := range int32(len(w.Catalog.Origins)) {
			for _, node := range w.Consumers {
				count, mean := counts[model.Copy{Node: node, Object: object}], demand(node, object)*float64(len(all))
				if !isPoisson(count, mean) && math.Abs(float64(count)-mean) > 3 {
					t.Errorf("node %d asks %d times for object %d, and its demand is %.1f, in\n%s", node, count, object, mean, text)
				}
			}
		}
	}
	// The most popular of 12 has 1/H(12) of the honest 300 a second, and 1/12 of the late 100.
	w, top := mustBuild(t, runOf(t, threeClasses)), 300*27720.0/86021
	for at, want := range map[time.Duration]float64{10: top / 300, 30: top / 550, 80: (top + 100.0/12) / 400} {
		if got := w.PopularityAt(0, at*time.Second); math.Abs(got-want) > 1e-12 {
			t.Errorf("at %d s the popularity is %v, want %v", at, got, want)
		}
	}
}

func TestACountOfRequestsCoversAllClasses(t *testing.T) {
	// 10 a second for 20 s, 110 for 5 s, and then 10 again.
	const mix = "mix: [{rate: 10}, {rate: 100, start: 20s, stop: 25s, type: missing}]}"
	for requests, seconds := range map[string]float64{"100": 10, "420": 22, "1000": 50} {
		run := runOf(t, "workload: {requests: "+requests+", "+mix)
		config, _ := run.Config()
		if got := config.Workload.Seconds(); math.Abs(got-seconds) > 1e-9 || len(config.Unused) > 0 {
			t.Errorf("%s requests take %v s, want %v; unused: %v", requests, got, seconds, config.Unused)
		}
		if got := len(requestsOf(t, mustBuild(t, run))); int64(got) != config.Workload.Requests {
			t.Errorf("%d requests, want %s", got, requests)
		}
	}
}

func TestMissingNamesTakeNoPartInACachesShareOfTheCatalogue(t *testing.T) {
	w := mustBuild(t, runOf(t, threeClasses+"cache: {size: 50%}"))
	if got := slices.Max(w.Capacity); got != 6_000_000 {
		t.Errorf("half of 12 objects of 1 MB is %d bytes", got)
	}
}

func TestEveryProducerHasAnEqualShareOfTheReplicas(t *testing.T) {
	w := mustBuild(t, runOf(t, "topology: {producers: {count: 5}}\ncatalog: {objects: 100, replicas: 3}"))
	held := map[int32]int{}
	for _, origin := range w.Catalog.Origins {
		for _, node := range slices.Compact(slices.Sorted(slices.Values(w.Catalog.ProducersOf(origin)))) {
			held[node]++
		}
	}
	for _, node := range w.Producers {
		if held[node] != 60 {
			t.Errorf("the producers hold %v objects, want 60 each", held)
		}
	}
}

func TestClassesAndReplicasThatCannotBeAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"workload: {mix: [{rate: 5, share: 1}]}":                          "x.yaml:2: workload.mix.0.rate: give a rate",
		"workload: {mix: [{start: 5s, stop: 5s}]}":                        "workload.mix.0.stop: must be later",
		"workload: {mix: [{name: a}, {name: A}]}":                         "workload.mix.1.name: an earlier class",
		"workload: {mix: [{name: a.b}]}":                                  "workload.mix.0.name: must be letters",
		"workload: {mix: [{name: honest}, {objects: honset}]}":            `"honest"`,
		"workload: {mix: [{name: a, type: missing}, {objects: a}]}":       "class a has no objects",
		"workload: {mix: [{type: missing}]}":                              "needs a class whose objects exist",
		"workload: {mix: [{rate: 0}]}":                                    "make no requests",
		"workload: {mix: [{}, {type: missing, rate: 1e6}]}":               "each request takes a new one",
		"workload: {mix: [{consumers: r1}]}":                              `"r1" is not a consumer`,
		"workload: {mix: [{name: a, chunks: 2}, {objects: a}]}":           "could not be counted apart",
		"workload: {mix: [{name: a}]}\nmeasure: {ignore: {classes: b}}":   "measure.ignore.classes",
		"workload: {mix: [{name: a}]}\nmeasure.groups.a: {consumers: r2}": "is a group already",
		"catalog: {replicas: 3}":                                          "topology.producers gives 2 nodes",
	} {
		e, err := experiment.Parse("x.yaml", []byte(smallGrid+text), experiment.Overrides{IgnoreEnv: true})
		if err == nil {
			_, _, err = Build(e.Runs()[0])
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
