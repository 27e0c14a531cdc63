package experiment

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/fault"
)

type segmented struct {
	Share float64        `param:"share" max:"1"`
	Table decisions.File `param:"table"`
}

func (*segmented) New(*decisions.Node) decisions.Policy { return nil }

func init() {
	decisions.RegisterPolicy(decisions.PolicySpec{Name: "segmented", Maker: func() decisions.PolicyMaker { return &segmented{Share: 0.8} }})
}

// study parses a file that lies beside the program "sim".
func study(t *testing.T, text string) (runs []Run, dir string, err error) {
	t.Helper()
	dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "sim"), nil, 0o700); err != nil {
		t.Fatal(err)
	}
	e, err := Parse(filepath.Join(dir, "e.yaml"), []byte(text), Overrides{IgnoreEnv: true})
	if err != nil {
		return nil, dir, err
	}
	for _, run := range e.Runs() {
		again, err := Parse("again.yaml", run.File(), Overrides{IgnoreEnv: true})
		run.Swept = map[string]any{}
		if err != nil || !reflect.DeepEqual(again.Runs()[0], run) {
			t.Errorf("this does not repeat %+v (%v):\n%s", run, err, run.File())
		}
	}
	return e.Runs(), dir, nil
}

func TestAScenariosSettings(t *testing.T) {
	runs, dir, err := study(t, `
seeds: [9]
scenario:
  command: [./sim, "--n={nCars}", "{id}/{seed}", "{{x}}", '{"a": 1}', 1.10]
  vars: {nCars: 5, id: 007}
  files: sim
  tiers: {station: [bs*, x], core: gw}
  video: /v
  neighbour_timeout: 500ms
strategies: [lce, {name: cdbpc, eviction: fifo}]
sweep: {scenario.vars.nCars: [1e3]}`)
	if err != nil {
		t.Fatal(err)
	}
	s, err := runs[0].Scenario()
	got := strings.ReplaceAll(fmt.Sprintf("%v %v %s %s %s", s, runs[0].Inputs(), runs[0].Engine, runs[0].Strategy.Eviction, runs[1].Strategy.Eviction), dir, "D")
	if want := `{[./sim --n=1e3 007/9 {x} {"a": 1} 1.10] true D [D/sim]  map[core:[gw] station:[bs* x]] [/v] 500ms 0} [D/sim D/sim] ndnsim auto fifo`; err != nil || got != want {
		t.Errorf("got  %s (%v)\nwant %s", got, err, want)
	}
}

