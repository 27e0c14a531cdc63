package experiment

import (
	"fmt"
	"strings"
	"testing"
)

func measured(text string, set ...string) (string, error) {
	e, err := Parse("e.yaml", []byte(text), Overrides{Strategies: []string{"lce"}, Set: set, IgnoreEnv: true})
	if err != nil {
		return "", err
	}
	// What a run keeps of its settings must say the same again.
	again, err := Parse("again.yaml", e.Runs()[0].File(), Overrides{IgnoreEnv: true})
	if err != nil {
		return "", err
	}
	m, warmup, err := again.Runs()[0].Measure()
	return fmt.Sprint(m.Ignore, m.Groups, m.Cold, warmup), err
}

func TestMeasureKeys(t *testing.T) {
	for text, want := range map[string]string{
		"workload: {warmup: 1e3 requests}":                            "<nil> [] false {0s 1000}",
		"workload: {warmup: 5s}\nmeasure: {cold: true}":               "<nil> [] true {5s 0}",
		"measure: {ignore: /localhop}":                                "&{[/localhop] [] []} [] false {0s 0}",
		"measure: {ignore: {consumers: [007, 'bot*']}}":               "&{[] [007 bot*] []} [] false {0s 0}",
		"measure: {groups: {b: {prefixes: [/P]}, a: {consumers: u}}}": "<nil> [{a {[] [u] []}} {b {[/P] [] []}}] false {0s 0}",
	} {
		if got, err := measured(text); err != nil || got != want {
			t.Errorf("%s: got %s (%v), want %s", text, got, err, want)
		}
	}
	if got, err := measured("seeds: 1", "measure.groups.honest.prefixes=/p/good"); err != nil || !strings.Contains(got, "{honest {[/p/good] [] []}}") {
		t.Errorf("by --set: got %s (%v)", got, err)
	}
}

func TestMistakesInMeasure(t *testing.T) {
	for text, want := range map[string]string{
		"workload: {warmup: 1.5 requests}":              `e.yaml:1: workload.warmup: "1.5" is not a whole number`,
		"workload: {warmup: soon}":                      `"100000 requests"`,
		"workload: {warmup: 50 requests, requests: 50}": "leaves nothing to measure",
		"measure: {ignore: [localhop]}":                 "write it as /localhop",
		"measure: {ignore: ['/p/*']}":                   "needs no *",
		"measure: {groups: [a]}":                        "measure.groups: must be a map",
		"measure: {groups: {a: {}}}":                    "measure.groups.a: needs prefixes, consumers or classes",
		"measure: {groups: {a: {prefix: /p}}}":          `did you mean "prefixes"`,
		"measure: {groups: {a: {consumers: 'u['}}}":     "is no name or glob",
		"measure: {groups: {'a b': {consumers: u}}}":    "a group's name",
	} {
		if _, err := measured(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
