package experiment

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"decider/decisions"
	"decider/internal/fault"
)

const defaultStrategy = "lce"

// entry is one item of strategies, as written.
type entry struct {
	name, label string
	from        string
	settings    []setting // its parameters and eviction, by their bare names
}

// strategyMaps writes each item of strategies as a map. One text may hold
// several names, as in DECIDER_STRATEGIES=lce,lcd.
func strategyMaps(value any) []any {
	items := []any{}
	for _, item := range listOf(value) {
		text, isName := textOf(item)
		if !isName {
			items = append(items, item)
			continue
		}
		for name := range strings.SplitSeq(text, ",") {
			items = append(items, map[string]any{"name": name})
		}
	}
	return items
}

func (l layers) entries() ([]entry, error) {
	items, _ := l.tree["strategies"].([]any)
	var entries []entry
	uses := map[string]int{}
	for i, item := range items {
		key := "strategies." + strconv.Itoa(i)
		m, _ := item.(map[string]any)
		name, _ := textOf(m["name"])
		e := entry{name: strings.ToLower(name), from: l.at(key)}
		if name == "" {
			return nil, fault.Inputf("%s: a strategy is a name, or a map with one, such as {name: lce, eviction: fifo}", e.from)
		}
		e.label, _ = textOf(m["label"])
		for _, param := range slices.Sorted(maps.Keys(m)) {
			if param != "name" && param != "label" {
				e.settings = append(e.settings, setting{key: param, value: m[param], from: l.at(join(key, param))})
			}
		}
		if e.label == "" {
			uses[e.name]++
		}
		entries = append(entries, e)
	}
	labels := map[string]bool{}
	for i := range entries {
		e := &entries[i]
		if e.label == "" {
			e.label = e.defaultLabel(uses[e.name] > 1)
		}
		if labels[strings.ToLower(e.label)] {
			return nil, fault.Inputf("%s: strategy %q is listed twice; give one of them another label", e.from, e.label)
		}
		labels[strings.ToLower(e.label)] = true
	}
	return entries, nil
}

func (e entry) defaultLabel(nameIsShared bool) string {
	label := e.name
	if nameIsShared {
		for _, s := range e.settings {
			label += fmt.Sprintf(" %s=%v", s.key, s.value)
		}
	}
	return label
}

func (e entry) answersTo(name string) bool {
	return strings.EqualFold(name, e.name) || strings.EqualFold(name, e.label)
}

// choose returns the entries that --strategy names, or all if it names none.
func choose(entries []entry, names []string) []entry {
	var chosen []entry
	add := func(e entry) {
		if !slices.ContainsFunc(chosen, func(c entry) bool { return c.label == e.label }) {
			chosen = append(chosen, e)
		}
	}
	for _, name := range names {
		name = strings.ToLower(strings.TrimSpace(name))
		found := name == ""
		for _, e := range entries {
			if e.answersTo(name) {
				add(e)
				found = true
			}
		}
		if !found {
			add(entry{name: name, label: name, from: "--strategy"})
		}
	}
	switch {
	case chosen != nil:
		return chosen
	case entries != nil:
		return entries
	}
	return []entry{{name: defaultStrategy, label: defaultStrategy, from: "the default strategies"}}
}

// splitStrategyKey splits STRATEGY.param at the last dot: a label may have dots.
func splitStrategyKey(key string) (strategy, param string) {
	dot := strings.LastIndexByte(key, '.')
	return key[:dot], key[dot+1:]
}

func concerns(entries []entry, key string) bool {
	strategy, _ := splitStrategyKey(key)
	return slices.ContainsFunc(entries, func(e entry) bool { return e.answersTo(strategy) })
}

// checkStrategyKeys refuses a STRATEGY.param key that concerns no entry.
func checkStrategyKeys(entries []entry, params []setting) error {
	for _, s := range params {
		if concerns(entries, s.key) {
			continue
		}
		strategy, param := splitStrategyKey(s.key)
		if _, err := decisions.Lookup(strategy); err == nil {
			return fault.Inputf("%s: %s is not among the strategies that run", s.from, strategy)
		}
		known := allKeys()
		for _, e := range entries {
			known = append(known, join(e.label, param))
		}
		return fault.Inputf("%s: %w", s.from, fault.Unknown("key", s.key, known))
	}
	return nil
}

