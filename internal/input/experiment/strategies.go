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
				e.settings = append(e.settings, setting{param, m[param], l.at(join(key, param)), l.origin(join(key, param)).dir})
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
			name, params, err := splitEviction(s)
			if _, isMap := s.value.(map[string]any); !isMap || err != nil {
				name = fmt.Sprint(s.value)
			}
			label += fmt.Sprintf(" %s=%s", s.key, name)
			for _, p := range params {
				label += fmt.Sprintf(" %s=%v", p.key, p.value)
			}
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

// isPolicyKey reports whether the key is a replacement policy's parameter. An entry may
// well be labelled after its policy, but a strategy of that very name comes first.
func isPolicyKey(key string, entries []entry) bool {
	owner, param := splitStrategyKey(key)
	policy, err := decisions.LookupPolicy(owner)
	return err == nil && !slices.ContainsFunc(entries, func(e entry) bool { return e.name == owner }) &&
		slices.ContainsFunc(policy.Params(), func(p decisions.Param) bool { return strings.EqualFold(p.Name, param) })
}

// checkStrategyKeys refuses a STRATEGY.param key that concerns no entry and no policy.
func checkStrategyKeys(entries []entry, params []setting) error {
	for _, s := range params {
		if concerns(entries, s.key) || isPolicyKey(s.key, entries) {
			continue
		}
		strategy, param := splitStrategyKey(s.key)
		if _, err := decisions.Lookup(strategy); err == nil {
			return fault.Inputf("%s: %s is not among the strategies that run", s.from, strategy)
		}
		known := allKeys()
		known = append(known, paramKeys(nil)...)
		for _, e := range entries {
			known = append(known, join(e.label, param))
		}
		return fault.Inputf("%s: %w", s.from, fault.Unknown("key", s.key, known))
	}
	return nil
}

// paramKeys lists the entries' STRATEGY.param keys, and every POLICY.param key.
func paramKeys(entries []entry) []string {
	var keys []string
	add := func(owner string, params []decisions.Param) {
		for _, p := range params {
			keys = append(keys, join(owner, strings.ToLower(p.Name)))
		}
	}
	for _, e := range entries {
		if spec, err := decisions.Lookup(e.name); err == nil {
			add(e.name, append(decisions.Params(spec.New()), decisions.Param{Name: "eviction"}))
		}
	}
	for _, policy := range decisions.Policies() {
		add(policy.Name, policy.Params())
	}
	return keys
}

// resolveStrategies applies cache.eviction, or else the fallback policy, and the
// STRATEGY.param and POLICY.param keys to the entries.
func (l layers) resolveStrategies(entries []entry, fallback string) ([]Strategy, error) {
	eviction, inScenario := l.origin("cache.eviction"), fallback == OwnEviction
	if eviction.value == nil {
		eviction.value = fallback
	}
	var keyed, others []setting
	for _, s := range l.params {
		owner, _ := splitStrategyKey(s.key)
		switch {
		case !isPolicyKey(s.key, entries):
			others = append(others, s)
		case !l.mentions(owner):
			return nil, fault.Inputf("%s: no store has the replacement policy %s; choose it with cache.eviction", s.from, owner)
		default:
			keyed = append(keyed, s)
		}
	}
	// It has to be right even if every entry has its own.
	if err := new(Strategy).resolveEviction(eviction, keyed, inScenario); err != nil {
		return nil, err
	}
	var strategies []Strategy
	for _, e := range entries {
		e.settings = slices.Clip(e.settings)
		for _, s := range others {
			if strategy, param := splitStrategyKey(s.key); e.answersTo(strategy) {
				e.settings = append(e.settings, setting{param, s.value, s.from, s.dir})
			}
		}
		s, err := e.resolve(l.origin("strategies").dir)
		if err == nil {
			err = s.resolveEviction(e.eviction(eviction), keyed, inScenario)
		}
		if err != nil {
			return nil, err
		}
		strategies = append(strategies, s)
	}
	return strategies, nil
}

// eviction returns the entry's own choice of policy, if it makes one.
func (e entry) eviction(common setting) setting {
	for _, s := range slices.Backward(e.settings) {
		if s.key == "eviction" && s.value == nil {
			break
		} else if s.key == "eviction" {
			return s
		}
	}
	return common
}

// resolve leaves out the replacement policy. A default file starts from dir.
func (e entry) resolve(dir string) (Strategy, error) {
	s := Strategy{Name: e.name, Label: e.label}
	spec, err := decisions.Lookup(e.name)
	if err != nil {
		return s, fault.Inputf("%s: %w", e.from, err)
	}
	params := slices.DeleteFunc(slices.Clone(e.settings), func(s setting) bool { return s.key == "eviction" })
	s.Params, err = s.resolveParams(tunable{"strategy", e.name, func(values map[string]any) ([]decisions.Param, error) {
		configured, err := spec.Configure(values)
		return decisions.Params(configured), err
	}}, params, setting{from: e.from, dir: dir})
	return s, err
}
