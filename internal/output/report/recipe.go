package report

import (
	"crypto/sha256"
	"maps"
	"reflect"
	"slices"
	"strings"

	"decider/internal/input/experiment"
	"decider/internal/output/results"
)

// recipe is how to get the same results again.
type recipe struct{ How, Text string }

func (s *study) recipe() recipe {
	first := s.records[0].Run
	if first.Settings["topology"] == nil && first.Settings["scenario"] == nil {
		return recipe{
			"These results come from a scenario of your own, run under “decider serve”. Its command, and the first run's strategy:",
			strings.TrimSpace(text(first.Settings["command"]) + "\n" + text(first.Strategy)),
		}
	}
	if file := s.experimentFile(); s.repeatedBy(file) {
		return recipe{"Save this as a YAML file and give it to “decider run”. Every default is written out.", string(file)}
	}
	return recipe{
		"Save this as a YAML file and give it to “decider run” to repeat the first run. The settings of each other run are in its file under runs/.",
		string(first.File()),
	}
}

// experimentFile works back from the runs to a file that asks for all of them.
func (s *study) experimentFile() []byte {
	run := s.records[0].Run
	settings := maps.Clone(run.Settings)
	// In a union of sweeps, the other parts show the first part's keys unswept.
	unswept := func(key, label string) experiment.Run {
		for _, r := range s.records {
			if _, swept := r.Run.Swept[key]; !swept && r.Run.Strategy.Label == label {
				return r.Run
			}
		}
		return experiment.Run{}
	}
	for key := range run.Swept {
		settings = graft(settings, unswept(key, run.Strategy.Label).Settings, strings.Split(key, "."))
	}
	var strategies []any
	var labels []string
	var seeds []uint64
	for _, r := range s.records {
		seeds = append(seeds, r.Run.Seed)
		label := r.Run.Strategy.Label
		if slices.Contains(labels, label) {
			continue
		}
		entry := entryFor(r.Run)
		for key := range r.Run.Swept {
			if owner, param, _ := strings.Cut(key, "."); owner == label || owner == r.Run.Strategy.Name {
				entry = graft(entry, unswept(key, label).Strategy.Params, []string{param})
			}
		}
		labels, strategies = append(labels, label), append(strategies, entry)
	}
	slices.Sort(seeds)
	settings["seeds"], settings["strategies"] = slices.Compact(seeds), strategies
	if len(s.keys) > 0 {
		settings["sweep"] = s.sweeps()
	}
	run.Settings = settings
	return run.File()
}

func entryFor(run experiment.Run) map[string]any {
	entry := run.Strategy.Entry()
	if run.Strategy.Label == run.Strategy.Name {
		delete(entry, "label")
	}
	if cache, _ := run.Settings["cache"].(map[string]any); reflect.DeepEqual(cache["eviction"], entry["eviction"]) {
		delete(entry, "eviction")
	}
	return entry
}

// graft returns a copy of tree that has donor's value at path, if donor has one.
func graft(tree, donor map[string]any, path []string) map[string]any {
	value, ok := donor[path[0]]
	if !ok || tree == nil {
		return tree
	}
	if len(path) > 1 {
		branch, _ := tree[path[0]].(map[string]any)
		inner, _ := value.(map[string]any)
		value = graft(branch, inner, path[1:])
	}
	tree = maps.Clone(tree)
	tree[path[0]] = value
	return tree
}

func (s *study) sweeps() []any {
	var sweeps []any
	for _, family := range families(s.points) {
		axes := map[string]any{}
		for key := range family[0].swept {
			axes[key] = valuesOf(family, key)
		}
		sweeps = append(sweeps, axes)
	}
	return sweeps
}

// repeatedBy reports whether file asks for every one of the study's runs. It may
// not, where a default follows a swept key.
func (s *study) repeatedBy(file []byte) bool {
	e, err := experiment.Parse("report.yaml", file, experiment.Overrides{IgnoreEnv: true})
	if err != nil {
		return false
	}
	asked := map[[sha256.Size]byte]bool{}
	id := func(run experiment.Run) [sha256.Size]byte { return sha256.Sum256([]byte(text(run))) }
	for _, run := range e.Runs() {
		asked[id(run)] = true
	}
	return !slices.ContainsFunc(s.records, func(r results.Record) bool { return !asked[id(r.Run)] })
}
