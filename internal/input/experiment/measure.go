package experiment

import (
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"decider/internal/input/units"
	"decider/internal/model"
)

// Measure says which requests are counted, and which are also counted apart.
type Measure struct {
	Ignore *model.Selection // nil for none
	Groups []model.Group    // by name
	// Cold says that the run counts from empty caches on purpose.
	Cold bool
}

// Warmup is a time or a number of requests; the other is 0.
type Warmup struct {
	Time     time.Duration
	Requests int64
}

// Measure returns the keys that worlds and scenarios share.
func (r Run) Measure() (Measure, Warmup, error) {
	root := openRoot(map[string]any{"measure": r.Settings["measure"], "workload": r.Settings["workload"]})
	measure, warmup := readMeasure(root.section("measure")), readWarmup(root.section("workload"))
	return measure, warmup, root.err
}

// readScenarioMeasure adds nothing to the settings of a scenario that gives none of these keys.
func readScenarioMeasure(root *section) {
	groupClasses(root, new(readMeasure(root.section("measure"))), nil)
	if workload := root.section("workload"); workload.has("warmup") {
		readWarmup(workload)
	}
}

var requestCount = regexp.MustCompile(`(?i)^(.*?)\s*requests?$`)

func readWarmup(workload *section) Warmup {
	text, _ := textOf(workload.given["warmup"])
	if !requestCount.MatchString(text) {
		parse := func(text string) (time.Duration, error) {
			d, err := units.ParseDuration(text)
			if err != nil {
				err = fmt.Errorf("%w; or give a count, as in \"100000 requests\"", err)
			}
			return d, err
		}
		d := bounded(workload, "warmup", 0, 0, MaxDuration, parse, units.FormatDuration)
		workload.resolved["warmup"] = units.FormatDuration(d)
		return Warmup{Time: d}
	}
	parse := func(text string) (float64, error) { return parseWhole(requestCount.FindStringSubmatch(text)[1]) }
	count := bounded(workload, "warmup", 0, 0, maxRequests, parse, formatNumber)
	workload.resolved["warmup"] = formatNumber(count) + " requests"
	return Warmup{Requests: int64(count)}
}

var groupName = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

func readMeasure(s *section) (m Measure) {
	if s.has("cold") {
		m.Cold = s.choice("cold", "false", "true") == "true"
		s.resolved["cold"] = m.Cold
	}
	if _, isMap := s.given["ignore"].(map[string]any); isMap {
		m.Ignore = new(readSelection(s, "ignore"))
	} else if prefixes := readPrefixes(s, "ignore"); prefixes != nil {
		m.Ignore = &model.Selection{Prefixes: prefixes}
	}
	if !s.has("groups") {
		return m
	}
	given, isMap := s.given["groups"].(map[string]any)
	if !isMap {
		s.failf("groups", "must be a map, such as {honest: {prefixes: [/p/good]}}")
	}
	if len(given) > model.MaxGroups {
		s.failf("groups", "has %d groups; the limit is %d", len(given), model.MaxGroups)
		return m
	}
	names := append([]string{}, slices.Sorted(maps.Keys(given))...)
	groups := s.section("groups", names...)
	for _, name := range names {
		if !groupName.MatchString(name) {
			groups.failf(name, "a group's name must be letters, digits, hyphens and underscores, and begin with a letter")
		}
		m.Groups = append(m.Groups, model.Group{Name: name, Selection: readSelection(groups, name)})
	}
	return m
}

func readSelection(parent *section, name string) model.Selection {
	s := parent.section(name, "prefixes", "consumers", "classes")
	chosen := model.Selection{Prefixes: readPrefixes(s, "prefixes"), Consumers: s.words("consumers")}
	for _, class := range s.words("classes") {
		chosen.Classes = append(chosen.Classes, strings.ToLower(class))
	}
	if chosen.Prefixes == nil && chosen.Consumers == nil && chosen.Classes == nil {
		parent.failf(name, "needs prefixes, consumers or classes")
	}
	for _, pattern := range chosen.Consumers {
		if _, err := path.Match(pattern, ""); err != nil {
			s.failf("consumers", "%q is no name or glob", pattern)
		}
	}
	return chosen
}

func readPrefixes(s *section, name string) []string {
	prefixes := s.words(name)
	for _, prefix := range prefixes {
		switch {
		case !strings.HasPrefix(prefix, "/"):
			s.failf(name, "%q is no name prefix; write it as /%[1]s, or name nodes under consumers", prefix)
		case strings.HasSuffix(prefix, "*"):
			s.failf(name, "%q is no name prefix; a prefix covers all names under it, and needs no *", prefix)
		}
	}
	return prefixes
}
