package world

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/model"
)

type always struct{}

func (always) Admit(*decisions.Node, *decisions.Data) bool { return true }

func init() {
	decisions.Register(decisions.Spec{Name: "lce", New: func() decisions.Strategy { return always{} }})
	decisions.RegisterPolicy(decisions.PolicySpec{Name: "lru"})
}

// files are beside every experiment of these tests.
var files = map[string]string{
	"parts.edges": "origin a/1\na/1 u1\na/1 u2\nu9 lost\n",
	"tie.edges":   "a b\nc d\n",
	"mini.conf":   "[nodes]\na: _\nb: _ cache=7\nc: _\n[links]\na:b delay=1ms\nb:c delay=1ms\n",
	"nodes.csv":   "time,node,object,size\n10,r3,x,0\n11,r4,y,300\n12,r3,x,100\n13,r3,x,999\n14,r4,z,0\n",
	"hosts.csv":   "time,node,object\n1,ann,x\n2,bob,x\n3,r6,x\n4,cy,y\n5,ann,y\n",
	"lost.csv":    "time,node,object\n1,u1,x\n2,u9,x\n",
	"ids.txt":     strings.Repeat("5\n6\n7\n8\n", 500),
}

func runOf(t testing.TB, text string) experiment.Run {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		if strings.Contains(text, name) {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	e, err := experiment.Parse(filepath.Join(dir, "x.yaml"), []byte(text), experiment.Overrides{IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	return e.Runs()[0]
}

func mustBuild(t testing.TB, r experiment.Run) *model.World {
	t.Helper()
	s, _, err := Build(r)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func requestsOf(t testing.TB, s *model.World) []model.Request {
	t.Helper()
	source, err := s.Requests()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = source.Close() }()
	var all []model.Request
	for buf := make([]model.Request, 100); ; {
		n, err := source.Read(buf)
		for _, r := range buf[:n] {
			if !holds(s.Consumers, r.Node) || int(r.Object+r.Chunks) > len(s.Catalog.Origins)+int(s.Catalog.Missing.Count) || len(all) > 0 && r.At < all[len(all)-1].At {
				t.Fatalf("bad request %+v", r)
			}
			all = append(all, r)
		}
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func names(s *model.World, nodes ...int32) string {
	var list []string
	for _, v := range nodes {
		list = append(list, s.Graph.Nodes[v].Name)
	}
	return strings.Join(list, " ")
}

// tree is r0 over r1 and r2, over r3 to r6.
const tree = "topology: {generator: tree, depth: 2}\n"

func TestRoles(t *testing.T) {
	for text, want := range map[string]string{
		tree:                          "r0 > r3 r4 r5 r6",
		"topology: {generator: path}": "r0 > r4",
		"topology: {generator: mobile-cdn, stations: 2, devices: 1}":                              "origin > device0 device1",
		"topology: {generator: grid, rows: 2, columns: 2, producers: r0}":                         "r0 > r1 r2 r3",
		"topology: {generator: grid, rows: 3, columns: 3, producers: {among: central, count: 1}}": "r4 > r0 r2 r6 r8",
		"topology: {generator: path, nodes: 3, producers: {among: edge}}":                         "r0 r2 > r1",
		"topology: {generator: path, nodes: 3, consumers: {count: 2}}":                            "r0 > r1 r2",
		"topology: {generator: path, nodes: 3, producers: {count: 1}, consumers: r0}":             "r2 > r0",
		`topology: {file: parts.edges, producers: origin, consumers: ["u*", "a*"]}`:               "origin > a/1 u1 u2",
		`topology: {file: parts.edges, producers: u1, consumers: "*"}`:                            "u1 > origin a/1 u2",
		"topology: {file: tie.edges, producers: c}":                                               "c > d",
		tree + "workload: {trace: nodes.csv}":                                                     "r0 > r3 r4",
	} {
		s := mustBuild(t, runOf(t, text))
		if got := names(s, s.Producers...) + " > " + names(s, s.Consumers...); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestCacheSizes(t *testing.T) {
	for text, want := range map[string][]int64{
		tree + "cache: {size: 5kB}":                                           {0, 5000, 5000, 5000, 5000, 5000, 5000},
		tree + `cache: {size: 1%, nodes: ["r[01]"]}`:                          {20000, 20000, 0, 0, 0, 0, 0},
		tree + "cache: {nodes: {among: edge}}":                                {0, 0, 0, 1e5, 1e5, 1e5, 1e5},
		"topology: {file: mini.conf, producers: a}":                           {0, 7000, 1e5},
		"topology: {file: mini.conf, producers: a}\ncache: {size: 2 objects}": {0, 2000, 2000},
		`topology: {generator: mobile-cdn, stations: 1, devices: 2}
cache: {size: 9kB, tiers: {station: 2kB, device: 1kB}, groups: [{nodes: device1, size: 0}]}`: {0, 9000, 2000, 1000, 0},
	} {
		if got := mustBuild(t, runOf(t, text+"\ncatalog: {size: 1kB}")).Capacity; !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		tree:                                           "",
		tree + "cache: {size: 100}":                    "smaller than any object at 6 nodes: 100B against at least 1MB",
		tree + "cache: {nodes: []}":                    "no node has a cache",
		tree + "topology.degree: 3":                    "without effect, given the other settings: topology.degree",
		"topology: {file: parts.edges}":                "leaves out 2 nodes of 6",
		tree + "workload: {trace: hosts.csv}":          `3 of 4 do not, such as "ann"`,
		tree + "workload: {trace: nodes.csv}":          "1 object without a size got the median",
		tree + "outages: [{node: r0, at: 1s}]":         "makes a producer unreachable",
		tree + "outages: [{node: r1, at: 900s}]":       "after the end",
		tree + "workload: {trace: hosts.csv, rate: 9}": "workload.rate is without effect",
		tree + "workload: {rate: 0.001}":               "may have none",
	} {
		_, warnings, err := Build(runOf(t, text))
		if got := strings.Join(warnings, "\n"); err != nil || !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"topology: {file: parts.edges, producers: lost}":          `topology.producers: "lost" is unreachable`,
		`topology: {file: parts.edges, consumers: "l*"}`:          `topology.consumers: "lost" is unreachable`,
		"topology: {file: parts.edges}\nworkload.trace: lost.csv": `lost.csv: "u9" is unreachable`,
		"topology: {file: parts.edges, producers: orign}":         `did you mean "origin"?`,
		"topology: {file: absent.gml}":                            "absent.gml",
		"workload: {trace: absent.csv}":                           "absent.csv",
		tree + `cache: {nodes: "x*"}`:                             "matches no node",
		tree + "cache: {tiers: {device: 1MB}}":                    "mobile-cdn",
		tree + "topology.consumers: {count: 7}":                   "only 6 to choose from",
		tree + `topology.producers: "*"`:                          "no node is left",
		tree + "topology.producers: []":                           "names no node",
		tree + "outages: [{link: [r1, r2], at: 1s}]":              "no link joins",
		tree + "churn: {up: 1us, down: 1us}":                      "the limit",
		tree + "workload: {streams: {rate: 1Gbps, size: 1B}}":     "the limit",
		tree + "workload.streams: {rate: 1Mbps, subscribers: r1}": "not a consumer",
		tree + "workload: {trace: nodes.csv, warmup: 1h}":         "nothing to measure",
		tree + "workload: {trace: ids.txt, rate: 1e-9}":           "the limit",
	} {
		if _, _, err := Build(runOf(t, text)); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestSeeds(t *testing.T) {
	two := func(text string) (a, b *model.World) {
		r := runOf(t, text)
		a = mustBuild(t, r)
		r.Seed++
		return a, mustBuild(t, r)
	}
	if a, b := two("seeds: 1"); reflect.DeepEqual(a.Graph, b.Graph) {
		t.Error("two seeds gave one graph")
	}
	a, b := two("topology: {seed: 9}")
	if !reflect.DeepEqual(a.Graph, b.Graph) || !slices.Equal(a.Producers, b.Producers) || slices.Equal(requestsOf(t, a), requestsOf(t, b)) {
		t.Error("topology.seed must fix the graph and the roles, and not the requests")
	}
}

func TestConcurrentBuildsAgree(t *testing.T) {
	r := runOf(t, "topology: {file: parts.edges}\nworkload: {ranking: user, requests: 500}\ncatalog: {objects: 77}")
	worlds := make([]*model.World, 8)
	var wg sync.WaitGroup
	for i := range worlds {
		wg.Go(func() { worlds[i], _, _ = Build(r) })
	}
	wg.Wait()
	for _, s := range worlds {
		if s == nil || !slices.Equal(requestsOf(t, s), requestsOf(t, worlds[0])) {
			t.Fatal("one run gave different worlds")
		}
	}
}

func TestRankingByBaseStation(t *testing.T) {
	s := mustBuild(t, runOf(t, "topology: {generator: mobile-cdn, stations: 2, devices: 2}\nworkload: {ranking: group}"))
	demand, _ := s.Demand()
	of := func(i int) float64 { return demand(s.Consumers[i], 0) }
	if of(0) != of(1) || of(2) != of(3) || of(0) == of(2) {
		t.Errorf("demands %v, %v, %v, %v", of(0), of(1), of(2), of(3))
	}
}

func TestStreams(t *testing.T) {
	s := mustBuild(t, runOf(t, tree+`topology.producers: [r1, r2]
catalog: {objects: 5, size: 10kB}
workload: {rate: 0, duration: 11s, streams: {rate: 800kbps, subscribers: 3}}`))
	if len(s.Catalog.Streams) != 2 || len(requestsOf(t, s)) != 0 {
		t.Fatalf("%+v", s.Catalog)
	}
	got := s.Catalog.Streams[1]
	want := model.Stream{Producer: 2, First: 105, Count: 100, Size: 1e4, Start: time.Second, Period: 100 * time.Millisecond, Subscribers: got.Subscribers}
	if !reflect.DeepEqual(got, want) || len(got.Subscribers) != 3 || s.Popularity(105) != 0 {
		t.Errorf("%+v", got)
	}
}

func TestOutagesAreMergedAndSorted(t *testing.T) {
	const second, notice = time.Second, 100 * time.Millisecond
	s := mustBuild(t, runOf(t, tree+`outages:
- {node: r3, at: 6s, for: 4s}
- {node: r3, at: 5s, for: 2s}
- {link: [r2, r0], at: 2s}
- {node: r4, at: 1s, for: 1s, notice: 9s}`))
	want := []model.Outage{
		{Node: 4, Link: -1, Start: second, End: 2 * second, Notice: second},
		{Node: -1, Link: 1, Start: 2 * second, Notice: notice},
		{Node: 3, Link: -1, Start: 5 * second, End: 10 * second, Notice: notice},
	}
	if !slices.Equal(s.Outages, want) {
		t.Errorf("%+v", s.Outages)
	}
}

func TestChurnTakesItsShareOfRequests(t *testing.T) {
	s := mustBuild(t, runOf(t, "topology: {generator: mobile-cdn}\nchurn: {up: 3s, down: 1s}\nworkload: {requests: 20000}"))
	if got := len(requestsOf(t, s)); got < 14600 || got > 15400 {
		t.Errorf("%d requests, want about 15000", got)
	}
}

func replayed(t *testing.T, s *model.World) string {
	t.Helper()
	var list []string
	for _, r := range requestsOf(t, s) {
		list = append(list, fmt.Sprintf("%v:%s:%d:%dB", r.At, names(s, r.Node), r.Object, s.Catalog.SizeOf(r.Object)))
	}
	return strings.Join(list, " ")
}

func TestTraces(t *testing.T) {
	for text, want := range map[string]string{
		"workload: {trace: nodes.csv}":                                             "0s:r3:0:100B 1s:r4:1:300B 2s:r3:0:100B 3s:r3:0:100B 4s:r4:2:300B",
		"workload: {trace: nodes.csv, duration: 2s}\ncatalog.size: 7":              "0s:r3:0:7B 1s:r4:1:7B",
		"workload: {trace: nodes.csv, requests: 3, time_unit: ms}":                 "0s:r3:0:100B 1ms:r4:1:300B 2ms:r3:0:100B",
		"workload.trace: hosts.csv\ncatalog.size: 1\ntopology.consumers: [r5, r6]": "0s:r5:0:1B 1s:r6:0:1B 2s:r6:0:1B 3s:r5:1:1B 4s:r5:1:1B",
	} {
		if got := replayed(t, mustBuild(t, runOf(t, tree+text))); got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
	s := mustBuild(t, runOf(t, tree+"workload: {trace: nodes.csv}"))
	if demand, err := s.Demand(); err != nil || s.Popularity != nil || demand(3, 0) != 0.6 || demand(4, 0) != 0 {
		t.Errorf("wrong demand, or %v", err)
	}
}

func TestUntimedTraceGetsPoissonTimes(t *testing.T) {
	requests := requestsOf(t, mustBuild(t, runOf(t, tree+"workload: {trace: ids.txt, rate: 100, duration: 10s}")))
	if n := len(requests); n < 880 || n > 1120 || requests[n-1].At >= 10*time.Second || requests[5].Object != 1 {
		t.Errorf("%d requests, the last %+v", n, requests[n-1])
	}
}

func TestEditedTraceIsNoticed(t *testing.T) {
	r := runOf(t, tree+"workload: {trace: nodes.csv}")
	before := mustBuild(t, r)
	if err := os.WriteFile(r.Inputs()[0], []byte("time,node,object\n1,r5,new\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := before.Demand(); err == nil || !strings.Contains(err.Error(), "changed") {
		t.Errorf("a run under way got %v", err)
	}
	if got := replayed(t, mustBuild(t, r)); got != "0s:r5:0:1000000B" {
		t.Errorf("the next run got %s", got)
	}
}

func BenchmarkBuild(b *testing.B) {
	for name, text := range map[string]string{"default": "seeds: 1", "large": "topology: {nodes: 6474}\ncatalog: {objects: 1e6}"} {
		b.Run(name, func(b *testing.B) {
			r := runOf(b, text)
			for b.Loop() {
				mustBuild(b, r)
			}
		})
	}
}
