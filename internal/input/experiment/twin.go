package experiment

import (
	"maps"
	"os"
	"path/filepath"
)

// TwinEngine is the engine on which a scenario runs as its twin.
const TwinEngine = "go"

// twinFiles are those of a twin's folder that a run reads.
var twinFiles = []string{"twin.json", "events.csv", "names.csv"}

// OnTwin reports whether the run is on a twin: one that it names, or one of its program's.
func (r Run) OnTwin() bool { return r.IsScenario() && r.Engine == TwinEngine }

// StoreSize returns the size that a run on a twin gives to the scenario's caches, if any.
func (r Run) StoreSize() (size Capacity, given bool, err error) {
	root := openRoot(map[string]any{"cache": r.Settings["cache"]})
	if cache := root.section("cache"); cache.has("size") {
		size, given = cache.capacity("size", 100), true
	}
	return size, given, root.err
}

// Recording returns the run of a study's program in which this run's twin is recorded.
// All runs with one seed and one command share it.
func (r Run) Recording() (Run, error) {
	runs, err := Served{Strategies: []string{"lce"}}.Runs()
	if err != nil {
		return Run{}, err
	}
	given, _ := r.Settings["scenario"].(map[string]any)
	program := map[string]any{}
	for _, key := range []string{"command", "vars", "dir", "files"} {
		if value, ok := given[key]; ok {
			program[key] = value
		}
	}
	recording := runs[0]
	recording.Seed, recording.Settings = r.Seed, map[string]any{"scenario": program}
	return recording, nil
}

// scenarioEngine returns the engine of an experiment that has a scenario section.
func scenarioEngine(root *section, chosen string) string {
	given, _ := root.given["scenario"].(map[string]any)
	switch {
	case given["twin"] != nil && chosen != TwinEngine:
		root.failf("engine", "a twin runs on %s; to run its scenario on ndnSIM, use `decider serve` or `decider twin`", TwinEngine)
	case given["twin"] == nil && !root.has("engine"):
		return ScenarioEngine
	case chosen != TwinEngine && chosen != ScenarioEngine:
		root.failf("engine", "a scenario of your own runs on %s, or as a twin on %s, and not on %s", ScenarioEngine, TwinEngine, chosen)
	}
	return chosen
}

// readStoreSize reads cache.size, which only a twin can honour.
func (l layers) readStoreSize(cache *section) {
	if !cache.has("size") {
		return
	}
	root := openRoot(maps.Clone(l.tree))
	if scenarioEngine(root, root.choice("engine", "go", "ns3", "ndnsim")) != TwinEngine {
		cache.failf("size", "has no effect beside scenario, whose program sizes its stores; pass it to the program through scenario.vars, or add --engine go to resize them in a twin")
		return
	}
	cache.capacity("size", 100)
}

// checkTwin refuses the keys of a program beside scenario.twin, and a folder that holds no twin.
func checkTwin(s *section, dir string) error {
	for _, key := range []string{"command", "vars", "dir", "files"} {
		if s.has(key) {
			return keyErrorf("scenario."+key, "has no effect beside scenario.twin, which is recorded already")
		}
	}
	for _, name := range twinFiles {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			return keyErrorf("scenario.twin", "%s holds no whole twin: %w", dir, err)
		}
	}
	return nil
}
