package experiment

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/shlex"

	"decider/internal/fault"
	"decider/internal/model"
)

// ScenarioEngine is the engine of a user's scenario itself.
const ScenarioEngine = "ndnsim"

// Scenario is a user's own ndnSIM program, and what the user says of it.
type Scenario struct {
	// Command has its placeholders filled. It is nil under `serve`.
	Command []string
	// TakesSeed says that the command passes the seed on.
	TakesSeed bool
	// Dir is what the scenario's relative paths start from.
	Dir string
	// Files are the absolute paths of its inputs. They are nil unless the user lists them.
	Files []string
	// Twin is the folder of a recording that stands in for all the above.
	Twin string

	Tiers            map[string][]string
	Video            []string
	NeighbourTimeout time.Duration // 0 for the default
	SmallestCache    int           // in packets; 0 for the default
}

// IsScenario reports whether the run is of a user's own program, from a file or under `serve`.
func (r Run) IsScenario() bool { return r.Settings["scenario"] != nil || r.Settings["command"] != nil }

// Scenario returns the settings of a user's own program, typed.
func (r Run) Scenario() (Scenario, error) {
	root := openRoot(map[string]any{"scenario": r.Settings["scenario"]})
	return readScenario(root.section("scenario"), r.Seed), root.err
}

// Program returns the absolute path of the command's first word.
func (s Scenario) Program() (string, error) {
	name := s.Command[0]
	path := absolute(name, s.Dir)
	if !strings.Contains(name, "/") {
		if found, err := exec.LookPath(name); err == nil {
			path = found
		}
	}
	if slices.Contains([]string{".cpp", ".cc", ".cxx"}, filepath.Ext(name)) {
		return "", fault.Inputf("%s is source code; run `decider compile %[1]s`, and name the program", name)
	}
	if _, err := exec.LookPath(path); err != nil {
		return "", fault.Inputf("cannot start the scenario: %w", err)
	}
	return path, nil
}

// scenarioSettings is resolve for an experiment that names a program.
func (l layers) scenarioSettings(tree map[string]any) (map[string]any, error) {
	root := openRoot(tree)
	cache, s := root.section("cache"), root.section("scenario")
	if s.has("twin") {
		root.fail(checkTwin(s, s.text("twin")))
	} else {
		l.locateProgram(s)
	}
	scenario := readScenario(s, 0)
	readEviction(cache, OwnEviction)
	readScenarioMeasure(root)
	l.readStoreSize(cache)
	for _, key := range root.finish() {
		root.fail(keyErrorf(key, "has no effect beside scenario, whose program builds the network and makes the requests; "+
			"pass it to the program through scenario.vars"))
	}
	if root.err != nil {
		return nil, root.err
	}
	if scenario.Twin != "" {
		return root.resolved, nil
	}
	if info, err := os.Stat(scenario.Dir); err != nil || !info.IsDir() {
		return nil, keyErrorf("scenario.dir", "%s is not a folder", scenario.Dir)
	}
	if _, err := scenario.Program(); err != nil {
		return nil, keyErrorf("scenario.command", "%w", err)
	}
	for _, file := range scenario.Files {
		if _, err := os.Stat(file); err != nil {
			return nil, keyErrorf("scenario.files", "%w", err)
		}
	}
	return root.resolved, nil
}

// locateProgram makes the folder of the scenario's program absolute.
func (l layers) locateProgram(s *section) {
	s.require("command")
	text, _ := s.scalar("dir")
	if s.has("command") {
		s.given = maps.Clone(s.given)
		s.given["dir"] = absolute(text, l.origin("scenario.dir").dir)
	}
}

