package experiment

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"decider/internal/fault"
)

func checkRefused(t *testing.T, name, text string, o Overrides, want string) {
	t.Helper()
	if _, err := Parse(name, []byte(text), o); !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("%.80q %v:\n got %.300v\nwant %s", text, o.Set, err, want)
	}
}

func TestMistakesNameTheLineAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "x.yaml: no settings found",
		"seeds: 1\nworklaod: {}":              `x.yaml:2: unknown key "worklaod"; did you mean "workload"?`,
		"cache:\n  size: 1MB\n  evicton: lru": `x.yaml:3: cache: unknown key "evicton"; did you mean "eviction"?`,
		"workload: {objects: 5}":              "there is a key catalog.objects",
		"cache: 5":                            "cache: must be a map",
		"engine: ns-3":                        `x.yaml:1: engine: unknown value "ns-3"; did you mean "ns3"?`,
		"version: 2\nnew: 1":                  "x.yaml:1: the file has version 2, and this decider reads up to version 1",
		"seeds: 1\nSeeds: 2":                  `x.yaml:2: key "seeds" is given twice`,
		"cache: {size: 1}\ncache.size: 2":     `"cache.size" is given twice`,
		"seeds: [1, 1]":                       "listed twice",
		"seeds: 1\n---\nseeds: 2":             "a second document",
		"cache:\n\tsize: 1MB":                 "x.yaml:2: found character that cannot start any token; YAML is indented with spaces",
		"cache: {size:1MB}":                   "needs a space after its colon",
		"cache: {nodes: [*]}":                 "needs quotes",
		"cache: {eviction: lur}":              `x.yaml:1: cache.eviction: unknown replacement policy "lur"`,
		"cache: {size: [1MB, 2MB]}":           "put them under sweep",
		"workload:\n  zipf: 0,8":              `x.yaml:2: workload.zipf: "0,8" has a comma`,
		"workload: {zipf: 0,8}":               "write decimals with a point",
		"sweep: {workload.zipf: [0,6, 0,8]}":  "decimal commas",
		"catalog: {objects: 2.000}":           "not a whole number",
		"workload: {duration: 200}":           "with a unit",
		"workload: {warmup: 200s}":            "nothing to measure",
		"interest: {lifetime: 1500us}":        "whole milliseconds",
		"topology: {file: a, generator: b}":   "not both",
		"outages:\n- {node: a}":               "x.yaml:2: outages.0.at: is missing",
		"outages: [{at: 1s, link: [a]}]":      "two ends",
		"catalog: {size: {min: 2, max: 1}}":   "catalog.size.max: 1 is below the minimum, 2B",

		"catalog: {segment: 1MB}":                            "catalog.segment: a segment is one Data packet, which holds at most 8000 bytes",
		"catalog: {freshness: 1500us}":                       "whole milliseconds",
		"catalog: {freshness: {mean: 5s}}":                   "catalog.freshness.min: is missing",
		"routing: {repair: 200}":                             "with a unit",
		"cache: {size: 1MB, budget: 1%}":                     "not both",
		"cache: {budget: 1%, placement: x}":                  `cache.placement: unknown value "x"`,
		"workload.shot_noise: {arrivals: 5}":                 "workload.shot_noise.lifetime: is missing",
		"workload.reshuffle: {top: 5}":                       "give either every",
		"workload.reshuffle: {every: 1us}":                   "makes 2e+08 rankings",
		"workload.reshuffle.at: [9s, 8s]":                    "workload.reshuffle.at.1: must be later",
		"workload.reshuffle: {at: 1s, top: 1001}":            "there are 2000 in all",
		"workload.shot_noise: {arrivals: 1e6, lifetime: 1s}": "2.1e+08 objects",

		"strategies:\n- lce\n- cdpbc":                               `x.yaml:3: unknown strategy "cdpbc"; did you mean "cdbpc"?`,
		"strategies:\n- name: lce\n  perod: 1s":                     `x.yaml:3: strategy lce: unknown parameter "perod"; did you mean "period"?`,
		"strategies: [cdpbc]\nsweep: {cdbpc.period: 1s}":            `x.yaml:1: unknown strategy "cdpbc"`,
		"seeds: 1\n# \u0081":                                        "x.yaml:2: control characters are not allowed; save the file as UTF-8",
		"strategies: [lce, lce]":                                    "listed twice",
		"strategies: [{lce: {period: 1s}}]":                         "a name, or a map with one",
		"sweep:\n  cache.sise: [1]":                                 `x.yaml:2: cache: unknown key "sise"`,
		"sweep:\n  cahce.size: [1]":                                 `x.yaml:2: unknown key "cahce.size"; did you mean "cache.size"?`,
		"sweep:\n  lce.period:\n  - 1s\n  - 0s":                     "x.yaml:4: strategy lce: parameter period: 0s is below the minimum",
		"sweep: {cdbpc.period: [1s]}":                               "cdbpc is not among the strategies",
		"sweep: {seeds: [1, 2]}":                                    "cannot be swept",
		"sweep: {cache.size: []}":                                   "has no values",
		"sweep: {workload.mix.2.zipf: [1]}":                         "no item 2 in a list of 0",
		"sweep: {cache: {size: [1]}, cache.size: 2}":                "swept twice",
		"sweep: {workload.zipf: {from: 1, to: 2}}":                  "workload.zipf: must be one value",
		"topology: {generator: mobile-cdn, costs: {internet: 0.1}}": "cannot be below",
	} {
		checkRefused(t, "x.yaml", text, Overrides{}, want)
	}
	checkRefused(t, "x.json", "{\n\"cache\": {\n\"sise\": 1}}", Overrides{}, `x.json:3: cache: unknown key "sise"`)
	checkRefused(t, "x.json", "{\n\"seeds\": 1,\n}", Overrides{}, "x.json:3: invalid character")
	checkRefused(t, "x.toml", "[[strategies]]\nname='lce'\n[[strategies]]\nname='betw'\nw=2", Overrides{}, "x.toml:5: strategy betw: parameter W")
	checkRefused(t, "x.toml", "[cache]\nsize = 1MB", Overrides{}, "x.toml:2: ")
	for set, want := range map[string]string{
		"cache.size":      "write key=value",
		"cache.size=":     "the value is missing",
		"cache.size=lots": `--set cache.size=lots: cache.size: "lots" is not a size`,
		"cache.sise=1":    `--set cache.sise=1: cache: unknown key "sise"`,
		"zipf=1":          "there is a key workload.zipf",
	} {
		checkRefused(t, "x.yaml", "seeds: 1", Overrides{Set: []string{set}}, want)
	}
}

