package world

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestKeysReachTheWorld(t *testing.T) {
	w := mustBuild(t, runOf(t, `catalog: {objects: 3, size: 2500, segment: 1kB, freshness: 3s}
workload: {chunks: 2, pause: 40ms}
interest: {window: 5}
routing: {repair: 0s}`))
	if w.Window != 5 || w.Payload != 1000 || len(w.Catalog.Origins) != 18 || w.Catalog.SizeOf(2) != 500 ||
		w.Catalog.FreshnessOf(17) != 3*time.Second || w.Pause != 40*time.Millisecond || !w.Repairs {
		t.Errorf("%+v", w)
	}
	w = mustBuild(t, runOf(t, "catalog: {segment: none, freshness: none}\nworkload: {shot_noise: none, reshuffle: none}\nrouting: {repair: never}"))
	if w.Transfers() || w.Repairs || w.Catalog.Freshness != nil || w.Popularity == nil {
		t.Errorf("%+v", w)
	}
}

func TestKeysWithoutEffectAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"interest: {window: 4}":                              "interest.window",
		"catalog: {segment: 8kB, payload: 100}":              "catalog.payload",
		"workload: {pause: 1s}":                              "workload.pause",
		"cache: {placement: edge}":                           "cache.placement",
		"routing: {repair: 1s}":                              "no outages",
		"workload: {reshuffle: {at: 200s}}":                  "does not come before the end",
		"workload: {trace: ids.txt, reshuffle: {every: 1s}}": "workload.reshuffle",
		"catalog.objects: 5\nworkload: {ranking: user, shot_noise: {arrivals: 1, lifetime: 1s}}": "catalog.objects, workload.ranking",
	} {
		if _, warnings, err := Build(runOf(t, text)); err != nil || !strings.Contains(strings.Join(warnings, "\n"), want) {
			t.Errorf("%s: %q and %v, want %s", text, warnings, err, want)
		}
	}
}

// Each object's count must fit the sum of its popularity at the times of all requests.
func TestStrategiesAreToldThePopularityThatRequestsHave(t *testing.T) {
	const shots = "shot_noise: {arrivals: 0.5, lifetime: 10s}"
	for _, workload := range []string{
		shots,
		"reshuffle: {every: 7s}",
		"reshuffle: {at: [20s, 50s], top: 2}, ranking: user",
		"reshuffle: {at: 30s}, mix: [{" + shots + "}, {share: 2}, {zipf: 3, shot_noise: {arrivals: 0.2, lifetime: 2s}}]",
	} {
		w := mustBuild(t, runOf(t, tree+"catalog: {objects: 20}\nworkload: {rate: 100, duration: 60s, "+workload+"}"))
		requests, objects := requestsOf(t, w), len(w.Catalog.Origins)
		if w.Popularity != nil || math.Abs(float64(len(requests))-6000) > 350 {
			t.Fatalf("%s: %d requests, or a constant popularity", workload, len(requests))
		}
		demand, err := w.Demand()
		if err != nil {
			t.Fatal(err)
		}
		var counts, told [2][]float64 // by half of the run
		for half := range 2 {
			counts[half], told[half] = make([]float64, objects), make([]float64, objects)
		}
		for _, r := range requests {
			half, sum := r.At/(30*time.Second), 0.0
			counts[half][r.Object]++
			for o := range objects {
				share := w.PopularityAt(int32(o), r.At)
				told[half][o], sum = told[half][o]+share, sum+share
			}
			if math.Abs(sum-1) > 1e-9 || w.PopularityAt(r.Object, r.At) == 0 {
				t.Fatalf("%s: shares sum to %g at %+v, or leave its object out", workload, sum, r)
			}
		}
		fits := func(count, mean float64) bool { return math.Abs(count-mean) <= 5*math.Sqrt(mean)+2 }
		changed := false
		for o := range objects {
			var overall float64
			for _, v := range w.Consumers {
				overall += 6000 * demand(v, int32(o))
			}
			if !fits(counts[0][o], told[0][o]) || !fits(counts[1][o], told[1][o]) || !fits(counts[0][o]+counts[1][o], overall) {
				t.Errorf("%s: object %d had %g and %g requests; told %.1f and %.1f, and %.1f in all",
					workload, o, counts[0][o], counts[1][o], told[0][o], told[1][o], overall)
			}
			changed = changed || !fits(counts[1][o], told[0][o])
		}
		if !changed {
			t.Errorf("%s: the halves of the run are alike", workload)
		}
	}
}

func TestAFlashCrowdMovesOnlyTheTopRanks(t *testing.T) {
	w := mustBuild(t, runOf(t, "workload: {reshuffle: {at: 10s, top: 3}}"))
	var moved []int32
	for o := range int32(len(w.Catalog.Origins)) {
		if w.PopularityAt(o, 10*time.Second-1) != w.PopularityAt(o, 10*time.Second) {
			moved = append(moved, o)
		}
	}
	if len(moved) != 6 || !slices.Equal(moved[:3], []int32{0, 1, 2}) {
		t.Errorf("objects %v changed rank", moved)
	}
}

func TestShotNoiseMakesTheRequestsAskedForAtAnyScale(t *testing.T) {
	for _, rest := range []string{
		"shot_noise: {arrivals: 5, lifetime: 30s}",
		"shot_noise: {arrivals: 1e-9, lifetime: 1ms}",
		"shot_noise: {arrivals: 0.01, lifetime: 1ms}, zipf: 100, rate: 0.001",
		"shot_noise: {arrivals: 1e-6, lifetime: 10000d}, rate_each: 1e6, chunks: 3",
	} {
		if got := len(requestsOf(t, mustBuild(t, runOf(t, "workload: {requests: 1000, "+rest+"}")))); got != 1000 {
			t.Errorf("%s: %d requests", rest, got)
		}
	}
}
