package report

import (
	"cmp"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// axisNames words the keys that are swept most. Other values carry their own unit.
var axisNames = map[string]string{
	"cache.eviction":     "Replacement policy",
	"cache.size":         "Cache size",
	"cache.budget":       "Cache budget",
	"catalog.objects":    "Catalogue size (objects)",
	"topology.contacts":  "Contacts",
	"topology.file":      "Topology",
	"topology.generator": "Topology",
	"topology.motion":    "Motion",
	"topology.range":     "Radio range (m)",
	"topology.nodes":     "Network size (nodes)",
	"workload.duration":  "Duration",
	"workload.rate":      "Request rate (requests/s)",
	"workload.rate_each": "Each consumer's requests/s",
	"workload.trace":     "Trace",
	"workload.zipf":      "Zipf exponent",
}

// relabelled returns the study with more labels, of which later ones win.
func (s *study) relabelled(labels ...map[string]string) *study {
	with := *s
	with.labels = map[string]string{}
	for _, more := range append([]map[string]string{s.labels}, labels...) {
		maps.Copy(with.labels, more)
	}
	return &with
}

// label returns the user's label for the first of the names that has one, or "".
func (s *study) label(names ...string) string {
	for _, name := range names {
		if label := s.labels[strings.ToLower(name)]; label != "" {
			return label
		}
	}
	return ""
}

// name is a contender's name in a figure.
func (s *study) name(i int) string {
	name := s.strategyLabel(i)
	if len(s.engines) > 1 {
		name += " on " + s.contenders[i].engine
	}
	return name
}

func (s *study) strategyLabel(i int) string {
	return cmp.Or(s.label(s.contenders[i].label), s.contenders[i].label)
}

func (s *study) metricAxis(m metric) string    { return cmp.Or(s.label(m.field, m.key), m.axis()) }
func (s *study) metricHeading(m metric) string { return cmp.Or(s.label(m.field, m.key), m.heading()) }
func (s *study) keyAxis(key string) string     { return cmp.Or(s.label(key), axisNames[key], key) }

// valueLabel words a swept value. A file goes by its name.
func (s *study) valueLabel(value any) string {
	name := cmp.Or(s.fileNames[text(value)], text(value))
	return cmp.Or(s.label(text(value), name), name)
}

// setting is Point with the user's labels.
func (s *study) setting(swept map[string]any) string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(swept)) {
		parts = append(parts, cmp.Or(s.label(key), key)+" = "+s.valueLabel(swept[key]))
	}
	return strings.Join(parts, ", ")
}

// nameFiles gives each swept file the shortest of its names that tells it from the others.
func (s *study) nameFiles() map[string]string {
	files := map[string]bool{}
	for _, p := range s.points {
		inputs := slices.Concat(p.cells...)[0].Run.Inputs()
		for _, value := range p.swept {
			if path, ok := value.(string); ok && slices.ContainsFunc(inputs, func(in string) bool { return filepath.Base(in) == filepath.Base(path) }) {
				files[path] = true
			}
		}
	}
	names := map[string]string{}
	inFolder := func(path string) string { return filepath.Join(filepath.Base(filepath.Dir(path)), stem(path)) }
	for _, shorten := range []func(string) string{filepath.Base, inFolder, stem} {
		uses := map[string]int{}
		for path := range files {
			uses[shorten(path)]++
		}
		for path := range files {
			if short := shorten(path); uses[short] == 1 && len(short) < len(cmp.Or(names[path], path)) {
				names[path] = short
			}
		}
	}
	return names
}

// stem is a file's name without its format and compression.
func stem(path string) string {
	name := filepath.Base(path)
	if ext := filepath.Ext(name); slices.Contains([]string{".gz", ".bz2", ".xz", ".zst", ".zip"}, ext) {
		name = strings.TrimSuffix(name, ext)
	}
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
}
