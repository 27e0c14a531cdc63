package experiment

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"
)

// Strategy is one entry of an experiment's strategies, resolved.
type Strategy struct {
	Name string `json:"name"`
	// Label tells it from the experiment's other entries in tables and plots. It
	// is the same at every sweep point.
	Label string `json:"label"`
	// Eviction is the replacement policy: the entry's own, cache.eviction or OwnEviction.
	Eviction string `json:"eviction"`
	// Params holds every parameter, defaults included.
	Params map[string]any `json:"params,omitempty"`
	// EvictionParams does the same for the replacement policy.
	EvictionParams map[string]any `json:"eviction_params,omitempty"`
	// Files holds the absolute paths in both that name files to read.
	Files []string `json:"files,omitempty"`
}

// Entry returns the strategy as an item of an experiment file's strategies.
func (s Strategy) Entry() map[string]any {
	entry := map[string]any{"name": s.Name, "label": s.Label, "eviction": s.Eviction}
	if s.EvictionParams != nil {
		policy := maps.Clone(s.EvictionParams)
		policy["name"], entry["eviction"] = s.Eviction, policy
	}
	maps.Copy(entry, s.Params)
	return entry
}

// Run is one strategy, at one sweep point, with one seed, on one engine. It
// survives a round trip through JSON, and is all that is needed to repeat it.
type Run struct {
	Engine   string   `json:"engine"`
	Strategy Strategy `json:"strategy"`
	Seed     uint64   `json:"seed"`
	// Swept holds the swept keys' values at this point, as the user wrote them.
	Swept map[string]any `json:"swept"`
	// Settings holds every key of the experiment file but engine, seeds,
	// strategies and sweep, nested as in the file, with defaults filled in and
	// paths absolute.
	Settings map[string]any `json:"settings"`
}

// Config returns the run's settings, typed.
func (r Run) Config() (*Config, error) {
	if r.IsScenario() {
		return nil, errors.New("a scenario builds its own world, which no settings describe")
	}
	config, _, err := resolve(r.Settings)
	if err != nil {
		return nil, err
	}
	return config, nil
}

// Inputs returns the absolute paths of the files and folders that the run is known to read.
func (r Run) Inputs() []string {
	paths := slices.Clone(r.Strategy.Files)
	if s, err := r.Scenario(); err == nil && s.Command != nil {
		// One that has gone is reported as any missing file is.
		program, _ := s.Program()
		paths = append(append(paths, cmp.Or(program, absolute(s.Command[0], s.Dir))), s.Files...)
	}
	if s, err := r.Scenario(); err == nil && s.Twin != "" {
		for _, name := range twinFiles {
			paths = append(paths, filepath.Join(s.Twin, name))
		}
	}
	for _, key := range [][2]string{{"topology", "file"}, {"topology", "contacts"}, {"topology", "motion"}, {"workload", "trace"}} {
		section, _ := r.Settings[key[0]].(map[string]any)
		if path, ok := section[key[1]].(string); ok {
			paths = append(paths, path)
		}
	}
	return paths
}

// File returns a YAML experiment file that repeats the run.
func (r Run) File() []byte {
	tree := map[string]any{"version": fileVersion, "engine": r.Engine, "seeds": []any{r.Seed}, "strategies": []any{r.Strategy.Entry()}}
	maps.Copy(tree, r.Settings)

	var out bytes.Buffer
	order := sectionKeys[""]
	for _, key := range slices.SortedFunc(maps.Keys(tree), func(a, b string) int {
		return cmp.Or(cmp.Compare(slices.Index(order, a), slices.Index(order, b)), cmp.Compare(a, b))
	}) {
		encoder := yaml.NewEncoder(&out)
		encoder.SetIndent(2)
		if err := errors.Join(encoder.Encode(mapScalars(map[string]any{key: tree[key]}, withoutExponent)), encoder.Close()); err != nil {
			panic(fmt.Sprintf("experiment: a run holds a value that JSON could not: %v", err))
		}
	}
	return out.Bytes()
}

// withoutExponent has a million written as 1000000, not 1e+06.
func withoutExponent(v any) any {
	if x, ok := v.(float64); ok && x == math.Trunc(x) && math.Abs(x) <= maxExact {
		return int64(x)
	}
	return v
}
