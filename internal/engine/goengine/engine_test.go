package goengine_test

import (
	"io"
	"math"
	"testing"
	"time"

	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

const ms = time.Millisecond

type script []model.Request

func (s *script) Close() error { return nil }

func (s *script) Read(buf []model.Request) (int, error) {
	n := copy(buf, *s)
	*s = (*s)[n:]
	return n, io.EOF
}

// network has no caches and its producer at node 0. A byte takes 1 µs on its links.
func network(links ...[2]int32) *model.World {
	world := &model.World{
		Graph: &model.Graph{}, Producers: []int32{0}, Payload: 1024, Lifetime: 100 * ms, Retries: 2,
		Catalog: model.Catalog{Origins: make([]int32, 2000), Size: 1000},
	}
	for _, l := range links {
		world.Graph.Links = append(world.Graph.Links, model.Link{A: l[0], B: l[1], Rate: 8e6, Delay: 10 * ms, Queue: 100, Weight: 1, Cost: 1})
		for int(max(l[0], l[1])) >= len(world.Graph.Nodes) {
			world.Graph.Nodes, world.Capacity = append(world.Graph.Nodes, model.Node{}), append(world.Capacity, 0)
		}
	}
	return world
}

func ask(at time.Duration, node, object int32) model.Request {
	return model.Request{At: at, Node: node, Object: object, Chunks: 1}
}

// everywhere checks a case on every engine, since the Go engine's values are only
// right if they are NFD's.
func everywhere(t *testing.T, world *model.World, requests script, check func(*testing.T, metrics.Summary)) {
	world.Requests = func() (model.RequestSource, error) { s := requests; return &s, nil }
	work := enginetest.Parse(t, "seeds: 1", "lce")
	work.Scenario = world
	for _, name := range append([]string{"go"}, enginetest.Simulators...) {
		t.Run(name, func(t *testing.T) { check(t, work.On(t, enginetest.Engine(t, name, session.Options{})).Summary) })
	}
}

func expect(t *testing.T, what string, got, want int64) {
	t.Helper()
	if got != want {
		t.Errorf("%s: %d, want %d", what, got, want)
	}
}

// An Interest's frame is 34 bytes, and a Data's 1,069.
const roundTrip = 20*ms + (34+1069)*time.Microsecond

func delay(s metrics.Summary) int64 { return int64(math.Round(s.DelayMs * 1e6)) }

func TestDelayOnAnIdlePath(t *testing.T) {
	everywhere(t, network([2]int32{0, 1}, [2]int32{1, 2}), script{ask(0, 2, 0)}, func(t *testing.T, s metrics.Summary) {
		expect(t, "delay", delay(s), int64(2*roundTrip))
		expect(t, "hops", s.TotalHops, 2)
		expect(t, "transfer cost", int64(s.TransferCost), 2*8*(34+45+1000))
	})
}

func TestInterestsAggregate(t *testing.T) {
	fork := func() *model.World { return network([2]int32{0, 1}, [2]int32{1, 2}, [2]int32{1, 3}) }
	everywhere(t, fork(), script{ask(0, 2, 0), ask(5*ms, 3, 0), ask(6*ms, 3, 0)}, func(t *testing.T, s metrics.Summary) {
		expect(t, "aggregated", s.Aggregated, 2)
		expect(t, "Interests", s.InterestPackets, 3)
		expect(t, "hits", s.Hits, 0)
	})
	// NFD suppresses a second Interest for only 10 ms.
	everywhere(t, fork(), script{ask(0, 2, 0), ask(15*ms, 3, 0)}, func(t *testing.T, s metrics.Summary) {
		expect(t, "Interests", s.InterestPackets, 4)
	})
}

func TestFloodingNacksLoops(t *testing.T) {
	// 0 - 1 - 2, and 3 joined to 1 and 2. Of 2's two copies, one reaches 1 through 3,
	// and 1's reaches 3.
	world := network([2]int32{0, 1}, [2]int32{1, 2}, [2]int32{2, 3}, [2]int32{3, 1})
	world.Flood = true
	everywhere(t, world, script{ask(0, 2, 0)}, func(t *testing.T, s metrics.Summary) {
		expect(t, "Interests", s.InterestPackets, 5)
		expect(t, "Nacks", s.NackPackets, 2)
		expect(t, "delay", delay(s), int64(2*roundTrip))
	})
}

func TestHopLimit(t *testing.T) {
	// The consumer's own node takes 1 off too.
	for limit, timeouts := range map[int]int64{2: 1, 3: 0} {
		for _, flood := range []bool{false, true} {
			world := network([2]int32{0, 1}, [2]int32{1, 2})
			world.HopLimit, world.Flood = limit, flood
			everywhere(t, world, script{ask(0, 2, 0)}, func(t *testing.T, s metrics.Summary) {
				expect(t, "time-outs", s.Timeouts, timeouts)
				expect(t, "delay", delay(s), (1-timeouts)*2*int64(roundTrip+3*time.Microsecond))
			})
		}
	}
}

// Without a hop limit, this run's Interests circle until the links are full.
func TestFloodedInterestsDoNotCircleForEver(t *testing.T) {
	work := enginetest.Parse(t, "forwarding: flood", "edge", "topology.degree=6", "workload.duration=20s")
	if s := work.On(t, enginetest.Engine(t, "go", session.Options{})).Summary; s.InterestPackets > 1000*s.Requests || s.Timeouts > 0 {
		t.Errorf("%d Interests and %d time-outs for %d requests", s.InterestPackets, s.Timeouts, s.Requests)
	}
}

func TestFullQueueDropsAndConsumerRetransmits(t *testing.T) {
	world := network([2]int32{0, 1})
	world.Graph.Links[0].Queue = 1
	everywhere(t, world, script{ask(0, 1, 0), ask(0, 1, 1), ask(0, 1, 2)}, func(t *testing.T, s metrics.Summary) {
		expect(t, "drops", s.Drops, 1)
		expect(t, "retransmissions", s.Retransmissions, 1)
		expect(t, "time-outs", s.Timeouts, 0)
	})
}

func TestOutage(t *testing.T) {
	world := network([2]int32{0, 1})
	world.Outages = []model.Outage{{Node: -1, Link: 0, Start: 0, End: 400 * ms}}
	// The first is sent at 0, 101 and 202 ms; the second gets through at 401 ms.
	everywhere(t, world, script{ask(0, 1, 0), ask(300*ms, 1, 1)}, func(t *testing.T, s metrics.Summary) {
		expect(t, "time-outs", s.Timeouts, 1)
		expect(t, "drops", s.Drops, 4)
		expect(t, "delay", delay(s), int64(101*ms+roundTrip))
	})
}

func TestLossRate(t *testing.T) {
	world := network([2]int32{0, 1})
	world.Graph.Links[0].Loss, world.Retries = 0.2, 0
	var requests script
	for i := range int32(2000) {
		requests = append(requests, ask(time.Duration(i)*2*ms, 1, i))
	}
	everywhere(t, world, requests, func(t *testing.T, s metrics.Summary) {
		// 1 - 0.8² of 2,000 is 720, with a standard deviation of 21.
		if s.Timeouts < 640 || s.Timeouts > 800 {
			t.Errorf("%d requests were lost", s.Timeouts)
		}
	})
}

func TestViewerAsksForEachChunkInTurn(t *testing.T) {
	world := network([2]int32{0, 1})
	world.Capacity[1], world.Warmup = 10_000, 30*ms
	viewing := model.Request{Node: 1, Object: 0, Chunks: 3}
	everywhere(t, world, script{viewing, ask(time.Second, 1, 2), ask(time.Second, 1, 3)}, func(t *testing.T, s metrics.Summary) {
		// Chunks 0 and 1 are asked for within the warm-up.
		expect(t, "requests", s.Requests, 3)
		expect(t, "local hits", s.LocalHits, 1)
		expect(t, "Interests", s.InterestPackets, 2)
	})
}

func TestFrameSizesAreNdnSIMs(t *testing.T) {
	for _, c := range []struct {
		payload  int
		lifetime time.Duration
	}{{1, 255 * ms}, {222, 256 * ms}, {227, 4000 * ms}, {253, 70 * time.Second}, {8000, 100 * ms}} {
		world := network([2]int32{0, 1})
		world.Payload, world.Lifetime = c.payload, c.lifetime
		var first int64
		everywhere(t, world, script{ask(0, 1, 0)}, func(t *testing.T, s metrics.Summary) {
			if first == 0 {
				first = delay(s)
			}
			expect(t, "delay", delay(s), first)
		})
	}
}
