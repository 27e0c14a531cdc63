package trace

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

const notJSON skip = "skipped: not a JSON object"

func isJSONObject(line string) bool {
	return strings.HasPrefix(strings.TrimSpace(line), "{") && json.Valid([]byte(line))
}

// flatten puts an object's values under their keys, and those of an object inside
// it under outer.inner. Numbers stay as written, so that no digit of an id is lost.
func flatten(values map[string][]byte, prefix string, object []byte, depth int) error {
	const deepest = 3
	var members map[string]json.RawMessage
	if json.Unmarshal(object, &members) != nil {
		return notJSON
	}
	for key, value := range members {
		switch {
		case value[0] == '{' && depth < deepest:
			_ = flatten(values, prefix+key+".", value, depth+1) // it is valid, as a part of the whole
		case value[0] == '"' && bytes.IndexByte(value, '\\') < 0:
			values[prefix+key] = value[1 : len(value)-1]
		case value[0] == '"':
			var text string
			_ = json.Unmarshal(value, &text)
			values[prefix+key] = []byte(text)
		case value[0] != 'n':
			values[prefix+key] = value
		}
	}
	return nil
}

// openJSONLines takes the keys for a table's titles, in the order that they first occur.
func (r *textReader) openJSONLines(head []string) sample {
	values, titles := map[string][]byte{}, map[string]bool{}
	var row [][]byte
	r.split = func(line []byte) ([][]byte, error) {
		clear(values)
		if err := flatten(values, "", line, 1); err != nil {
			return nil, err
		}
		known := len(r.titles)
		for key := range values {
			if !titles[key] && len(titles) < maxColumns { // so many are reported that the rest need not be
				titles[key], r.titles = true, append(r.titles, key)
			}
		}
		slices.Sort(r.titles[known:])
		row = row[:0]
		for _, title := range r.titles {
			row = append(row, values[title])
		}
		return row, nil
	}
	rows := r.sampleOf(head)
	// A path goes by all of it, as in user.id, or else by its end, as in request.uri.
	names := slices.Clone(r.titles)
	for i, path := range names {
		chosen := slices.ContainsFunc(slices.Collect(maps.Values(r.options.chosen)), func(want string) bool { return chosenColumn(r.titles, want) == i })
		if !chosen && titled([]string{path}, nil).found() == 0 {
			names[i] = path[strings.LastIndexByte(path, '.')+1:]
		}
	}
	r.at = titled(names, r.options.chosen)
	return rows
}
