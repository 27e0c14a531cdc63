package experiment

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

func (d *document) parseTOML(content []byte) (any, error) {
	// The parser recurses at each bracket, with no limit of its own.
	const maxOpenBrackets = 1000
	depth := 0
	for _, b := range content {
		switch b {
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(0, depth-1)
		}
		if depth > maxOpenBrackets {
			return nil, fmt.Errorf("nested more than %d deep", maxNesting)
		}
	}
	if err := d.locateTOML(content); err != nil {
		return nil, err
	}
	var tree map[string]any
	if err := toml.Unmarshal(content, &tree); err != nil {
		line := 0
		if at, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ = at.Position()
		}
		return nil, lineErrorf(line, "%s", strings.TrimPrefix(err.Error(), "toml: "))
	}
	return d.fromTOML(tree, "")
}

// locateTOML notes the line of each key, and applies the file's limits. It
// leaves syntax errors to Unmarshal, which words them better.
func (d *document) locateTOML(content []byte) error {
	l := tomlLocator{document: d, lineAt: lineFinder(content), tables: map[string]int{}}
	var parser unstable.Parser
	parser.Reset(content)
	for table := ""; parser.NextExpression(); {
		var err error
		if n := parser.Expression(); n.Kind == unstable.KeyValue {
			err = l.value(n, table)
		} else {
			table, err = l.key(n, "")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type tomlLocator struct {
	*document
	lineAt func(offset int) int
	line   int
	tables map[string]int // how many times each [[table]] has been opened
}

func (l *tomlLocator) visit(path string) error {
	l.note(path, l.line)
	return l.count(l.line, strings.Count(path, "."))
}

func (l *tomlLocator) key(n *unstable.Node, path string) (string, error) {
	for parts := n.Key(); parts.Next(); {
		l.line = l.lineAt(int(parts.Node().Raw.Offset))
		name, err := l.newKey(nil, path, string(parts.Node().Data), l.line)
		if err != nil {
			return "", err
		}
		path = join(path, name)
		if n.Kind == unstable.ArrayTable && parts.IsLast() {
			l.tables[path]++
		}
		if opened := l.tables[path]; opened > 0 {
			path = join(path, strconv.Itoa(opened-1))
		}
		if err := l.visit(path); err != nil {
			return "", err
		}
	}
	return path, nil
}

func (l *tomlLocator) value(n *unstable.Node, path string) error {
	if n.Kind == unstable.KeyValue {
		key, err := l.key(n, path)
		if err != nil {
			return err
		}
		return l.value(n.Value(), key)
	}
	for i, children := 0, n.Children(); children.Next(); i++ {
		key := path
		if n.Kind == unstable.Array {
			key = join(path, strconv.Itoa(i))
			if err := l.visit(key); err != nil {
				return err
			}
		}
		if err := l.value(children.Node(), key); err != nil {
			return err
		}
	}
	return nil
}

func (d *document) fromTOML(v any, path string) (any, error) {
	switch v := v.(type) {
	case map[string]any:
		m := map[string]any{}
		for _, written := range slices.Sorted(maps.Keys(v)) {
			name, err := d.newKey(m, path, written, d.places[join(path, strings.ToLower(written))].line)
			if err != nil {
				return nil, err
			}
			if m[name], err = d.fromTOML(v[written], join(path, name)); err != nil {
				return nil, err
			}
		}
		return m, nil
	case []any:
		for i := range v {
			var err error
			if v[i], err = d.fromTOML(v[i], join(path, strconv.Itoa(i))); err != nil {
				return nil, err
			}
		}
		return v, nil
	case int64, float64:
		text, _ := textOf(v)
		return numeral(text), nil
	case bool:
		return v, nil
	}
	return fmt.Sprint(v), nil
}
