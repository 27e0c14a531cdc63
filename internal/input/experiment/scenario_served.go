package experiment

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/google/shlex"

	"decider/internal/fault"
)

// Served is what `decider serve` is told of its scenarios.
type Served struct {
	Strategies []string
	// Set holds key=value pairs for STRATEGY.param, POLICY.param, cache.eviction and
	// the keys that describe a scenario.
	Set []string
}

var servedKeys = []string{
	"cache.eviction", "scenario.tiers", "scenario.video", "scenario.neighbour_timeout", "scenario.smallest_cache",
	"workload.warmup", "measure",
}

// Runs returns a run for each strategy, without a seed.
func (s Served) Runs() ([]Run, error) { return s.runs(nil) }

// RunFor returns the run that a scenario asks for in its environment. The server's
// own settings hold where they concern it.
func (s Served) RunFor(strategy, set string) (Run, error) {
	words, err := shlex.Split(set)
	if err != nil {
		return Run{}, fault.Inputf("DECIDER_SET: %w", err)
	}
	own, err := flagSettings(words, "")
	if err != nil {
		return Run{}, fmt.Errorf("DECIDER_SET: %w", err)
	}
	for i := range own {
		own[i].from = "DECIDER_SET " + words[i]
	}
	strategy = strings.ToLower(strings.TrimSpace(strategy))
	if strategy != "" {
		others := slices.DeleteFunc(choose(nil, s.Strategies), func(e entry) bool { return e.answersTo(strategy) })
		s.Strategies, s.Set = []string{strategy}, slices.DeleteFunc(slices.Clone(s.Set), func(pair string) bool {
			key, _, _ := strings.Cut(pair, "=")
			return isStrategyKey(key) && concerns(others, strings.TrimSpace(key))
		})
	}
	runs, err := s.runs(own)
	if err != nil {
		return Run{}, err
	}
	for _, file := range runs[0].Strategy.Files {
		if !filepath.IsAbs(file) {
			return Run{}, fault.Inputf("DECIDER_SET: %s must be an absolute path, since the server runs in another folder", file)
		}
	}
	return runs[0], nil
}

func (s Served) runs(more []setting) ([]Run, error) {
	dir, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	settings, err := flagSettings(s.Set, dir)
	if err != nil {
		return nil, err
	}
	l, err := layers{doc: &document{name: "the defaults"}}.lay(append(settings, more...))
	if err != nil {
		return nil, err
	}
	for _, s := range l.over {
		if !isStrategyKey(s.key) && !slices.ContainsFunc(servedKeys, func(key string) bool { return within(s.key, key) }) {
			return nil, fault.Inputf("%s: only %s and STRATEGY.parameter can be set here; the scenario decides the rest", s.from, strings.Join(servedKeys, ", "))
		}
	}
	root := openRoot(map[string]any{"scenario": l.tree["scenario"], "workload": l.tree["workload"], "measure": l.tree["measure"]})
	readScenario(root.section("scenario"), 0)
	readScenarioMeasure(root)
	root.finish()
	if root.err != nil {
		return nil, l.locate(root.err)
	}
	entries := choose(nil, s.Strategies)
	if err := checkStrategyKeys(entries, l.params); err != nil {
		return nil, err
	}
	strategies, err := l.resolveStrategies(entries, OwnEviction)
	var runs []Run
	for _, strategy := range strategies {
		runs = append(runs, Run{Engine: ScenarioEngine, Strategy: strategy, Swept: map[string]any{}, Settings: maps.Clone(root.resolved)})
	}
	return runs, err
}
