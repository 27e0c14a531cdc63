package acceptance

import (
	"fmt"
	"io"
	"os"
	"reflect"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/session"
	"decider/internal/sweep"
	"decider/internal/testkit/enginetest"
	"decider/internal/testkit/testfile"
	"decider/validation/engines"
)

const smallNetwork = `
topology: {generator: locality, nodes: 20, producers: {count: 2}}
catalog: {objects: 300}
workload: {rate: 400, duration: 5s}
cache: {size: 15 objects}
`

func load(t *testing.T, file string, o experiment.Overrides) []experiment.Run {
	t.Helper()
	o.IgnoreEnv = true
	e, err := experiment.Load(file, o)
	if err != nil {
		t.Fatal(err)
	}
	return e.Runs()
}

func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

func eachSimulator(t *testing.T, test func(t *testing.T, name string)) {
	for _, name := range enginetest.Simulators {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, name)
		})
	}
}

// same compares all that two runs measured, down to each link's bytes.
func same(t *testing.T, what string, got, want *metrics.Result) {
	t.Helper()
	a, b := *got, *want
	a.Summary.RoundTrips, b.Summary.RoundTrips = 0, 0
	if !reflect.DeepEqual(a, b) {
		t.Errorf("%s: the results differ:\n%+v\n%+v", what, a.Summary, b.Summary)
	}
}

func onGo(t *testing.T, w enginetest.Work) *metrics.Result {
	t.Helper()
	return w.On(t, enginetest.Engine(t, "go", session.Options{}))
}

func TestIcarusParity(t *testing.T) {
	slow(t)
	table, err := os.ReadFile("testdata/icarus/expected.tsv")
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	if err != nil || len(rows) != 12 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	work := func(strategy, eviction string, objects int) enginetest.Work {
		return enginetest.Prepare(t, load(t, "testdata/icarus/experiment.yaml", experiment.Overrides{
			Strategies: []string{strategy}, Set: []string{"cache.eviction=" + eviction, fmt.Sprintf("cache.size=%dkB", objects)},
		})[0])
	}
	works := []enginetest.Work{work("probcache", "lru", 10)}
	for _, row := range rows {
		var strategy, eviction string
		var objects int
		var want [3]int64
		if _, err := fmt.Sscan(row, &strategy, &eviction, &objects, &want[0], &want[1], &want[2]); err != nil {
			t.Fatal(err)
		}
		works = append(works, work(strategy, eviction, objects))
		if s := onGo(t, works[len(works)-1]).Summary; [3]int64{s.Requests, s.Hits, s.TotalHops} != want {
			t.Errorf("%s: got %d requests, %d hits and %d hops", row, s.Requests, s.Hits, s.TotalHops)
		}
	}
	eachSimulator(t, func(t *testing.T, name string) {
		for _, w := range works {
			same(t, w.Run.Strategy.Label, w.On(t, enginetest.Engine(t, name, session.Options{})), onGo(t, w))
		}
	})
}

func TestHashRoutingGivesIcarussCounts(t *testing.T) {
	slow(t)
	table, err := os.ReadFile("testdata/icarus/hash-routing.tsv")
	rows := strings.Split(strings.TrimSpace(string(table)), "\n")[1:]
	if err != nil || len(rows) != 6 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	check := func(t *testing.T, name string) {
		for _, row := range rows {
			var delivery string
			var objects int
			var want [4]int64
			if _, err := fmt.Sscan(row, &delivery, &objects, &want[0], &want[1], &want[2], &want[3]); err != nil {
				t.Fatal(err)
			}
			w := enginetest.Prepare(t, load(t, "testdata/icarus/experiment.yaml", experiment.Overrides{
				Strategies: []string{"hash-routing"}, Set: []string{fmt.Sprintf("cache.size=%dkB", objects)},
			})[0])
			w.Run.Strategy.Params = map[string]any{"delivery": delivery, "hash": "modulo"}
			s := w.On(t, enginetest.Engine(t, name, session.Options{})).Summary
			if got := [4]int64{s.Requests, s.Hits, *s.TotalInterestHops, s.TotalHops}; got != want {
				t.Errorf("%s: got %v", row, got)
			}
		}
	}
	check(t, "go")
	eachSimulator(t, check)
}

