package report

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

var survey = flag.Bool("survey", false, "measure how often the warning of cold caches is wrong")

// performed returns the runs of an experiment's text.
func performed(t *testing.T, text string, set ...string) (records []results.Record) {
	t.Helper()
	e, err := experiment.Parse("e.yaml", []byte(text), experiment.Overrides{Set: set, IgnoreEnv: true})
	if err != nil {
		t.Fatal(err)
	}
	engine := enginetest.Engine(t, "go", session.Options{})
	for i, run := range e.Runs() {
		records = append(records, results.Record{Run: run, Order: i, Result: *enginetest.Prepare(t, run).On(t, engine)})
	}
	return records
}

func coldWarning(t *testing.T, records []results.Record) string {
	t.Helper()
	warning, err := arrange(records).coldCaches()
	if err != nil {
		t.Fatal(err)
	}
	return warning
}

// advised returns the settings that a warning names, as --set takes them.
func advised(warning string) (set []string) {
	for _, m := range regexp.MustCompile(`(workload\.\w+)=('.*?'|\d[\d.]*s|\d+)`).FindAllStringSubmatch(warning, -1) {
		set = append(set, m[1]+"="+strings.Trim(m[2], "'"))
	}
	return set
}

func TestStoresThatNeverFillAreWarnedOf(t *testing.T) {
	const file = `
catalog: {objects: 1000000, size: 1kB}
workload: {requests: 20000}
strategies: [lcd]
sweep: {cache.size: [20000 objects, 100000 objects]}`
	got := coldWarning(t, performed(t, file))
	if !strings.Contains(got, "in 2 of 2 rows: under lcd, cache.size = 100000 objects, the stores are still filling") {
		t.Errorf("got %q", got)
	}
	// A warm-up that leaves little to measure hides nothing.
	if got := coldWarning(t, performed(t, file, "cache.size=20000 objects", "workload.warmup=19900 requests")); !strings.Contains(got, "still filling") {
		t.Errorf("got %q", got)
	}
	if got := coldWarning(t, performed(t, file, "cache.size=20000 objects", "measure.cold=true")); got != "" {
		t.Errorf("got %q", got)
	}
}

func TestTheAdvisedWarmUpDoes(t *testing.T) {
	const small = "topology: {nodes: 12}\ncatalog: {objects: 500}\n"
	for _, c := range []struct {
		file, want string
		set        []string
	}{
		{"workload: {duration: 40s}\nstrategies: [lcd]", "still filling", nil},
		{"workload: {requests: 4000}", "were filling while measured", nil},
		// Its stores fill at once, and then find the popular objects slowly.
		{"seeds: 5\nworkload: {requests: 10000}\ncache: {size: 200 objects, eviction: lfu}", "still moving", []string{"topology={generator: path, nodes: 2}", "catalog.objects=5000"}},
	} {
		warning := coldWarning(t, performed(t, small+c.file, c.set...))
		if !strings.Contains(warning, c.want) {
			t.Errorf("%s: got %q", c.file, warning)
		}
		if again := coldWarning(t, performed(t, small+c.file, append(c.set, advised(warning)...)...)); again != "" {
			t.Errorf("%s\nafter %s\ngot %s", c.file, warning, again)
		}
	}
}

func TestAChangeThatTheExperimentAsksForIsNoWarning(t *testing.T) {
	records := performed(t, "topology: {generator: path}\nworkload: {warmup: 50s}\ncache: {size: 5 objects, nodes: [r1]}\noutages: [{node: r1, at: 125s}]")
	if moved := trendOf([]course{records[0].Result.Course}, course.measuredFrom).moves(); !moved || coldWarning(t, records) != "" {
		t.Errorf("the hit ratio has moved: %v; got %q", moved, coldWarning(t, records))
	}
}

var (
	surveyedWorlds = []string{
		"topology: {nodes: 20}",
		"topology: {generator: tree}\nworkload.zipf: 1.1",
		"topology: {generator: grid, rows: 4, columns: 4}\nworkload.zipf: 0.6",
		"topology: {nodes: 20}\nworkload: {type: video, chunks: 3}",
	}
	surveyedStrategies = []string{"lce", "lcd", "betw", "probcache", "mcd", "cdbpc", "cpbsc", "ccmcm"}
)

// The warm-up makes at least 150 requests for each copy that the network can hold.
func TestSettledRunsAreSeldomWarnedOf(t *testing.T) {
	worlds, seeds := surveyedWorlds[:1], 1
	if *survey {
		worlds, seeds = surveyedWorlds, 10
	}
	rows, alarms := map[int]int{}, map[int]int{}
	for _, world := range worlds {
		for _, strategy := range surveyedStrategies {
			records := performed(t, world, "strategies="+strategy, fmt.Sprint("seeds=", seeds), "catalog.objects=500",
				"cache.size=10 objects", "workload.requests=60000", "workload.warmup=30000 requests")
			for _, size := range []int{1, 5} {
				for row := range slices.Chunk(records[:seeds/size*size], size) {
					rows[size]++
					if warning := coldWarning(t, row); warning != "" {
						alarms[size]++
						t.Logf("%q, %d seeds from %d: %s", world, size, row[0].Run.Seed, warning)
					}
				}
			}
		}
	}
	t.Logf("false alarms in %d of %d rows of one seed, and %d of %d rows of five", alarms[1], rows[1], alarms[5], rows[5])
	if 20*alarms[1] > rows[1] {
		t.Error("that is over 5 %")
	}
}

func TestColdRunsAreWarnedOf(t *testing.T) {
	if !*survey {
		t.Skip("it takes a minute; ask for it with -survey")
	}
	var rows, warned, mended int
	for _, world := range surveyedWorlds {
		for _, strategy := range surveyedStrategies {
			set := []string{"strategies=" + strategy, "seeds=2", "cache.size=50 objects", "workload.requests=3000"}
			warning := coldWarning(t, performed(t, world, set...))
			rows++
			if warning == "" {
				t.Logf("%q, %s: no warning", world, strategy)
				continue
			}
			warned++
			if again := coldWarning(t, performed(t, world, append(set, advised(warning)...)...)); again == "" {
				mended++
			} else {
				t.Logf("%q: after %q, %s", world, advised(warning), again)
			}
		}
	}
	t.Logf("%d of %d rows were warned of, and the first advice did for %d", warned, rows, mended)
	if 10*warned < 9*rows || 2*mended < warned {
		t.Error("that is too few")
	}
}

func TestInAScenarioOnlyARiseIsSuspect(t *testing.T) {
	for step, want := range map[int64]string{+20: "still moving", -20: ""} {
		r := record("lce", 1, nil, 0.5)
		r.Run.Settings = map[string]any{"command": "./mine"}
		for i := range int64(16) {
			r.Result.Course = append(r.Result.Course, metrics.Stage{Time: float64(i + 1), Requests: 1000, Hits: 500 + step*i, Measured: 1000 * min(i, 1), Fill: 1})
		}
		if got := coldWarning(t, []results.Record{r}); !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("a step of %d: got %q", step, got)
		}
	}
}
