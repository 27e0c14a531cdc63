package experiment

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"decider/internal/fault"
)

// setting is one value for one dotted key.
type setting struct {
	key   string
	value any
	from  string // for messages: "file:line", a flag or a variable
	dir   string // what a relative path starts from
}

// rivals are keys that replace each other when a later layer sets one.
var rivals = map[string]string{
	"topology.file": "topology.generator", "topology.generator": "topology.file",
	"topology.contacts": "topology.motion", "topology.motion": "topology.contacts",
	"workload.duration": "workload.requests", "workload.requests": "workload.duration",
	"workload.rate": "workload.rate_each", "workload.rate_each": "workload.rate",
	"cache.size": "cache.budget", "cache.budget": "cache.size",
	"workload.reshuffle.every": "workload.reshuffle.at", "workload.reshuffle.at": "workload.reshuffle.every",
}

func isPathKey(key string) bool {
	return slices.Contains([]string{"topology.file", "topology.contacts", "topology.motion", "workload.trace", "scenario.twin"}, key)
}

// isStrategyKey reports whether the key has the form STRATEGY.param.
func isStrategyKey(key string) bool {
	first, _, dotted := strings.Cut(key, ".")
	return dotted && !slices.Contains(sectionKeys[""], first)
}

// leaves splits a setting of a whole section into settings of its keys, so that
// the section's other keys stay as they are.
func (s setting) leaves() []setting {
	m, isMap := s.value.(map[string]any)
	if !isMap || sectionKeys[s.key] == nil {
		return []setting{s}
	}
	var leaves []setting
	for _, name := range slices.Sorted(maps.Keys(m)) {
		leaves = append(leaves, setting{join(s.key, name), m[name], s.from, s.dir}.leaves()...)
	}
	return leaves
}

// layers is the settings so far: the file's, with others laid over them. Its
// methods return changed copies.
type layers struct {
	doc    *document
	tree   map[string]any
	over   []setting // those not from the file's body, in order
	params []setting // those of the form STRATEGY.param, which are not in tree
}

func fileLayer(doc *document, dir string) (layers, error) {
	settings := setting{value: doc.tree, dir: dir}.leaves()
	seen := map[string]bool{}
	for i, s := range settings {
		settings[i].from = doc.at(s.key)
		if seen[s.key] {
			return layers{}, fault.Inputf("%s: key %q is given twice", settings[i].from, s.key)
		}
		seen[s.key] = true
	}
	l, err := layers{doc: doc}.lay(settings)
	l.over = nil
	return l, err
}

// lay adds one layer.
func (l layers) lay(settings []setting) (layers, error) {
	var removals, leaves []setting
	for _, s := range settings {
		leaves = append(leaves, s.leaves()...)
	}
	// Each key copies the maps above it, so a flood of keys would be slow to refuse.
	const maxKeys = 1000
	if len(leaves) > maxKeys {
		return l, fault.Inputf("%s: more than %d keys", leaves[maxKeys].from, maxKeys)
	}
	for _, s := range leaves {
		if rival, ok := rivals[s.key]; ok && s.value != nil {
			removals = append(removals, setting{key: rival})
		}
	}
	l.over, l.params = slices.Concat(l.over, leaves), slices.Clip(l.params)
	for _, s := range slices.Concat(removals, leaves) {
		if isStrategyKey(s.key) {
			l.params = append(l.params, s)
			continue
		}
		tree, err := with(l.tree, strings.Split(s.key, "."), s.canonical())
		if err != nil {
			return l, fault.Inputf("%s: %s: %w", s.from, s.key, err)
		}
		l.tree, _ = tree.(map[string]any)
	}
	return l, nil
}

// canonical returns the value with a path made absolute, and each strategy a map.
func (s setting) canonical() any {
	if s.key == "strategies" && s.value != nil {
		return strategyMaps(s.value)
	}
	path, _ := textOf(s.value)
	if !isPathKey(s.key) || path == "" {
		return s.value
	}
	return absolute(path, s.dir)
}

// at returns where the key was last set.
func (l layers) at(key string) string {
	for _, s := range slices.Backward(l.over) {
		if within(key, s.key) || within(s.key, key) {
			return s.from
		}
	}
	return l.doc.at(key)
}

// locate puts the place of an error's key before it.
func (l layers) locate(err error) error {
	if e, ok := errors.AsType[*keyError](err); ok {
		return fault.Inputf("%s: %w", l.at(e.key), e.err)
	}
	return err
}

// parseSetting reads a value as YAML.
func parseSetting(key, text, from, dir string) (setting, error) {
	d := &document{name: from, places: map[string]place{}}
	s := setting{from: from, dir: dir, value: text}
	var err error
	if s.key, err = d.newKey(nil, "", key, 0); err != nil {
		return s, d.syntaxError(err)
	}
	// A bare glob or an odd file name is no YAML, and its meaning is plain.
	if strings.HasPrefix(text, "*") || isPathKey(s.key) && text != "null" && !strings.HasPrefix(text, `"`) {
		return s, nil
	}
	if s.value, err = d.parseYAML([]byte(text)); err != nil {
		return s, fault.Inputf("%s: %w", from, err)
	}
	if strings.TrimSpace(text) == "" {
		return s, fault.Inputf("%s: the value is missing; null resets a key to its default", from)
	}
	return s, nil
}

func flagSettings(assignments []string, dir string) ([]setting, error) {
	var settings []setting
	for _, a := range assignments {
		key, text, ok := strings.Cut(a, "=")
		// A label may have an equals sign in it, as in "bernoulli p=0.3.p=0.5".
		i := strings.LastIndexByte(a, '=')
		if ok && strings.Contains(strings.TrimSpace(key), " ") {
			key, text = a[:i], a[i+1:]
		}
		if !ok || strings.TrimSpace(key) == "" {
			return nil, fault.Inputf("--set %s: write key=value, as in cache.size=50MB", a)
		}
		s, err := parseSetting(key, text, "--set "+a, dir)
		if err != nil {
			return nil, err
		}
		settings = append(settings, s)
	}
	return settings, nil
}

var envName = strings.NewReplacer(".", "_", "-", "_")

// envSettings reads the DECIDER_* variables of the keys. Others are ignored,
// since not every such variable is a setting.
func envSettings(keys []string, dir string) ([]setting, error) {
	v := viper.NewWithOptions(viper.KeyDelimiter("\x00"))
	v.SetEnvPrefix("decider")
	v.SetEnvKeyReplacer(envName)
	v.AutomaticEnv()
	var settings []setting
	for _, key := range keys {
		if text := v.GetString(key); text != "" {
			s, err := parseSetting(key, text, "DECIDER_"+strings.ToUpper(envName.Replace(key)), dir)
			if err != nil {
				return nil, err
			}
			settings = append(settings, s)
		}
	}
	return settings, nil
}

// envKeys lists the keys that a variable can set. Whole sections are not among
// them: DECIDER_CACHE or DECIDER_VERSION are too likely to mean something else.
func envKeys() []string {
	return slices.DeleteFunc(allKeys(), func(key string) bool {
		isSection := sectionKeys[key] != nil && key != "topology.columns" // which is also a grid's width
		return isSection || key == "version" || key == "sweep"
	})
}
