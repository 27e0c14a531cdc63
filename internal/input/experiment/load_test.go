package experiment

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/decisions"
)

type fake struct {
	Period time.Duration `param:"period" min:"1ms"`
	Weight float64       `param:"W" max:"1"`
}

func (*fake) Admit(*decisions.Node, *decisions.Data) bool { return true }

func init() {
	for _, name := range []string{"lce", "betw", "cdbpc"} {
		decisions.Register(decisions.Spec{Name: name, New: func() decisions.Strategy { return &fake{Period: time.Second} }})
	}
	for _, name := range []string{"lru", "fifo"} {
		decisions.RegisterPolicy(decisions.PolicySpec{Name: name})
	}
}

func runsOf(t *testing.T, text string, o Overrides) []Run {
	t.Helper()
	e, err := Parse("/data/x.yaml", []byte(text), o)
	if err != nil {
		t.Fatal(err)
	}
	return e.Runs()
}

func configOf(t *testing.T, r Run) *Config {
	t.Helper()
	c, err := r.Config()
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func summary(runs []Run) string {
	var lines []string
	for _, r := range runs {
		lines = append(lines, fmt.Sprintf("%s/%d/%v%v", r.Strategy.Label, r.Seed, r.Strategy.Params["period"], strings.TrimPrefix(fmt.Sprint(r.Swept), "map")))
	}
	return strings.Join(lines, " ")
}

func TestWhichRunsAreMade(t *testing.T) {
	const swept = "strategies: [lce, {name: cdbpc, label: Fast, period: 5ms}]\nsweep: [{Fast.period: [1ms, 2ms]}, {cache.size: [1MB]}]"
	for _, c := range []struct {
		text string
		o    Overrides
		want string
	}{
		{"seeds: 2\nstrategies: [lce, BETW]", Overrides{}, "lce/1/1s[] betw/1/1s[] lce/2/1s[] betw/2/1s[]"},
		{"seeds: [7, 3]", Overrides{}, "lce/7/1s[] lce/3/1s[]"},
		{"seeds: [7, 3]", Overrides{Seeds: 1}, "lce/1/1s[]"},
		{"sweep: {workload.zipf: [0.5, 1.0], cache.size: [1MB, 2MB]}", Overrides{},
			"lce/1/1s[cache.size:1MB workload.zipf:0.5] lce/1/1s[cache.size:2MB workload.zipf:0.5] " +
				"lce/1/1s[cache.size:1MB workload.zipf:1] lce/1/1s[cache.size:2MB workload.zipf:1]"},
		{"sweep: [{}, {workload: {q: [1,2]}}, {workload.q: 2}]", Overrides{}, "lce/1/1s[] lce/1/1s[workload.q:1] lce/1/1s[workload.q:2]"},
		{swept, Overrides{Strategies: []string{"cdbpc"}}, "Fast/1/1ms[fast.period:1ms] Fast/1/2ms[fast.period:2ms] Fast/1/5ms[cache.size:1MB]"},
		{swept, Overrides{Strategies: []string{"betw", "lce", "lce"}}, "betw/1/1s[cache.size:1MB] lce/1/1s[cache.size:1MB]"},
		{swept, Overrides{Strategies: []string{"fast"}, NoSweep: true}, "Fast/1/5ms[]"},
		{swept, Overrides{Set: []string{"cdbpc.period=9ms", "cache={size: 3MB}"}}, "lce/1/1s[] Fast/1/9ms[]"},
		{swept, Overrides{Set: []string{"strategies.0.period=3s", "sweep=null"}}, "lce/1/3s[] Fast/1/5ms[]"},
		{"strategies: [{name: lce, w: 0.5}, {name: lce, w: 1}]", Overrides{Set: []string{"lce w=0.5.period=2s"}}, "lce w=0.5/1/2s[] lce w=1/1/1s[]"},
		{"seeds: 1", Overrides{Set: []string{"sweep={workload.q: [1, 2]}"}}, "lce/1/1s[workload.q:1] lce/1/1s[workload.q:2]"},
	} {
		if got := summary(runsOf(t, c.text, c.o)); got != c.want {
			t.Errorf("%s with %+v:\n got %s\nwant %s", c.text, c.o, got, c.want)
		}
	}
}

func TestFlagsOverEnvironmentOverFile(t *testing.T) {
	const text = "engine: go\nworkload: {rate: 1, zipf: 0.1, q: 1}\nsweep: {workload.zipf: [1, 2]}"
	t.Setenv("DECIDER_ENGINE", "ns3")
	t.Setenv("DECIDER_WORKLOAD_RATE", "2")
	t.Setenv("DECIDER_WORKLOAD_ZIPF", "0.2")
	t.Setenv("DECIDER_STRATEGIES", "cdbpc,lce")
	t.Setenv("DECIDER_CDBPC_PERIOD", "7ms")
	t.Setenv("DECIDER_NDNSIM", "/opt/ndnSIM")
	runs := runsOf(t, text, Overrides{Set: []string{"workload.rate=3"}})
	w := configOf(t, runs[0]).Workload
	if got := fmt.Sprintln(runs[0].Engine, w.Rate, w.Classes[0].Zipf, w.Classes[0].Q, summary(runs)); got != "ns3 3 0.2 1 cdbpc/1/7ms[] lce/1/1s[]\n" {
		t.Error(got)
	}
	if r := runsOf(t, text, Overrides{Engine: "ndnsim"})[0]; r.Engine != "ndnsim" {
		t.Errorf("engine %s", r.Engine)
	}
	if r := runsOf(t, text, Overrides{IgnoreEnv: true})[0]; r.Engine != "go" || configOf(t, r).Workload.Rate != 1 {
		t.Errorf("the environment reached %+v", r)
	}
}

func TestColumnsAreAlsoAGridsWidth(t *testing.T) {
	const grid = "topology: {generator: grid, columns: 3}"
	if c := configOf(t, runsOf(t, grid, Overrides{Set: []string{"topology.file=t.gml"}})[0]); !slices.Equal(c.Unused, []string{"topology.columns"}) {
		t.Errorf("beside a file, these are unused: %q", c.Unused)
	}
	t.Setenv("DECIDER_TOPOLOGY_COLUMNS", "2")
	if got := configOf(t, runsOf(t, grid, Overrides{})[0]).Topology.Generator.Columns; got != 2 {
		t.Errorf("the variable gives %d columns", got)
	}
}

func TestOverrideReplacesItsRival(t *testing.T) {
	r := runsOf(t, "topology: {generator: tree, depth: 2}\nworkload: {duration: 5s}",
		Overrides{Set: []string{"workload.requests=1e6", "topology.file=a #1.gml"}})[0]
	c := configOf(t, r)
	wd, _ := os.Getwd()
	if c.Workload.Duration != 0 || c.Workload.Requests != 1e6 || c.Topology.File != filepath.Join(wd, "a #1.gml") ||
		!slices.Equal(c.Unused, []string{"topology.depth"}) {
		t.Errorf("%+v", c)
	}
}

func TestFlagWinsInsideASweptValue(t *testing.T) {
	r := runsOf(t, "sweep: {catalog.size: [{min: 1, max: 5}]}", Overrides{Set: []string{"catalog.size.max=9"}})[0]
	if size := configOf(t, r).Workload.Classes[0].Size; size.Min != 1 || size.Max != 9 {
		t.Errorf("%+v", size)
	}
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	r := runsOf(t, "topology.file: ../t.gml\nsweep: {workload.trace: [logs/a.csv]}", Overrides{})[0]
	if got := r.Inputs(); !slices.Equal(got, []string{"/t.gml", "/data/logs/a.csv"}) || r.Swept["workload.trace"] != "logs/a.csv" {
		t.Errorf("inputs %v, swept %v", got, r.Swept)
	}
}

func TestNodeNamesStayAsWritten(t *testing.T) {
	r := runsOf(t, "topology: {producers: [007, 1.10, no, True, 0x1F, R1, 2024-01-01]}", Overrides{Set: []string{"topology.consumers=*x"}})[0]
	topology := configOf(t, r).Topology
	if got := fmt.Sprint(topology.Producers.Names, topology.Consumers.Names); got != "[007 1.10 no True 0x1F R1 2024-01-01] [*x]" {
		t.Error(got)
	}
}

func TestMixInheritsAndIsAddressable(t *testing.T) {
	r := runsOf(t, `
catalog: {size: 10kB}
workload:
  zipf: 0.7
  q: 3
  mix:
    - {share: 3, chunks: 5, objects: 20, q: 0}
    - {zipf: 1, q: 0}`, Overrides{Set: []string{"workload.mix.1.zipf=1.4"}})[0]
	c := configOf(t, r)
	want := []Class{
		{Video: true, Share: 0.75, Objects: 20, Zipf: 0.7, Size: constantSize(1e4), Chunks: 5, Correlation: 0.9},
		{Share: 0.25, Objects: 2000, Zipf: 1.4, Size: constantSize(1e4), Chunks: 1},
	}
	if !slices.Equal(c.Workload.Classes, want) || !slices.Equal(c.Unused, []string{"workload.q"}) {
		t.Errorf("classes %+v, unused %v", c.Workload.Classes, c.Unused)
	}
}

func TestFormatsAgree(t *testing.T) {
	var want []Run
	for _, name := range []string{"all.yaml", "all.toml", "all.json"} {
		path := filepath.Join("testdata", name)
		e, err := Load(path, Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		if want == nil {
			want = e.Runs()
		}
		content, _ := os.ReadFile(path)
		unnamed, err := Parse(path+".txt", content, Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		if len(want) != 16 || !reflect.DeepEqual(e.Runs(), want) || !reflect.DeepEqual(unnamed.Runs(), want) {
			t.Errorf("%s gives other runs:\n%s\n%s", name, e.Runs()[0].File(), want[0].File())
		}
	}
}

func TestFileAsWindowsSavesIt(t *testing.T) {
	content := []byte{0xff, 0xfe}
	for _, b := range []byte("Seeds: 2\r\n\r\nCache:\r\n  Size: 5 mb\r\n") {
		content = append(content, b, 0)
	}
	path := filepath.Join(t.TempDir(), "X.YAML")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	e, err := Load(path, Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	if runs := e.Runs(); len(runs) != 2 || configOf(t, runs[0]).Cache.Size.Bytes != 5e6 {
		t.Errorf("%+v", runs)
	}
}

func TestTextPastedFromAWebPage(t *testing.T) {
	r := runsOf(t, "```yaml\ncache:\n\u00a0\u00a0size:\u00a010\u00a0objects\nworkload.streams: {rate: 1Mbps, subscribers: '3'}\n```\n", Overrides{})[0]
	if c := configOf(t, r); c.Cache.Size.Objects != 10 || c.Workload.Streams.Subscribers.Count != 3 {
		t.Errorf("%+v, %+v", c.Cache, c.Workload.Streams)
	}
}

// checkRepeatable checks that a run comes back the same from JSON and from its file.
func checkRepeatable(t *testing.T, r Run) {
	t.Helper()
	encoded, err := json.Marshal(r)
	if err != nil {
		t.Fatal(err)
	}
	var decoded Run
	if err := json.Unmarshal(encoded, &decoded); err != nil {
		t.Fatal(err)
	}
	again := runsOf(t, string(decoded.File()), Overrides{})
	r.Swept = map[string]any{}
	if !reflect.DeepEqual(again, []Run{r}) || !reflect.DeepEqual(configOf(t, decoded), configOf(t, r)) {
		t.Errorf("%s\ncame back as\n%s", r.File(), again[0].File())
	}
}

func TestRunsCanBeRepeated(t *testing.T) {
	for _, path := range []string{"", "testdata/all.yaml"} {
		e, err := Load(path, Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range e.Runs() {
			checkRepeatable(t, r)
		}
	}
	checkRepeatable(t, runsOf(t, `
topology: {file: t.gml, producers: [007]}
workload: {trace: a.csv, zipf: 1, time_unit: ms, columns: {object: 3}}`, Overrides{})[0])
}

func TestBuiltInComparisonUsesWhatIsRegistered(t *testing.T) {
	e, err := Load("", Overrides{})
	if err != nil {
		t.Fatal(err)
	}
	runs := e.Runs()
	if g := configOf(t, runs[0]).Topology.Generator; len(runs) != 15 || g.Model != "locality" || g.Nodes != 50 {
		t.Errorf("%s on %+v", summary(runs), g)
	}
}

func TestTheBuiltInChoicesGiveWayToChangesThatTheyDoNotFit(t *testing.T) {
	for set, want := range map[string]string{
		"seeds=1":                       "[] 2, 20 objects, 10m0s after 5m0s",
		"topology.generator=waxman":     "[] 2, 20 objects, 10m0s after 5m0s",
		"topology.generator=mobile-cdn": "[origin] 0, 20 objects, 10m0s after 5m0s",
		"topology.generator=path":       "[r0] 0, 20 objects, 10m0s after 5m0s",
		"topology.file=t.gml":           "[] 0, 100 objects, 10m0s after 5m0s",
		"workload.duration=10s":         "[] 2, 20 objects, 10s after 5s",
		"workload.requests=100":         "[] 2, 20 objects, 0s after 0s or 50",
		"workload.warmup=0":             "[] 2, 20 objects, 10m0s after 0s",
		"workload.trace=a.csv":          "[] 2, 20 objects, 0s after 0s",

		"topology={generator: tree, producers: {count: 3}}": "[] 3, 20 objects, 10m0s after 5m0s",
		"sweep={topology.generator: [mobile-cdn]}":          "[origin] 0, 20 objects, 10m0s after 5m0s",
	} {
		e, err := Load("", Overrides{Set: []string{set}, IgnoreEnv: true})
		if err != nil {
			t.Fatalf("%s: %v", set, err)
		}
		c := configOf(t, e.Runs()[0])
		got := fmt.Sprintf("%v %d, %v, %v after %v", c.Topology.Producers.Names, c.Topology.Producers.Count, c.Cache.Size, c.Workload.Duration, c.Workload.Warmup)
		if n := c.Workload.WarmupRequests; n > 0 {
			got += fmt.Sprint(" or ", n)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", set, got, want)
		}
	}
}
