package experiment

import (
	_ "embed"
	"fmt"
	"slices"
	"strings"

	"decider/decisions"
	"decider/internal/input/generate"
	"decider/internal/input/units"
)

//go:embed builtin.yaml
var builtin []byte

func builtinDocument() (*document, error) {
	doc, err := readDocument("the built-in comparison", builtin)
	if err != nil {
		return nil, err
	}
	doc.places, doc.builtin = nil, true
	doc.tree["strategies"] = slices.DeleteFunc(listOf(doc.tree["strategies"]), func(name any) bool {
		_, err := decisions.Lookup(fmt.Sprint(name))
		return err != nil
	})
	return doc, nil
}

// refit takes back each choice of the built-in comparison that the user's changes do not
// fit, and leaves the first half of the workload unmeasured.
func (l layers) refit(tree map[string]any) map[string]any {
	choose := func(key string, value any) {
		if slices.ContainsFunc(l.over, func(s setting) bool { return within(s.key, key) }) {
			return
		}
		// What is wrong with the user's settings is told when they are resolved.
		if changed, err := with(tree, strings.Split(key, "."), value); err == nil {
			tree, _ = changed.(map[string]any)
		}
	}
	if tree["scenario"] != nil {
		for _, key := range []string{"topology", "workload.duration", "cache.size"} {
			choose(key, nil)
		}
		return tree
	}
	topology, _ := tree["topology"].(map[string]any)
	workload, _ := tree["workload"].(map[string]any)
	generator, _ := textOf(topology["generator"])
	// These have producers of their own, and a file may have its own stores.
	fromFile := topology["file"] != nil || topology["contacts"] != nil || topology["motion"] != nil
	if fromFile || slices.Contains([]string{generate.MobileCDN, generate.Tree, generate.Path}, strings.ToLower(generator)) {
		choose("topology.producers", nil)
	}
	if topology["file"] != nil {
		choose("cache.size", nil)
	}
	if workload["trace"] != nil {
		choose("workload.duration", nil)
	}
	config, _, err := resolve(tree)
	switch {
	case err != nil:
	case config.Workload.Trace != nil: // it may end before any half that we can name
	case config.Workload.Requests == 0:
		choose("workload.warmup", units.FormatDuration(config.Workload.Duration/2))
	case config.Workload.Duration == 0:
		choose("workload.warmup", fmt.Sprint(config.Workload.Requests/2, " requests"))
	}
	return tree
}
