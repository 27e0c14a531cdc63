package audit

import (
	"slices"
	"testing"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
	"decider/internal/world/bound"
)

// playText runs an experiment whose requests come so singly that each can be worked out alone.
func playText(t *testing.T, text string, set ...string) (*model.World, *metrics.Result) {
	set = append(set, "topology.link={rate: 1000Gbps, delay: 1ns}")
	e, err := experiment.Parse("x.yaml", []byte(text), experiment.Overrides{Set: set, IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	work := enginetest.Prepare(t, e.Runs()[0])
	return work.Scenario, work.On(t, enginetest.Engine(t, "go", session.Options{}))
}

const twoEnds = `
topology: {generator: path, nodes: 8, producers: [r0, r7], consumers: "r*"}
catalog: {objects: 40, replicas: 2}
workload: {rate: 20, duration: 30s}
strategies: [none]
`

func TestRequestsGoToTheNearestReplicaThatIsUp(t *testing.T) {
	for _, forwarding := range []string{"shortest-path", "flood"} {
		w, result := playText(t, twoEnds, "forwarding="+forwarding, "outages=[{node: r0, at: 10s, for: 10s}]", "routing.repair=0s")
		var hops, atFirst int64
		for _, r := range plannedIn(w) {
			if r.Node <= 3 && (r.At < 10*time.Second || r.At >= 20*time.Second) {
				hops, atFirst = hops+int64(r.Node), atFirst+1
			} else {
				hops += int64(7 - r.Node)
			}
		}
		s := result.Summary
		if s.TotalHops != hops || s.Retransmissions > 0 || *result.Nodes[0].ServerRequests != atFirst || *result.Nodes[7].ServerRequests != s.Requests-atFirst {
			t.Errorf("%s: %d hops, want %d; %d retransmissions; r0 answered %d, want %d",
				forwarding, s.TotalHops, hops, s.Retransmissions, *result.Nodes[0].ServerRequests, atFirst)
		}
	}
}

// r1 lies on the way to r0 alone, for the consumers r1 to r3: half of all.
func TestTheOnPathBoundFollowsTheRoutesToReplicas(t *testing.T) {
	w, result := playText(t, twoEnds, "cache={nodes: r1, size: 100%}", "strategies=[{name: greedy-placement, charged: false}]")
	b, err := bound.Of(w)
	if err != nil || b.OnPath < 0.5-1e-9 || b.OnPath > 0.51 {
		t.Errorf("the bounds are %+v (%v)", b, err)
	}
	near := slices.DeleteFunc(plannedIn(w), func(r model.Request) bool { return r.Node > 3 })
	if hits := result.Summary.Hits; hits != int64(len(near)) {
		t.Errorf("the best placement has %d hits, want %d", hits, len(near))
	}
}

const attacked = `
topology: {generator: path, nodes: 4, consumers: r3}
catalog: {objects: 30}
cache: {nodes: r3, size: 5 objects}
workload:
  duration: 50s
  mix:
    - {name: honest, rate: 20, zipf: 1.1}
    - {name: polluter, rate: 10, objects: honest, zipf: 0, start: 10s, stop: 40s}
    - {name: flood, rate: 8, type: missing}
`

func TestClassesAtOneNodeHaveTheHitsOfAPlainLRU(t *testing.T) {
	w, result := playText(t, attacked)
	requests, hits := map[string]int64{}, map[string]int64{}
	var recent []int32
	for _, r := range plannedIn(w) {
		class := []string{"honest", "polluter", "flood"}[r.Class]
		requests[class]++
		if i := slices.Index(recent, r.Object); i >= 0 {
			hits[class]++
			recent = slices.Delete(recent, i, i+1)
		}
		if class != "flood" {
			recent = append(recent[max(0, len(recent)-4):], r.Object)
		}
	}
	s := result.Summary
	for class, want := range requests {
		if got := s.Groups[class]; got.Requests != want || got.Hits != hits[class] || want < 200 {
			t.Errorf("%s has %d hits in %d requests, want %d in %d", class, got.Hits, got.Requests, hits[class], want)
		}
	}
	// A missing name is sent four times over three links, and nothing comes back.
	misses := s.Requests - s.Hits - requests["flood"]
	if s.Timeouts != requests["flood"] || s.InterestPackets != 3*(misses+4*requests["flood"]) || s.DataPackets != 3*misses || s.NackPackets > 0 {
		t.Errorf("%d misses and %d missing names gave %+v", misses, requests["flood"], s)
	}
}

func TestMissingNamesLeaveWhatIsForeseenOrPlannedAlone(t *testing.T) {
	for _, set := range [][]string{
		{"cache.eviction=belady"},
		{"cache.eviction=belady", "catalog={size: 3kB, segment: 1kB}", "workload.mix.1.objects=9"},
		{"strategies=[{name: greedy-placement, demand: counted}]"},
		{"strategies=[hash-routing]", "cache.nodes=[r1, r2]"},
	} {
		_, flooded := playText(t, attacked, set...)
		_, calm := playText(t, attacked, append(set, "workload.mix.2.rate=0")...)
		got, want := flooded.Summary.Groups, calm.Summary.Groups
		if got["honest"].Hits != want["honest"].Hits || want["honest"].Hits == 0 || got["flood"].Timeouts != got["flood"].Requests {
			t.Errorf("%v: %+v, and without the flood %+v", set, got, want)
		}
	}
}
