package experiment

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"decider/internal/fault"
)

// Limits on a file, which also stop alias bombs.
const (
	maxFileBytes = 1 << 20
	maxValues    = 50_000
	maxNesting   = 20
)

// place is where a key stands in the file.
type place struct {
	line  int
	order int // counts keys as they were read
}

// document is a parsed file. It is viper's decoder for all three formats,
// because viper's own keep no line numbers, let the later of two equal keys
// win, and turn a node called 007 into 7.
type document struct {
	name   string
	format string
	tree   map[string]any
	places map[string]place // by dotted lower-case key
	values int
	// builtin says that the text is our own, and no choice of the user's.
	builtin bool
}

// lineError is an error at a line of the text being parsed.
type lineError struct {
	line int
	msg  string
}

func (e *lineError) Error() string { return e.msg }

func lineErrorf(line int, format string, args ...any) error {
	return &lineError{line, fmt.Sprintf(format, args...)}
}

// What comes along with text that is pasted from a web page: a code fence, and
// no-break spaces where the syntax needs plain ones.
var (
	codeFence     = regexp.MustCompile("(?m)^```\\w*$")
	noBreakSpaces = regexp.MustCompile(`(?m)(?:^|[:=,{\[-]) *\x{a0}[ \x{a0}]*|\x{a0}=`)
)

func readDocument(name string, content []byte) (*document, error) {
	content = noBreakSpaces.ReplaceAllFunc(codeFence.ReplaceAll(content, nil), func(match []byte) []byte {
		return bytes.ReplaceAll(match, []byte("\u00a0"), []byte(" "))
	})
	d := &document{name: name, format: formatOf(name, content), places: map[string]place{}}
	// Sweeps have dots in their keys, so viper must not split at dots.
	v := viper.NewWithOptions(viper.KeyDelimiter("\x00"), viper.WithDecoderRegistry(d))
	v.SetConfigType(d.format)
	if err := v.ReadConfig(bytes.NewReader(content)); err != nil {
		return nil, d.syntaxError(err)
	}
	for key := range d.tree {
		d.tree[key] = v.Get(key)
	}
	return d, nil
}

var tomlStart = regexp.MustCompile(`^(?:\s*#.*\n)*\s*(?:\[+[\w. ]+\]|[\w."]+\s*=)`)

func formatOf(name string, content []byte) string {
	switch ext := strings.ToLower(filepath.Ext(name)); {
	case ext == ".json" || ext == ".toml":
		return ext[1:]
	case ext != ".yaml" && ext != ".yml" && tomlStart.Match(content):
		return "toml"
	}
	return "yaml" // which reads JSON too
}

// Decoder implements viper.DecoderRegistry.
func (d *document) Decoder(string) (viper.Decoder, error) { return d, nil }

// Decode implements viper.Decoder.
func (d *document) Decode(content []byte, into map[string]any) error {
	if len(content) > maxFileBytes {
		return fmt.Errorf("an experiment file may have %d bytes at most", maxFileBytes)
	}
	parse := map[string]func([]byte) (any, error){"yaml": d.parseYAML, "json": d.parseJSON, "toml": d.parseTOML}[d.format]
	parsed, err := parse(content)
	if err != nil {
		return err
	}
	root, _ := parsed.(map[string]any)
	if len(root) == 0 {
		return fmt.Errorf("no settings found; an experiment file has keys such as topology, workload and strategies")
	}
	d.tree = map[string]any{}
	for key, value := range root {
		into[key], d.tree[key] = value, nil
	}
	return nil
}

// count charges one value to the file's limits.
func (d *document) count(line, depth int) error {
	d.values++
	if d.values > maxValues {
		return lineErrorf(line, "more than %d values, with aliases expanded", maxValues)
	}
	if depth > maxNesting {
		return lineErrorf(line, "nested more than %d deep", maxNesting)
	}
	return nil
}

func (d *document) note(key string, line int) {
	if _, seen := d.places[key]; !seen {
		d.places[key] = place{line, len(d.places)}
	}
}

// newKey returns the name under which a key of the map is kept.
func (d *document) newKey(m map[string]any, path, written string, line int) (string, error) {
	const longest = 200
	name := strings.ToLower(strings.TrimSpace(written))
	if len(name) > longest || strings.Count(name, ".") > maxNesting || strings.Contains(name, "\x00") {
		return "", lineErrorf(line, "%.40q is not a key", written)
	}
	if _, twice := m[name]; twice {
		return "", lineErrorf(line, "key %q is given twice", join(path, name))
	}
	d.note(join(path, name), line)
	return name, nil
}

// at returns "file:line" for the key, or for the nearest key around it.
func (d *document) at(key string) string {
	for {
		if p, ok := d.places[key]; ok {
			return fmt.Sprintf("%s:%d", d.name, p.line)
		}
		dot := strings.LastIndexByte(key, '.')
		if dot < 0 {
			return d.name
		}
		key = key[:dot]
	}
}

func (d *document) syntaxError(err error) error {
	if wrapped, ok := errors.AsType[viper.ConfigParseError](err); ok {
		err = wrapped.Unwrap()
	}
	if at, ok := errors.AsType[*lineError](err); ok && at.line > 0 {
		return fault.Inputf("%s:%d: %w", d.name, at.line, err)
	}
	return fault.Inputf("%s: %w", d.name, err)
}

// lineFinder returns a function that gives the line of a byte offset.
func lineFinder(content []byte) func(offset int) int {
	var ends []int
	for i, b := range content {
		if b == '\n' {
			ends = append(ends, i)
		}
	}
	return func(offset int) int {
		before, _ := slices.BinarySearch(ends, offset)
		return before + 1
	}
}
