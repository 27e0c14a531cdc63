package acceptance

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/testkit/enginetest"
)

// eavesdropper keeps all that it hears, and reports what it can read of its nodes.
type eavesdropper struct{}

func init() {
	decisions.Register(decisions.Spec{Name: "eavesdropper", New: func() decisions.Strategy { return eavesdropper{} }})
}

func (eavesdropper) Admit(*decisions.Node, *decisions.Data) bool { return true }
func (eavesdropper) OverhearsAt(*decisions.Node) bool            { return true }

func (eavesdropper) OnData(n *decisions.Node, d *decisions.Data) {
	if d.Overheard {
		n.Network().Counter("overheard at " + n.Name() + " from " + d.From.Name()).Add(1)
	}
}

func (eavesdropper) OnLink(n, neighbour *decisions.Node, up bool, _ *decisions.Actions) {
	change := map[bool]string{true: " meets ", false: " loses "}[up]
	at, _ := n.Position()
	n.Network().Gauge(n.Name() + change + neighbour.Name()).Set(at.X)
	n.Network().Gauge("neighbours of " + n.Name()).Set(float64(len(n.Neighbours())))
	n.Network().Gauge("speed of " + n.Name()).Set(n.Velocity().X)
}

type scenarioCase struct {
	// command is the case's name and argument. flags are serve's.
	command, strategy, flags string
	// says holds texts that the output must have, between bars.
	says  string
	right func(r served) bool
	// asAlone says that its delay trace must be that of a run without Decider.
	asAlone bool
}

func near(value, want, within float64) bool { return math.Abs(value-want) <= within }

func hits(n int64) func(served) bool { return func(r served) bool { return r.Hits == n } }

func runCases(t *testing.T, source string, cases []scenarioCase) {
	slow(t)
	source, _ = filepath.Abs(source)
	runCasesOf(t, enginetest.Scenario(t, source), cases)
}

func runCasesOf(t *testing.T, program string, cases []scenarioCase) {
	for _, c := range cases {
		t.Run(c.command+" "+c.strategy, func(t *testing.T) {
			t.Chdir(t.TempDir())
			command := append([]string{program}, strings.Fields(c.command)...)
			args := append(strings.Fields("serve --json --out results --strategy "+c.strategy+" "+c.flags+" --"), command...)
			if c.right == nil {
				decider(t, args...).want(t, 1, strings.Split(c.says, "|")...)
				return
			}
			out := decider(t, args...).want(t, 0, strings.Split(c.says, "|")...)
			if run := jsonLines[served](t, out.stdout)[0]; !c.right(run) {
				t.Errorf("%s%s", out.stdout, out.stderr)
			}
			if c.asAlone {
				ours, _ := os.ReadFile("delays.txt")
				mustRun(t, []string{"ALONE=1"}, command...)
				if theirs, _ := os.ReadFile("delays.txt"); !bytes.Equal(ours, theirs) || bytes.Count(ours, []byte("\n")) < 10 {
					t.Errorf("the delay trace has %d bytes, and %d without Decider", len(ours), len(theirs))
				}
			}
		})
	}
}

