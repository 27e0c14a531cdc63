// Package experiment reads an experiment file, lays the environment and the
// flags over it, and lists the runs that it asks for.
package experiment

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"decider/decisions"
	"decider/internal/fault"
	"decider/internal/input/textfile"
)

// fileVersion is the latest version of the file format.
const fileVersion = 1

// experimentKeys are the keys that say which runs there are, and are no run's settings.
var experimentKeys = []string{"version", "engine", "seeds", "strategies", "sweep", "figures"}

// Overrides is what the command line changes.
type Overrides struct {
	Engine string
	// Strategies replaces the file's. An entry of the file that it names, by name
	// or label, keeps its parameters.
	Strategies []string
	Seeds      int
	// Set holds key=value pairs, with values in YAML. Setting a swept key removes
	// that axis. Relative paths start from the working directory.
	Set       []string
	NoSweep   bool
	IgnoreEnv bool
}

// Experiment is a checked set of runs.
type Experiment struct {
	Figures Figures

	// Warnings are about the file itself.
	Warnings []string

	engine string
	seeds  []uint64
	points []point
}

type point struct {
	swept, settings map[string]any
	strategies      []Strategy
}

// Runs lists the runs by sweep point, then seed, then strategy. They share
// their maps, which must not be changed.
func (e *Experiment) Runs() []Run {
	runs := make([]Run, 0, len(e.points)*len(e.seeds)*len(e.points[0].strategies))
	for _, p := range e.points {
		for _, seed := range e.seeds {
			for _, s := range p.strategies {
				runs = append(runs, Run{Engine: e.engine, Strategy: s, Seed: seed, Swept: p.swept, Settings: p.settings})
			}
		}
	}
	return runs
}

// Load reads an experiment file, or the built-in comparison if path is empty.
func Load(path string, o Overrides) (*Experiment, error) {
	if path != "" {
		content, notes, err := textfile.ReadNoted(path, maxFileBytes)
		if err != nil {
			return nil, err
		}
		e, err := Parse(path, content, o)
		if err != nil {
			return nil, err
		}
		for _, note := range notes {
			e.Warnings = append(e.Warnings, path+": "+note)
		}
		return e, nil
	}
	doc, err := builtinDocument()
	if err != nil {
		return nil, err
	}
	return build(doc, o)
}

// Parse is Load for a file that is already in memory, as UTF-8. name gives the
// format, and the folder that paths are relative to.
func Parse(name string, content []byte, o Overrides) (*Experiment, error) {
	doc, err := readDocument(name, content)
	if err != nil {
		return nil, err
	}
	return build(doc, o)
}

func build(doc *document, o Overrides) (*Experiment, error) {
	dir, err := filepath.Abs(filepath.Dir(doc.name))
	if err != nil {
		return nil, err
	}
	if err := checkVersion(doc); err != nil {
		return nil, err
	}
	l, err := fileLayer(doc, dir)
	if err != nil {
		return nil, err
	}
	if l, err = l.override(o); err != nil {
		return nil, err
	}
	root := openRoot(l.tree)
	e := &Experiment{engine: root.choice("engine", "go", "ns3", "ndnsim"), seeds: readSeeds(root)}
	if l.tree["scenario"] != nil {
		e.engine = scenarioEngine(root, e.engine)
	}
	if root.err != nil {
		return nil, l.locate(root.err)
	}
	listed, err := l.entries()
	if err != nil {
		return nil, err
	}
	chosen := choose(listed, o.Strategies)
	for _, e := range chosen {
		if _, err := decisions.Lookup(e.name); err != nil {
			return nil, fault.Inputf("%s: %w", e.from, err)
		}
	}
	known := slices.Concat(listed, chosen)
	if e.Figures, err = l.figures(known, dir); err != nil {
		return nil, err
	}
	e.Figures.Partial = slices.ContainsFunc(listed, func(wanted entry) bool {
		return !slices.ContainsFunc(chosen, func(run entry) bool { return run.label == wanted.label })
	})
	if err := checkStrategyKeys(known, l.params); err != nil {
		return nil, err
	}
	var sweeps []sweep
	if !o.NoSweep {
		if sweeps, err = l.sweeps(dir); err != nil {
			return nil, err
		}
	}
	sweeps = without(sweeps, func(key string) bool {
		leftOut := isStrategyKey(key) && concerns(listed, key) && !concerns(chosen, key)
		return leftOut || l.pins(key, chosen)
	})
	if err := l.checkCounts(countPoints(sweeps), len(e.seeds), len(chosen)); err != nil {
		return nil, err
	}
	for _, settings := range expand(sweeps) {
		p, err := l.point(settings, chosen, known)
		if err != nil {
			return nil, err
		}
		if (p.settings["scenario"] != nil) != (l.tree["scenario"] != nil) {
			return nil, fault.Inputf("%s: a sweep over a scenario needs a scenario section too", l.at("sweep"))
		}
		e.points = append(e.points, p)
	}
	return e, nil
}

