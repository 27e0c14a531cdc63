package topology

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"decider/internal/input/textfile"
)

var (
	// jsonObject looks past remarks, which JSON forbids, so that they get a fitting error.
	jsonObject = regexp.MustCompile("^(\\s*(//|#|```).*\n)*\\s*\\{\\s*\"")
	// wholeFloat finds the 7.0 that is the same id as 7.
	wholeFloat = regexp.MustCompile(`^(-?\d+)\.0+$`)
)

func isNodeLink(head []string) bool { return jsonObject.MatchString(strings.Join(head, "\n")) }

// nodeLink reads the JSON of networkx and D3: {"nodes": [...], "links": [...]}.
type nodeLink struct {
	*builder
	decoder      *json.Decoder
	json         []byte
	counted      int // the offset up to which builder.line counts
	nodes, links []element
}

func readNodeLink(b *builder) error {
	text, err := b.whole(maxWhole)
	if err != nil {
		return err
	}
	b.mark, b.line = 0, 1
	j := nodeLink{builder: b, json: text, decoder: json.NewDecoder(bytes.NewReader(text))}
	err = j.document()
	if _, syntax := errors.AsType[*json.SyntaxError](err); syntax || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		// Only a pass over the whole text gives the place of the mistake.
		if whole, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(struct{}))); ok {
			b.line, err = 1+bytes.Count(text[:max(whole.Offset-1, 0)], []byte("\n")), whole
		}
		return fmt.Errorf("bad JSON: %w", err)
	}
	if err != nil {
		return err
	}
	return j.build()
}

func (j *nodeLink) document() error {
	if start, err := j.decoder.Token(); err != nil || start != json.Delim('{') {
		return cmp.Or(err, errors.New(`node-link JSON is one object, with "nodes" and "links"`))
	}
	var keys []string
	for j.decoder.More() {
		token, err := j.decoder.Token()
		key, _ := token.(string)
		keys = append(keys, key)
		switch {
		case err != nil:
		case strings.EqualFold(key, "nodes"):
			j.nodes, err = j.list(key, "id")
		case strings.EqualFold(key, "links") || strings.EqualFold(key, "edges"):
			j.links, err = j.list(key, "source", "target", "weight")
		default:
			err = j.graphValue(key)
		}
		if err != nil {
			return err
		}
	}
	if _, err := j.decoder.Token(); err != nil {
		return err
	}
	if j.links == nil || j.decoder.More() {
		return fmt.Errorf(`node-link JSON is one object, with "nodes" and "links" or "edges"; this starts with one that has %.100q`, strings.Join(keys, ", "))
	}
	return nil
}

func (j *nodeLink) graphValue(key string) error {
	var value json.RawMessage
	err := j.decoder.Decode(&value)
	if err != nil || key != "graph" || value[0] != '{' {
		j.graphAttribute(key, strings.Trim(string(value), `"[]{}`))
		return err
	}
	var e element
	err = addMembers(&e, value, nil)
	for _, a := range e.attributes {
		j.graphAttribute(a.key, a.value)
	}
	return err
}

// list reads nodes or links. Those that are not objects have these keys, in order.
func (j *nodeLink) list(name string, keys ...string) ([]element, error) {
	if start, err := j.decoder.Token(); err != nil || start != json.Delim('[') {
		return nil, cmp.Or(err, fmt.Errorf("%q is not a list", name))
	}
	elements := []element{}
	for j.decoder.More() {
		var value json.RawMessage
		if err := j.decoder.Decode(&value); err != nil {
			return nil, err
		}
		start := int(j.decoder.InputOffset()) - len(value)
		j.line, j.counted = j.line+bytes.Count(j.json[j.counted:start], []byte("\n")), start
		e := element{line: j.line}
		if err := addMembers(&e, value, keys); err != nil {
			return nil, err
		}
		elements = append(elements, e)
		if len(elements) > MaxLinks {
			return nil, fmt.Errorf("%q is longer than the limit of %d", name, MaxLinks)
		}
	}
	_, err := j.decoder.Token()
	return elements, err
}

// addMembers takes a value that is known to be valid JSON.
func addMembers(e *element, value json.RawMessage, keys []string) error {
	members := map[string]json.RawMessage{}
	var items []json.RawMessage
	switch {
	case value[0] == '{':
		_ = json.Unmarshal(value, &members)
	case len(keys) > 1 && json.Unmarshal(value, &items) == nil:
		for i, item := range items {
			members[cmp.Or(textfile.Cell(keys, i), fmt.Sprint("item ", i+1))] = item
		}
	default:
		members[keys[0]] = value
	}
	if json.Unmarshal(members["pos"], &items) == nil && len(items) == 2 {
		members["x"], members["y"] = items[0], items[1]
		delete(members, "pos")
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		var text string
		if json.Unmarshal(members[key], &text) != nil { // a number keeps its digits, and a list can be an id
			var compact bytes.Buffer
			_ = json.Compact(&compact, members[key])
			text = wholeFloat.ReplaceAllString(compact.String(), "$1")
		}
		if err := e.add(key, text); err != nil {
			return err
		}
	}
	return nil
}

func (j *nodeLink) build() error {
	ids := make([]string, len(j.nodes))
	known := map[string]bool{}
	for i := range j.nodes {
		ids[i] = cmp.Or(j.nodes[i].find("id", "key", "name").value, strconv.Itoa(i))
		known[ids[i]] = true
		if err := j.node(ids[i], &j.nodes[i]); err != nil {
			return err
		}
	}
	// D3, and networkx before version 2, give places in the list of nodes.
	var ends []*attribute
	for i := range j.links {
		ends = append(ends, j.end(&j.links[i], source), j.end(&j.links[i], target))
	}
	noPlace := func(a *attribute) bool { return !wholeNumber.MatchString(a.value) || whole(a.value) >= len(ids) }
	if slices.ContainsFunc(ends, func(a *attribute) bool { return !known[a.value] }) && !slices.ContainsFunc(ends, noPlace) {
		j.account.Assume("the ends of links were read as places in the list of nodes, from 0")
		for _, a := range ends {
			a.value = ids[whole(a.value)]
		}
	}
	j.implicit = len(ids) == 0
	for i := range j.links {
		if err := j.edge(&j.links[i]); err != nil {
			return err
		}
	}
	return nil
}