func TestAnyValueReachesTheProgramAsOneWord(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	parts := []string{" ", "{", "}", "{v}", "{seed}", "$x", "'", `"`, `\`, ";", "é", "*", "0", "\n", "#"}
	for range 30 {
		var value string
		for range random.IntN(5) {
			value += parts[random.IntN(len(parts))]
		}
		runs, _, err := study(t, "scenario: {command: './sim {v}', vars: {v: "+strconv.Quote(value)+"}}")
		if err != nil {
			t.Fatalf("%q: %v", value, err)
		}
		if s, _ := runs[0].Scenario(); !slices.Equal(s.Command, []string{"./sim", value}) {
			t.Errorf("%q became %q", value, s.Command)
		}
	}
}

func TestPolicyParameters(t *testing.T) {
	for text, want := range map[string]string{
		"cache: {eviction: segmented}":                                                                  "[0.8]",
		"cache: {eviction: {name: Segmented, share: 0.5}}":                                              "[0.5]",
		"cache: {eviction: {name: segmented, share: 0.5}}\nsweep: {segmented.share: [0.1, 0.2]}":        "[0.1 0.2]",
		"segmented.share: 0.3\nsweep: {cache.eviction: [lru, segmented]}":                               "[<nil> 0.3]",
		"strategies: [{name: lce, eviction: {name: segmented, share: 1}}, {name: lce, eviction: fifo}]": "[1 <nil>]",
		"strategies: [{name: lce, label: segmented, eviction: segmented}]\nsegmented.share: 0":          "[0]",
		"scenario: {command: ./sim}\ncache: {eviction: {name: segmented, table: sim}}":                  "[0.8]",
	} {
		runs, dir, err := study(t, text)
		var got []any
		for _, r := range runs {
			got = append(got, r.Strategy.EvictionParams["share"])
		}
		if err != nil || fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		} else if strings.Contains(text, "table") && !slices.Equal(runs[0].Strategy.Files, []string{filepath.Join(dir, "sim")}) {
			t.Errorf("%s: the files are %q", text, runs[0].Strategy.Files)
		}
	}
}

func TestMistakesInScenariosAndPolicies(t *testing.T) {
	const sim = "scenario:\n  command: ./sim\n"
	for text, want := range map[string]string{
		"scenario: ./sim":                         "e.yaml:1: scenario: must be a map",
		"scenario: {vars: {a: 1}}":                "scenario.command: is missing",
		"scenario: {command: []}":                 "names no program",
		"scenario: {command: ./gone}":             "cannot start the scenario",
		"scenario: {command: sim.cpp}":            "decider compile sim.cpp",
		"scenario: {command: ./sim > log}":        "no shell reads it",
		"scenario: {command: [./sim, {cars}]}":    "needs quotes",
		"scenario: {command: [./sim, '{sed}']}":   `did you mean "seed"`,
		sim + "  vars: {cars: 1}":                 "e.yaml:3: scenario.vars.cars: is not in scenario.command",
		sim + "sweep: {scenario.vars.n: [1, 2]}":  "e.yaml:3: scenario.vars.n: is not in",
		sim + "  vars: {seed: 1}":                 "each run's seed",
		sim + "  files: [gone]":                   "e.yaml:3: scenario.files",
		sim + "  dir: gone":                       "is not a folder",
		sim + "  video: v":                        "write it as /v",
		sim + "  tiers: {statoin: a}":             `did you mean "station"`,
		sim + "cache: {size: 1MB}":                "e.yaml:3: cache.size: has no effect",
		sim + "workload: {zipf: 1}":               "e.yaml:3: workload.zipf: has no effect",
		sim + "engine: ns3":                       "runs on ndnsim",
		"sweep: {scenario.command: [./sim]}":      "needs a scenario section",
		"cache: {eviction: auto}":                 "unknown replacement policy",
		"cache: {eviction: {share: 1}}":           "a map with one",
		"cache: {eviction: {name: lru, size: 1}}": `unknown parameter "size"`,
		"segmented.share: 1":                      "no store has the replacement policy segmented",

		"cache: {eviction: segmented}\nsegmented.share: 2":    "e.yaml:2: replacement policy segmented: parameter share: 2 is above",
		"cache: {eviction: segmented}\nsegmented.table: gone": "e.yaml:2: replacement policy segmented: parameter table:",
	} {
		if _, _, err := study(t, text); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v\nwant %q", text, err, want)
		}
	}
}

func TestServed(t *testing.T) {
	s := Served{[]string{"cdbpc"}, []string{"cdbpc.W=0.5", "cache.eviction=FIFO", "scenario.video=/v"}}
	for asked, want := range map[[2]string]string{
		{"", ""}:                                           "cdbpc fifo map[W:0.5 period:1s] [/v]",
		{"cdbpc", "'cdbpc.period=2 s'"}:                    "cdbpc fifo map[W:0.5 period:2s] [/v]",
		{"LCE", "lce.eviction=auto"}:                       "lce auto map[W:0 period:1s] [/v]",
		{"", "cache.size=1MB"}:                             "DECIDER_SET cache.size=1MB: only cache.eviction",
		{"", "scenario.command=x"}:                         "only cache.eviction",
		{"lce", "cdbpc.W=1"}:                               "not among the strategies",
		{"", "cache.eviction=lur"}:                         `did you mean "lru"`,
		{"", "scenario.neighbour_timeout=x"}:               "DECIDER_SET scenario.neighbour_timeout=x: ",
		{"", "cache.eviction=segmented segmented.table=."}: "must be an absolute path",
	} {
		run, err := s.RunFor(asked[0], asked[1])
		scenario, _ := run.Scenario()
		if got := fmt.Sprintln(run.Strategy.Name, run.Strategy.Eviction, run.Strategy.Params, scenario.Video, err); !strings.Contains(got, want) {
			t.Errorf("%q: got %swant %s", asked, got, want)
		}
	}
}