// checkVersion comes before all else, since a later version may have other keys.
func checkVersion(doc *document) error {
	if doc.tree["version"] == nil {
		return nil
	}
	text, _ := textOf(doc.tree["version"])
	switch v, err := parseWhole(text); {
	case err != nil || v < 1:
		return fault.Inputf("%s: version must be %d", doc.at("version"), fileVersion)
	case v > fileVersion:
		return fault.Inputf("%s: the file has version %s, and this decider reads up to version %d; install a later decider", doc.at("version"), text, fileVersion)
	}
	return nil
}

// override lays the environment, and then the flags, over the file.
func (l layers) override(o Overrides) (layers, error) {
	dir, err := os.Getwd()
	if err != nil {
		return l, err
	}
	flags, err := flagSettings(o.Set, dir)
	if err != nil {
		return l, err
	}
	if o.Engine != "" {
		flags = append(flags, setting{key: "engine", value: o.Engine, from: "--engine"})
	}
	if o.Seeds != 0 {
		flags = append(flags, setting{key: "seeds", value: o.Seeds, from: "--seeds"})
	}
	if !o.IgnoreEnv {
		if l, err = l.layEnv(envKeys(), dir); err != nil {
			return l, err
		}
		// A wrong list is reported later, unless a flag replaces it.
		listed, _ := l.entries()
		if l, err = l.layEnv(paramKeys(choose(listed, o.Strategies)), dir); err != nil {
			return l, err
		}
	}
	return l.lay(flags)
}

func (l layers) layEnv(keys []string, dir string) (layers, error) {
	settings, err := envSettings(keys, dir)
	if err != nil {
		return l, err
	}
	return l.lay(settings)
}

// pins reports whether a flag or a variable fixes a swept key.
func (l layers) pins(key string, entries []entry) bool {
	return slices.ContainsFunc(l.over, func(s setting) bool {
		if !isStrategyKey(key) || !isStrategyKey(s.key) {
			return within(key, s.key) || rivals[s.key] == key
		}
		// One may use the name, and the other the label.
		swept, sweptParam := splitStrategyKey(key)
		set, setParam := splitStrategyKey(s.key)
		return key == s.key || sweptParam == setParam && slices.ContainsFunc(entries, func(e entry) bool { return e.answersTo(swept) && e.answersTo(set) })
	})
}

// readSeeds reads a count, or a list of seeds.
func readSeeds(root *section) []uint64 {
	var seeds []uint64
	list, isList := root.given["seeds"].([]any)
	if !isList {
		for i := range root.integer("seeds", 1, 1, maxSeeds) {
			seeds = append(seeds, uint64(i+1))
		}
		return seeds
	}
	seen := map[uint64]bool{}
	for i, value := range list {
		name := strconv.Itoa(i)
		item := root.open("seeds", map[string]any{name: value}, []string{name})
		item.require(name)
		seed := uint64(item.integer(name, 0, 0, maxExact))
		if seen[seed] {
			item.failf(name, "seed %d is listed twice", seed)
		}
		seen[seed] = true
		seeds = append(seeds, seed)
	}
	if len(seeds) == 0 {
		root.failf("seeds", "lists no seed")
	}
	return seeds
}

func (l layers) checkCounts(points float64, seeds, strategies int) error {
	// Each point is resolved whole, so long lists count for every point.
	const maxResolved = 10_000_000
	values := 0
	for key, value := range l.tree {
		if key != "sweep" && key != "seeds" {
			mapScalars(value, func(any) any { values++; return nil })
		}
	}
	switch runs := points * float64(seeds) * float64(strategies); {
	case points > maxPoints:
		return fault.Inputf("%s: the sweep has %.6g points; the limit is %d", l.at("sweep"), points, maxPoints)
	case runs > maxRuns:
		return fault.Inputf("%s: %.0f sweep points, %d seeds and %d strategies make %.0f runs; the limit is %d",
			l.doc.name, points, seeds, strategies, runs, maxRuns)
	case points*float64(values) > maxResolved:
		return fault.Inputf("%s: %.0f sweep points of %d values each are too many; the limit is %d in all", l.at("sweep"), points, values, maxResolved)
	}
	return nil
}

func (l layers) point(swept []setting, chosen, known []entry) (point, error) {
	// A flag that sets a part of a swept value still wins.
	parts := slices.DeleteFunc(slices.Clone(l.over), func(s setting) bool {
		return !slices.ContainsFunc(swept, func(whole setting) bool { return within(s.key, whole.key) })
	})
	l, err := l.lay(slices.Concat(swept, parts))
	if err != nil {
		return point{}, err
	}
	if err := checkStrategyKeys(known, l.params); err != nil {
		return point{}, err
	}
	tree := maps.Clone(l.tree)
	for _, key := range experimentKeys {
		delete(tree, key)
	}
	if l.doc.builtin {
		tree = l.refit(tree)
	}
	var settings map[string]any
	eviction := defaultEviction
	if tree["scenario"] != nil {
		eviction = OwnEviction
		settings, err = l.scenarioSettings(tree)
	} else {
		_, settings, err = resolve(tree)
	}
	if err != nil {
		return point{}, l.locate(err)
	}
	strategies, err := l.resolveStrategies(chosen, eviction)
	return point{sweptValues(swept), settings, strategies}, err
}