func TestEveryStrategyAgreesOnEveryEngine(t *testing.T) {
	slow(t)
	eachSimulator(t, func(t *testing.T, name string) {
		enginetest.Build(t, name)
		pair := engines.Pair{Runner: sweep.NewRunner(sweep.Options{Session: session.Options{Deadline: session.DefaultDeadline}}), Name: name}
		for _, c := range engines.Cases(builtIn, 1, true) {
			if v := pair.Compare(t.Context(), c, [2]io.Writer{}); !v.Pass || !v.EqualDigests || v.UnequalMetrics != nil || v.Requests == 0 {
				t.Errorf("%+v", v)
			}
		}
	})
}

// At 3.23 s, two requests are retransmitted that began in the instant of a local hit.
func TestSimultaneousRetransmissionsKeepTheirOrder(t *testing.T) {
	w := enginetest.Parse(t, `
topology: {nodes: 12, degree: 3, producers: {count: 2}, link: {rate: 730kbps, queue: 4}}
catalog: {size: {min: 2kB, max: 18kB}}
workload:
  rate: 400
  requests: 1600
  mix: [{type: static, share: 0.8, objects: 150}, {type: video, share: 0.2, objects: 20, chunks: 4, correlation: 0.8}]
  streams: {rate: 400kbps, subscribers: 3, start: 600ms}
cache: {size: 100kB}
interest: {lifetime: 200ms, retries: 2}
`, "lcd")
	same(t, "lcd", w.On(t, enginetest.Engine(t, "ns3", session.Options{})), onGo(t, w))
}

// b's Interest reaches r1 in the nanosecond in which a's expires there. It renews the
// entry, so the Data that a asked for still reaches b.
func TestAPacketComesBeforeATimerOfTheSameInstant(t *testing.T) {
	t.Chdir(t.TempDir())
	testfile.Write(t, "links", "r0 r1 65ms\nr1 a 5ms\nr1 b 1ms\n")
	testfile.Write(t, "trace", "time,node,object\n0,a,x\n0.104,b,x\n")
	w := enginetest.Parse(t, `
topology: {file: links, producers: [r0]}
workload: {trace: trace}
interest: {lifetime: 100ms, retries: 0}
`, "lce")
	eachSimulator(t, func(t *testing.T, name string) {
		result := w.On(t, enginetest.Engine(t, name, session.Options{}))
		same(t, name, result, onGo(t, w))
		if result.Summary.Timeouts != 1 {
			t.Errorf("%d time-outs, want only a's", result.Summary.Timeouts)
		}
	})
}

// ndnSIM is left out, because NFD's own timers run through the idle years.
func TestIdleYearsCostNS3Nothing(t *testing.T) {
	t.Chdir(t.TempDir())
	testfile.Write(t, "trace", "time,object\n0,x\n600000000,x\n")
	w := enginetest.Parse(t, "topology: {generator: grid, rows: 2, columns: 2}\nworkload: {trace: trace}", "lce")
	same(t, "lce", w.On(t, enginetest.Engine(t, "ns3", session.Options{})), onGo(t, w))
}

// builtIn is taken before this package's tests register faulty strategies.
var builtIn = decisions.Strategies()

func TestLRUThroughTheBridgeIsNdnSIMsOwn(t *testing.T) {
	for _, forwarding := range []string{"shortest-path", "flood"} {
		w := enginetest.Parse(t, smallNetwork, "lce", "forwarding="+forwarding)
		var hits int64
		for _, n := range w.On(t, enginetest.Engine(t, "ndnsim", session.Options{})).Nodes {
			hits += n.Hits
		}
		if native := w.On(t, enginetest.Engine(t, "ndnsim", session.Options{Native: true})).Summary.Hits; hits != native || hits == 0 {
			t.Errorf("%s: %d hits through the bridge, %d with ndnSIM's own LRU", forwarding, hits, native)
		}
	}
}