// paramKeys lists the entries' STRATEGY.param keys.
func paramKeys(entries []entry) []string {
	var keys []string
	for _, e := range entries {
		if spec, err := decisions.Lookup(e.name); err == nil {
			for _, name := range paramNames(spec) {
				keys = append(keys, join(e.name, strings.ToLower(name)))
			}
		}
	}
	return keys
}

func paramNames(spec decisions.Spec) []string {
	names := []string{"eviction"}
	for _, p := range decisions.Params(spec.New()) {
		names = append(names, p.Name)
	}
	return names
}

// resolveStrategies applies cache.eviction and the STRATEGY.param keys to the entries.
func (l layers) resolveStrategies(entries []entry, eviction string) ([]Strategy, error) {
	if _, err := decisions.LookupPolicy(eviction); err != nil {
		return nil, l.locate(keyErrorf("cache.eviction", "%w", err))
	}
	var strategies []Strategy
	for _, e := range entries {
		e.settings = slices.Clip(e.settings)
		for _, s := range l.params {
			if strategy, param := splitStrategyKey(s.key); e.answersTo(strategy) {
				e.settings = append(e.settings, setting{key: param, value: s.value, from: s.from})
			}
		}
		s, err := e.resolve(eviction)
		if err != nil {
			return nil, err
		}
		strategies = append(strategies, s)
	}
	return strategies, nil
}

func (e entry) resolve(eviction string) (Strategy, error) {
	spec, err := decisions.Lookup(e.name)
	if err != nil {
		return Strategy{}, fault.Inputf("%s: %w", e.from, err)
	}
	names := paramNames(spec)
	values := map[string]any{}
	for _, s := range e.settings {
		// Keys have lost their case, and a parameter's name may have one.
		i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, s.key) })
		if i < 0 {
			return Strategy{}, fault.Inputf("%s: strategy %s: %w", s.from, e.name, fault.Unknown("parameter", s.key, names))
		}
		if s.value == nil {
			delete(values, names[i])
			continue
		}
		if values[names[i]], err = checkParam(spec, names[i], s.value); err != nil {
			return Strategy{}, fault.Inputf("%s: %w", s.from, err)
		}
	}
	if own, ok := values["eviction"].(string); ok {
		eviction = own
		delete(values, "eviction")
	}
	configured, err := spec.Configure(values)
	if err != nil {
		return Strategy{}, fault.Inputf("%s: %w", e.from, err)
	}
	resolved := Strategy{Name: e.name, Label: e.label, Eviction: eviction}
	for _, p := range decisions.Params(configured) {
		if resolved.Params == nil {
			resolved.Params = map[string]any{}
		}
		resolved.Params[p.Name] = p.Value
	}
	return resolved, nil
}

// checkParam tries one parameter alone, so that an error can name its line.
func checkParam(spec decisions.Spec, name string, value any) (string, error) {
	text, ok := textOf(value)
	if !ok {
		return "", fmt.Errorf("strategy %s: %s must be one value; to try several, put %s.%s under sweep", spec.Name, name, spec.Name, name)
	}
	if name == "eviction" {
		text = strings.ToLower(text)
		_, err := decisions.LookupPolicy(text)
		return text, err
	}
	_, err := spec.Configure(map[string]any{name: text})
	return text, err
}

// ParseStrategies resolves strategies named on the command line, where there is
// no experiment. set may assign STRATEGY.param and cache.eviction.
func ParseStrategies(names, set []string) ([]Strategy, error) {
	settings, err := flagSettings(set, "")
	if err != nil {
		return nil, err
	}
	l := layers{doc: &document{name: "the defaults"}, over: settings}
	eviction := defaultEviction
	for _, s := range settings {
		switch {
		case isStrategyKey(s.key):
			l.params = append(l.params, s)
		case s.key == "cache.eviction":
			eviction, _ = textOf(s.value)
		default:
			return nil, fault.Inputf("%s: only cache.eviction and STRATEGY.parameter can be set here; the scenario decides the rest", s.from)
		}
	}
	entries := choose(nil, names)
	if err := checkStrategyKeys(entries, l.params); err != nil {
		return nil, err
	}
	return l.resolveStrategies(entries, strings.ToLower(eviction))
}
