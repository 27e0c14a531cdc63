package metrics

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"decider/internal/model"
)

func recorderOf(nodes int) *Recorder {
	return NewRecorder(&model.World{
		Graph: &model.Graph{Nodes: make([]model.Node, nodes)}, Capacity: make([]int64, nodes), Payload: 1, Lifetime: time.Second,
	}, empty)
}

func empty() float64 { return 0 }

func resultOf(t rapid.TB, r *Recorder) *Result {
	result, err := r.Result(Ending{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestPercentilesAreWithinABinOfTheTrueOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		delays := rapid.SliceOfN(rapid.Int64Range(0, math.MaxInt64/4), 1, 300).Draw(t, "delays")
		var h histogram
		for _, d := range delays {
			h.add(time.Duration(d))
		}
		slices.Sort(delays)
		percent := rapid.IntRange(1, 100).Draw(t, "percent")
		want := milliseconds(time.Duration(delays[(percent*len(delays)+99)/100-1]))
		if got := *h.distribution().percentile(int64(percent)); math.Abs(got-want) > want/128 || len(h) > 7300 {
			t.Fatalf("got %v from %d bins, want %v", got, len(h), want)
		}
	})
}

// The recorder's ring and lists are checked against a plain map.
func TestEachRequestEndsOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, open := recorderOf(2), map[uint32][2]int32{}
		var now time.Duration
		var serial uint32
		var counted, timedOut int64
		someKey := func(t *rapid.T) [2]int32 {
			return [2]int32{rapid.Int32Range(0, 1).Draw(t, "node"), rapid.Int32Range(0, 2).Draw(t, "object")}
		}
		t.Repeat(map[string]func(*rapid.T){
			"open": func(t *rapid.T) {
				for range rapid.IntRange(1, 9).Draw(t, "requests") {
					key := someKey(t)
					now += 300 * time.Millisecond
					serial = r.Open(now, key[0], key[1])
					open[serial] = key
				}
			},
			"close": func(t *rapid.T) {
				key := someKey(t)
				r.Close(now, key[0], key[1], &Answer{})
				for s, k := range open {
					if k == key {
						counted++
						delete(open, s)
					}
				}
			},
			"end": func(t *rapid.T) {
				s := rapid.Uint32Range(0, serial).Draw(t, "serial")
				_, wasOpen := open[s]
				delete(open, s)
				if r.End(now, s, nil) != wasOpen || r.Discard(s) {
					t.Fatalf("request %d, open: %v", s, wasOpen)
				}
				if wasOpen {
					counted, timedOut = counted+1, timedOut+1
				}
			},
		})
		if s := resultOf(t, r).Summary; len(r.Pending()) != len(open) || s.Requests != counted || s.Timeouts != timedOut {
			t.Fatalf("%d pending, %d requests, %d time-outs; want %d, %d, %d", len(r.Pending()), s.Requests, s.Timeouts, len(open), counted, timedOut)
		}
	})
}

func TestMemoryDoesNotGrowWithTheRun(t *testing.T) {
	r := recorderOf(1)
	for i := range 200_000 {
		now := time.Duration(i) * 10 * time.Millisecond
		r.End(now+time.Duration(i), r.Open(now, 0, int32(i)), &Answer{})
		r.Counter("n").Add(now, 1)
	}
	if ring, steps, counts := len(r.requests.ring), len(r.all.series.steps), len(r.Counter("n").series.steps); ring > 256 || steps > 150 || counts > 1500 {
		t.Errorf("it keeps %d requests, %d steps and %d counts", ring, steps, counts)
	}
}

func TestCountersAndGaugesOverTime(t *testing.T) {
	r := recorderOf(1)
	r.world.Sample = time.Second
	r = NewRecorder(r.world, empty)
	for _, second := range []time.Duration{0, 1, 4} {
		r.End(second*time.Second, r.Open(second*time.Second, 0, 0), &Answer{})
	}
	r.Counter("n").Add(500*time.Millisecond, 1)
	r.Gauge("g").Set(1500*time.Millisecond, -0.5)
	r.Counter("n").Add(2500*time.Millisecond, 2) // where no request was made
	r.Counter("n").Add(time.Minute, 4)           // after the last
	result := resultOf(t, r)
	var got []string
	for _, s := range result.Series {
		got = append(got, fmt.Sprint(s.Time, s.Counters, s.Gauges))
	}
	if want := "1 map[n:1] map[]|2 map[n:0] map[g:-0.5]|5 map[n:6] map[g:-0.5]"; strings.Join(got, "|") != want || result.Summary.Counters["n"] != 7 {
		t.Errorf("got %q and %v, want %q", got, result.Summary.Counters, want)
	}
}

func TestEachProducerHasItsCount(t *testing.T) {
	r := recorderOf(3)
	first, second := r.Open(0, 0, 0), r.Open(0, 0, 1)
	r.Produced(1, first)
	r.Produced(2, first)
	r.End(1, first, &Answer{Source: 1})
	r.End(1, second, &Answer{Source: 0, FromCache: true})
	r.Produced(2, second)
	result := resultOf(t, r)
	one, two := result.Nodes[1], result.Nodes[2]
	if *result.Summary.ServerLoad != 1 || *one.ServerRequests != 1 || *two.ServerRequests != 1 || *two.ProducerData != 2 || result.Nodes[0].ServerRequests != nil {
		t.Errorf("server load %v; the producers are %+v and %+v", *result.Summary.ServerLoad, one, two)
	}
}

func TestWhatWasNotMeasuredIsAbsent(t *testing.T) {
	line, err := json.Marshal(resultOf(t, recorderOf(1)))
	for _, name := range []string{"hit_ratio", `"hops`, "delay_ms", "link_cost", "signalling_share", "failed_transfers", "server_load", "byte_hit_ratio", `"interest_hops`, "stretch", "delay_p", "completion_ms", "age_ms", "diversity", "link_load"} {
		if err != nil || strings.Contains(string(line), name) {
			t.Errorf("%s is in %s (%v)", name, line, err)
		}
	}
}