func TestLockstepChangesOnlyTheRoundTrips(t *testing.T) {
	slow(t)
	eachSimulator(t, func(t *testing.T, name string) {
		for _, strategy := range []string{"lce", "mcd", "cdbpc", "ccmcm"} {
			w := enginetest.Parse(t, smallNetwork, strategy)
			late, lockstep := w.On(t, enginetest.Engine(t, name, session.Options{})), w.On(t, enginetest.Engine(t, name, session.Options{Lockstep: true}))
			same(t, strategy, late, lockstep)
			if s := late.Summary; s.RoundTrips >= lockstep.Summary.RoundTrips || (strategy == "lce" && s.RoundTrips > s.Requests) {
				t.Errorf("%s: %d round trips for %d requests, and %d in lockstep", strategy, s.RoundTrips, s.Requests, lockstep.Summary.RoundTrips)
			}
		}
	})
}

func TestMendedTimersChangeNoResult(t *testing.T) {
	for _, forwarding := range []string{"shortest-path", "flood"} {
		w := enginetest.Parse(t, smallNetwork, "ccmcm", "forwarding="+forwarding, "workload.rate=100")
		same(t, forwarding, w.On(t, enginetest.Engine(t, "ndnsim", session.Options{StockTimers: true})), w.On(t, enginetest.Engine(t, "ndnsim", session.Options{})))
	}
}

func TestEachPapersMechanismsActOnEveryEngine(t *testing.T) {
	slow(t)
	evidence := map[string]func(metrics.Summary) []int64{
		"cdbpc": func(s metrics.Summary) []int64 { return []int64{s.Counters["diffusions"], s.Pushes} },
		"cpbsc": func(s metrics.Summary) []int64 { return []int64{s.Admissions, s.Hits} },
		"ccmcm": func(s metrics.Summary) []int64 { return []int64{s.Counters["migrations"], s.Counters["index_hits"]} },
		"dcds":  func(s metrics.Summary) []int64 { return []int64{s.Prefetches, s.PrefetchesUsed, s.StreamPushes} },
		"ucc":   func(s metrics.Summary) []int64 { return []int64{s.SteeredHits, s.HitsByTier["device"]} },
	}
	durations := map[string]string{"cdbpc": "3s", "cpbsc": "4s", "ccmcm": "6s", "dcds": "4s", "ucc": "20s"}
	eachSimulator(t, func(t *testing.T, name string) {
		for scheme, counts := range evidence {
			w := enginetest.Prepare(t, load(t, "../../validation/papers/"+scheme+".yaml", experiment.Overrides{
				Strategies: []string{scheme}, NoSweep: true, Seeds: 1, Set: []string{"workload.duration=" + durations[scheme]},
			})[0])
			result := w.On(t, enginetest.Engine(t, name, session.Options{}))
			same(t, scheme, result, onGo(t, w))
			for i, count := range counts(result.Summary) {
				if count == 0 {
					t.Errorf("%s: counter %d is 0", scheme, i)
				}
			}
		}
	})
}

func TestRocketfuelOnNdnSIM(t *testing.T) {
	const file = "../../../shared/data/topologies/ndnsim/cawka-1221.r0-conv-annotated.txt"
	if _, err := os.Stat(file); err != nil {
		t.Skip("the public topologies are not beside this checkout")
	}
	for _, run := range load(t, "", experiment.Overrides{
		Strategies: []string{"lce", "probcache", "ccmcm"}, Seeds: 1, Set: []string{"topology={file: " + file + "}", "workload.duration=10s"},
	}) {
		w := enginetest.Prepare(t, run)
		result := w.On(t, enginetest.Engine(t, "ndnsim", session.Options{}))
		same(t, run.Strategy.Label, result, onGo(t, w))
		if len(result.Nodes) != 279 || result.Summary.Hits == 0 {
			t.Errorf("%d nodes, %d hits", len(result.Nodes), result.Summary.Hits)
		}
	}
}