func TestWiredScenarios(t *testing.T) {
	prefetches := func(r served) bool {
		return r.PrefetchesUsed == 11 && r.Hits == 12 && r.Traffic["video"].Requests == 12
	}
	cases := []scenarioCase{
		{command: "abandoned_request", strategy: "lce", right: func(r served) bool { return r.Requests == 2 && r.Timeouts == 1 && near(r.DelayMs, 40, 0.5) }},
		{command: "changing_content", strategy: "lce", says: "producer_asked=6", right: hits(0)},
		{command: "early_request", strategy: "lce", asAlone: true, right: func(r served) bool { return r.Requests == 5 && near(r.DelayMs, 440.3, 0.1) }},
		{command: "fifo_policy", strategy: "lce", says: "producer_asked=4", right: hits(1)},
		{command: "fifo_policy", strategy: "lce", flags: "--set cache.eviction=lru", right: hits(2)},
		{command: "own_policy", strategy: "lce", says: "KeepsAll|lru takes its place", right: hits(2)},
		{command: "prefilled", strategy: "lce", says: "producer_asked=0", right: hits(1)},
		{command: "prefilled later", strategy: "none", says: "producer_asked=0", right: hits(1)},
		{command: "stale_push", strategy: "cdbpc", says: "old=0 of 500", right: func(r served) bool { return r.Pushes > 0 }},
		{command: "store_overfull", strategy: "lce", says: "most=10 after_run=10", right: hits(0)},
		{command: "store_overfull", strategy: "none", says: "most=0 after_run=0", right: hits(0)},
		{command: "two_phases", strategy: "lce", asAlone: true, right: func(r served) bool { return near(r.DelayMs, 37.4, 0.05) }},
		{command: "unsolicited", strategy: "lce", says: "answers=1", right: hits(1)},
		{command: "no_destroy", strategy: "lce", right: func(r served) bool { return r.Requests == 5 }},
		{command: "late_link", strategy: "lce", right: func(r served) bool { return r.Hits == 1 && r.TotalHops == 3 && r.DataPackets == 3 }},
		{command: "video segment", strategy: "dcds", flags: "--video /p", right: prefetches},
		{command: "video text", strategy: "dcds", flags: "--video /p", right: prefetches},
		{command: "video text", strategy: "dcds", right: func(r served) bool { return r.Prefetches == 0 }},
		{command: "too_late", strategy: "lce", says: "called at 1.0|before the first Simulator::Run()"},
		{command: "too_late stack", strategy: "lce", says: "got its NDN stack at 1.0"},
	}
	for _, argument := range []string{"", " other"} {
		cases = append(cases,
			scenarioCase{command: "link_retransmission" + argument, strategy: "lce", right: func(r served) bool { return r.Hits == 200 && r.Hops == 3.5 }},
			scenarioCase{command: "prefix_popularity" + argument, strategy: "cdbpc", right: func(r served) bool { return r.Hits >= 290 }})
	}
	for _, consumer := range []string{"ConsumerCbr", "ConsumerWindow", "ConsumerPcon", "own", "mixed"} {
		cases = append(cases, scenarioCase{
			command: "window_is_producer " + consumer, strategy: "nearest-replica",
			right: func(r served) bool { return r.Steered == 20 && r.Hits == 20 },
		})
	}
	runCases(t, "testdata/scenarios/wired.cpp", cases)
}

func TestScenariosOnSharedMedia(t *testing.T) {
	runCases(t, "testdata/scenarios/shared.cpp", []scenarioCase{
		{command: "data_mule", strategy: "lce", asAlone: true, right: func(r served) bool { return r.Requests == 20 && r.Hits == 10 && r.Hops == 1 }},
		{command: "data_mule", strategy: "none", right: hits(0)},
		{command: "shared_medium", strategy: "lce", asAlone: true, right: func(r served) bool { return r.Requests == 40 && r.Hits == 20 }},
		{command: "face_per_neighbour", strategy: "nearest-replica", right: func(r served) bool { return r.SteeredHits == 10 && r.Timeouts == 0 }},
		{command: "bystander", strategy: "lce", right: hits(0)},
		{command: "bystander", strategy: "eavesdropper", right: func(r served) bool { return r.Counters["overheard at 2 from 0"] == 10 && r.LocalHits == 10 }},
		// The car drives 20 m/s. It hears the producer from 1 s to 1.9 s, and the reader from 48 s.
		{command: "data_mule", strategy: "eavesdropper", right: func(r served) bool {
			g := r.Gauges
			return near(g["1 meets 0"], 20, 1) && near(g["1 loses 0"], 79, 2) && near(g["1 meets 2"], 960, 1) &&
				g["speed of 1"] == 20 && g["neighbours of 1"] == 0 && g["2 meets 1"] == 1000
		}},
	})
}
