package experiment

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

func (d *document) parseYAML(content []byte) (any, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(content))
	var tree any
	for {
		var doc yaml.Node
		if err := decoder.Decode(&doc); errors.Is(err, io.EOF) {
			return tree, nil
		} else if err != nil {
			return nil, yamlError(err, content)
		}
		value, err := d.fromYAML(doc.Content[0], "", 0)
		switch {
		case err != nil:
			return nil, err
		case tree == nil:
			tree = value
		case value != nil:
			return nil, lineErrorf(doc.Line, "a second document starts here; a file holds one experiment")
		}
	}
}

var (
	yamlMessage = regexp.MustCompile(`^yaml: (?:line (\d+): )?`)
	tabIndent   = regexp.MustCompile(`(?m)^ *\t[ \t]*[^\s#]`)
	control     = regexp.MustCompile(`[^\P{Cc}\t\n\r]`)
	bareStar    = regexp.MustCompile(`(?:^|[\[,:-])\s*\*`)
)

func yamlError(err error, content []byte) error {
	msg, line := err.Error(), 0
	if m := yamlMessage.FindStringSubmatch(msg); m != nil {
		msg = msg[len(m[0]):]
		line, _ = strconv.Atoi(m[1])
	}
	if at := control.FindIndex(content); at != nil {
		return lineErrorf(lineFinder(content)(at[0]), "%s; save the file as UTF-8", msg)
	}
	if at := tabIndent.FindIndex(content); at != nil {
		return lineErrorf(lineFinder(content)(at[0]), "%s; YAML is indented with spaces, and this line has a tab", msg)
	}
	if bareStar.Match(content) {
		msg += `; a glob that starts with * needs quotes, as in "*"`
	}
	return lineErrorf(line, "%s", msg)
}

func (d *document) fromYAML(n *yaml.Node, path string, depth int) (any, error) {
	if err := d.count(n.Line, depth); err != nil {
		return nil, err
	}
	switch n.Kind {
	case yaml.AliasNode:
		return d.fromYAML(n.Alias, path, depth+1)
	case yaml.MappingNode:
		return d.fromYAMLMap(n, path, depth)
	case yaml.SequenceNode:
		if splitsDecimals(n) {
			return nil, lineErrorf(n.Line, "%s seems to have decimal commas; write decimals with a point, and a space after each comma of a list", path)
		}
		list := make([]any, len(n.Content))
		for i, item := range n.Content {
			key := join(path, strconv.Itoa(i))
			d.note(key, item.Line)
			var err error
			if list[i], err = d.fromYAML(item, key, depth+1); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
	// An alias repeats a long text at no cost to the file, so its length counts too.
	d.values += len(n.Value) / 100
	switch n.ShortTag() {
	case "!!null":
		return nil, nil
	case "!!int", "!!float":
		return numeral(n.Value), nil
	case "!!bool":
		if n.Value == "true" || n.Value == "false" {
			return n.Value == "true", nil
		}
	}
	return n.Value, nil
}

// splitsDecimals spots [0,6, 0,8]: some commas have a space after them, and
// others stand between digits.
func splitsDecimals(list *yaml.Node) bool {
	var tight, spaced bool
	for i := 1; i < len(list.Content); i++ {
		a, b := list.Content[i-1], list.Content[i]
		if a.Line != b.Line || b.Column > a.Column+len(a.Value)+1 {
			spaced = true
		} else if a.ShortTag() == "!!int" && b.Value != "" && b.Value[0] >= '0' && b.Value[0] <= '9' {
			tight = true
		}
	}
	return tight && spaced
}

func (d *document) fromYAMLMap(n *yaml.Node, path string, depth int) (any, error) {
	m := map[string]any{}
	var bases []any
	for pair := range slices.Chunk(n.Content, 2) {
		key, value := pair[0], pair[1]
		if key.ShortTag() == "!!merge" {
			base, err := d.fromYAML(value, path, depth+1)
			if err != nil {
				return nil, err
			}
			bases = append(bases, listOf(base)...)
			continue
		}
		if key.Kind != yaml.ScalarNode {
			return nil, lineErrorf(key.Line, "a key must be a word, not a list, a map or an alias")
		}
		if strings.Contains(key.Value, ":") && value.ShortTag() == "!!null" {
			return nil, lineErrorf(key.Line, "%.60q needs a space after its colon", key.Value)
		}
		name, err := d.newKey(m, path, key.Value, key.Line)
		if err != nil {
			return nil, err
		}
		if m[name], err = d.fromYAML(value, join(path, name), depth+1); err != nil {
			return nil, err
		}
	}
	for _, base := range bases {
		merged, ok := base.(map[string]any)
		if !ok {
			return nil, lineErrorf(n.Line, "<< must name a map")
		}
		maps.Copy(merged, m)
		m = merged
	}
	return m, nil
}