func TestAbsurdInputIsRefused(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 15; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9))
	}
	thousand := "[" + strings.Repeat("1, ", 1000) + "]"
	for text, want := range map[string]string{
		bomb:                            "with aliases expanded",
		"a: &a [*a]":                    "nested more than",
		"topology: {nodes: 1000000000}": "above the limit, 1000000",
		"topology: {nodes: 1000000, degree: 100}":   "links; the limit",
		"topology: {generator: tree, depth: 5000}":  "nodes; the limit",
		"topology: {link: {rate: 0}}":               "below the minimum",
		"topology: {link: {loss: .nan}}":            "not a finite number",
		"workload: {zipf: NaN}":                     "not a finite number",
		"workload: {rate: .inf}":                    "not a finite number",
		"workload: {rate: 0}":                       "makes no requests",
		"workload: {rate: -1}":                      "below the minimum",
		"workload: {rate: 1e9, duration: 1000d}":    "requests at a rate",
		"workload: {rate: 1e-300, requests: 5}":     "would take",
		"workload: {sample: 1ns}":                   "points in the time series",
		"workload: {mix: [{share: 0}]}":             "share above 0",
		"workload: {chunks: 1000000}":               "objects and chunks",
		"catalog: {objects: 1e12}":                  "above the limit",
		"catalog: {size: 0}":                        "below the minimum",
		"catalog: {payload: 9000}":                  "above the limit, 8000",
		"seeds: 1e9":                                "above the limit",
		"seeds: 1e5\nsweep.workload.q: " + thousand: "runs; the limit",
		"sweep: {workload.q: &t " + thousand + ", workload.rate: *t, cache.size: *t}": "1e+09 points",
	} {
		checkRefused(t, "x.yaml", text, Overrides{}, want)
	}
	var flood strings.Builder
	for i := range 2000 {
		fmt.Fprintf(&flood, "k%d: 1\n", i)
	}
	checkRefused(t, "x.yaml", flood.String(), Overrides{}, "more than 1000 keys")
	for _, name := range []string{"x.yaml", "x.json"} {
		checkRefused(t, name, strings.Repeat("[", 500_000), Overrides{}, "depth")
	}
	checkRefused(t, "x.toml", "a = "+strings.Repeat("[", 500_000), Overrides{}, "nested more than")
	checkRefused(t, "x.toml", strings.Repeat("a.", 100_000)+"a = 1", Overrides{}, "nested more than")
	checkRefused(t, "x.yaml", strings.Repeat("#", 2<<20), Overrides{}, "bytes at most")
}

// FuzzParse checks that any text is either refused as bad input, or gives runs
// that can be stored and repeated.
func FuzzParse(f *testing.F) {
	formats := []string{"all.yaml", "all.toml", "all.json"}
	for i, name := range formats {
		content, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(uint8(i), content)
	}
	f.Add(uint8(0), []byte("workload: {trace: a.csv, columns: {node: 2}}\ncache: &a {size: 1%}\ncatalog: {<<: *a, size: 1}"))
	f.Fuzz(func(t *testing.T, format uint8, content []byte) {
		e, err := Parse(formats[int(format)%len(formats)], content, Overrides{})
		if err == nil {
			checkRepeatable(t, e.Runs()[0])
		} else if !fault.IsInput(err) {
			t.Errorf("not an input error: %v", err)
		}
	})
}
