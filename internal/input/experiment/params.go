package experiment

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"decider/decisions"
	"decider/internal/fault"
)

// OwnEviction is the replacement policy that leaves a user's scenario the one it chose.
const OwnEviction = auto

// readEviction reads the name in a section's eviction key. Parameters that stand
// beside it go to each strategy's entry.
func readEviction(s *section, fallback string) string {
	name := fallback
	if s.has("eviction") {
		var err error
		if name, _, err = splitEviction(setting{value: s.given["eviction"]}); err != nil {
			s.failf("eviction", "%w", err)
		}
	}
	s.resolved["eviction"] = name
	return name
}

// splitEviction reads a policy's name, or a map of its name and parameters.
func splitEviction(s setting) (name string, params []setting, err error) {
	m, isMap := s.value.(map[string]any)
	if !isMap {
		m = map[string]any{"name": s.value}
	}
	name, _ = textOf(m["name"])
	if name == "" {
		return "", nil, fault.Inputf("must be one policy's name, or a map with one, such as {name: slru, protected: 0.5}; " +
			"to try several, put them under sweep, and for one parameter alone write POLICY.parameter")
	}
	for _, key := range slices.Sorted(maps.Keys(m)) {
		if key != "name" {
			params = append(params, setting{key, m[key], s.from, s.dir})
		}
	}
	return strings.ToLower(name), params, nil
}

// resolveEviction gives a strategy its policy. keyed holds the POLICY.param keys.
func (s *Strategy) resolveEviction(choice setting, keyed []setting, inScenario bool) error {
	name, settings, err := splitEviction(choice)
	if err != nil {
		return fault.Inputf("%s: %s: %w", choice.from, choice.key, err)
	}
	s.Eviction = name
	if inScenario && name == OwnEviction && settings == nil {
		return nil
	}
	spec, err := decisions.LookupPolicy(name)
	if err != nil {
		return fault.Inputf("%s: %s: %w", choice.from, choice.key, err)
	}
	for _, k := range keyed {
		if owner, param := splitStrategyKey(k.key); owner == name {
			settings = append(settings, setting{param, k.value, k.from, k.dir})
		}
	}
	s.EvictionParams, err = s.resolveParams(tunable{"replacement policy", name, func(values map[string]any) ([]decisions.Param, error) {
		configured, err := spec.Configure(values)
		return configured.Params(), err
	}}, settings, choice)
	return err
}

// tunable is a strategy or a replacement policy.
type tunable struct {
	kind, name string
	configure  func(values map[string]any) ([]decisions.Param, error)
}

// resolveParams returns every parameter's value, or nil if there are none, and notes
// the files among them. entry says where the tunable was chosen.
func (s *Strategy) resolveParams(t tunable, settings []setting, entry setting) (map[string]any, error) {
	params, err := t.configure(nil)
	if err != nil {
		return nil, err
	}
	given := make([]setting, len(params))
	for _, one := range settings {
		// Keys have lost their case, and a parameter's name may have one.
		i := slices.IndexFunc(params, func(p decisions.Param) bool { return strings.EqualFold(p.Name, one.key) })
		if i < 0 {
			return nil, fault.Inputf("%s: %s %s: %w", one.from, t.kind, t.name, fault.Unknown("parameter", one.key, t.keys(params)))
		}
		if err := t.check(params[i].Name, one.value); err != nil {
			return nil, fault.Inputf("%s: %w", one.from, err)
		}
		given[i] = one
	}
	values := map[string]any{}
	for i, p := range params {
		text, isGiven := textOf(given[i].value)
		if p.Type == "file" && !isGiven {
			text, isGiven, given[i] = fmt.Sprint(p.Value), true, entry
		}
		if p.Type == "file" && text != "" {
			text = absolute(text, given[i].dir)
			if _, err := os.Stat(text); err != nil {
				return nil, fault.Inputf("%s: %s %s: parameter %s: %w", given[i].from, t.kind, t.name, p.Name, err)
			}
			s.Files = append(s.Files, text)
		}
		if isGiven {
			values[p.Name] = text
		}
	}
	if params, err = t.configure(values); err != nil || params == nil {
		return nil, err
	}
	for _, p := range params {
		values[p.Name] = p.Value
	}
	return values, nil
}

// keys lists what may be set in the tunable's entry.
func (t tunable) keys(params []decisions.Param) []string {
	var names []string
	if t.kind == "strategy" {
		names = append(names, "eviction")
	}
	for _, p := range params {
		names = append(names, p.Name)
	}
	return names
}

// check tries one parameter alone, so that an error can name its line.
func (t tunable) check(name string, value any) error {
	if value == nil {
		return nil
	}
	text, ok := textOf(value)
	if !ok {
		return fmt.Errorf("%s %s: %s must be one value; to try several, put %s.%s under sweep", t.kind, t.name, name, t.name, name)
	}
	_, err := t.configure(map[string]any{name: text})
	return err
}

// absolute returns a user's path, which may start from dir or with ~/.
func absolute(path, dir string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

// origin returns the key's value with where it was last set.
func (l layers) origin(key string) setting {
	s := setting{key: key, value: l.tree, from: l.at(key)}
	for name := range strings.SplitSeq(key, ".") {
		m, _ := s.value.(map[string]any)
		s.value = m[name]
	}
	s.dir, _ = filepath.Abs(filepath.Dir(l.doc.name)) // loading has done the same
	for _, over := range l.over {
		if within(key, over.key) {
			s.dir = over.dir
		}
	}
	return s
}

// mentions reports whether the word is a value in the file or in a layer over it.
func (l layers) mentions(word string) bool {
	values := []any{l.doc.tree}
	for _, s := range l.over {
		values = append(values, s.value)
	}
	found := false
	mapScalars(values, func(v any) any {
		text, _ := textOf(v)
		found = found || strings.EqualFold(text, word)
		return nil
	})
	return found
}