func readScenario(s *section, seed uint64) Scenario {
	scenario := Scenario{Dir: s.text("dir"), Twin: s.text("twin"), Video: s.words("video")}
	if s.has("command") {
		scenario.Command, scenario.TakesSeed = fill(s, readCommand(s), readVars(s), seed)
	}
	if s.has("files") {
		scenario.Files = []string{}
		for _, file := range s.words("files") {
			scenario.Files = append(scenario.Files, absolute(file, scenario.Dir))
		}
	}
	for _, prefix := range scenario.Video {
		if !strings.HasPrefix(prefix, "/") {
			s.failf("video", "%q is no name prefix; write it as /%[1]s", prefix)
		}
	}
	names := []string{model.TierDevice, model.TierStation, model.TierCore, model.TierOrigin}
	tiers := s.section("tiers", names...)
	scenario.Tiers = map[string][]string{}
	for _, tier := range names {
		if tiers.has(tier) {
			scenario.Tiers[tier] = tiers.words(tier)
		}
	}
	if s.has("smallest_cache") {
		scenario.SmallestCache = s.integer("smallest_cache", 2, 1, 1<<30)
	}
	if s.has("neighbour_timeout") {
		scenario.NeighbourTimeout = s.duration("neighbour_timeout", time.Second, time.Millisecond, 24*time.Hour)
	}
	return scenario
}

// words reads a value or a list of them, each exactly as it is written.
func (s *section) words(name string) []string {
	if !s.has(name) {
		return nil
	}
	var words []string
	resolved := []any{}
	for _, item := range listOf(s.given[name]) {
		word, ok := verbatim(item)
		if !ok {
			s.failf(name, `must be a list of words; one with braces needs quotes, as in "{cars}"`)
		}
		words, resolved = append(words, word), append(resolved, word)
	}
	s.resolved[name] = resolved
	return words
}

func verbatim(v any) (string, bool) {
	if text, ok := v.(string); ok {
		return text, true
	}
	return textOf(v)
}

var shellSyntax = regexp.MustCompile(`^(?:[12&]?>.*|<.*|\|\|?|&&?|;)$`)

// readCommand reads a list of words, or one text that it splits at spaces.
func readCommand(s *section) []string {
	if line, isText := s.given["command"].(string); isText {
		words, err := shlex.Split(line)
		if err != nil {
			s.failf("command", "%w", err)
		}
		list := make([]any, len(words))
		for i, word := range words {
			list[i] = word
			if shellSyntax.MatchString(word) {
				s.failf("command", "has %s, and no shell reads it; the program's output is kept in each run's folder", word)
			}
		}
		s.given = maps.Clone(s.given)
		s.given["command"] = list
	}
	words := s.words("command")
	if len(words) == 0 || words[0] == "" {
		s.failf("command", "names no program")
	}
	return words
}

func readVars(s *section) map[string]string {
	given, _ := s.given["vars"].(map[string]any)
	if given == nil && s.has("vars") {
		s.failf("vars", "must be a map, such as {cars: 20}")
	}
	names := append([]string{}, slices.Sorted(maps.Keys(given))...)
	section, vars := s.section("vars", names...), map[string]string{}
	for _, name := range names {
		if _, ok := section.scalar(name); ok {
			vars[name], _ = verbatim(given[name])
			section.resolved[name] = vars[name]
		}
	}
	return vars
}

var placeholder = regexp.MustCompile(`\{\{|\}\}|\{[\pL_][\pL\d_-]*\}`)

// fill replaces each {name} in the command. A variable that it leaves unused is an
// error, since a sweep over it would draw a flat line.
func fill(s *section, command []string, vars map[string]string, seed uint64) (filled []string, takesSeed bool) {
	if _, given := vars["seed"]; given {
		s.failf("vars.seed", "{seed} is each run's seed; list the seeds under seeds")
	}
	vars["seed"] = strconv.FormatUint(seed, 10)
	names, used := slices.Sorted(maps.Keys(vars)), map[string]bool{}
	for _, word := range command {
		filled = append(filled, placeholder.ReplaceAllStringFunc(word, func(match string) string {
			if len(match) == 2 {
				return match[:1]
			}
			name := strings.ToLower(match[1 : len(match)-1])
			used[name] = true
			if !slices.Contains(names, name) {
				s.failf("command", "%w; give it a value under scenario.vars, or write {%s} for the braces themselves",
					fault.Unknown("variable", name, names), match)
			}
			return vars[name]
		}))
	}
	for _, name := range names {
		if !used[name] && name != "seed" {
			s.failf("vars."+name, "is not in scenario.command; add a word such as \"--%s={%[1]s}\"", name)
		}
	}
	return filled, used["seed"]
}
