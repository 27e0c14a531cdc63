package trace

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"decider/internal/input/textfile"
)

const notJSON skip = "skipped: not a JSON object"

func isJSONLines(head []string) bool {
	lines := slices.DeleteFunc(slices.Clone(head), func(line string) bool {
		return strings.TrimSpace(line) == "" || textfile.IsComment([]byte(line))
	})
	return textfile.Mostly(lines, func(line string) bool {
		return strings.HasPrefix(strings.TrimSpace(line), "{") && json.Valid([]byte(line))
	})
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

// openJSONLines takes the keys of the first lines for a table's titles.
func (r *textReader) openJSONLines(head []string) error {
	var objects []map[string][]byte
	keys := map[string][]byte{}
	for _, line := range head {
		if values := map[string][]byte{}; flatten(values, "", []byte(line), 1) == nil {
			objects = append(objects, values)
			maps.Copy(keys, values)
		}
	}
	titles, chosen := slices.Sorted(maps.Keys(keys)), r.options.Columns
	if len(titles) > maxColumns {
		return fmt.Errorf("the objects have more than the limit of %d keys", maxColumns)
	}
	for _, name := range roleNames {
		if want := chosen[name]; isWhole(want) {
			return fmt.Errorf("JSON has keys, not numbered columns; choose the %s among %.200q", name, strings.Join(titles, ", "))
		}
	}
	t := &table{header: titles, at: titledByPath(titles, chosen), date: -1}
	if err := checkChosen(t.at, chosen, titles, len(titles)); err != nil {
		return err
	}
	if t.at[objectRole] < 0 {
		return fmt.Errorf("no key is known to hold the object among %.200q; name it with %s", strings.Join(titles, ", "), flag("columns", "object=KEY"))
	}
	var rows sample
	for _, values := range objects {
		cells := make([]string, len(titles))
		for i, title := range titles {
			cells[i] = string(values[title])
		}
		rows = append(rows, row{cells: cells})
	}
	t.useHeader(titles, len(titles), rows)
	r.timed = t.at[timeRole] >= 0
	r.doubtTitle(titles, t.at)
	values, row := map[string][]byte{}, make([][]byte, len(titles))
	r.cut = func(line []byte, c *cells) error {
		clear(values)
		err := flatten(values, "", line, 1)
		for i, title := range titles {
			row[i] = values[title]
		}
		t.pick(row, c)
		return err
	}
	return r.learnValues(t, rows)
}

// titledByPath goes by whole paths, as in user.id, and then by their last keys,
// as in request.uri, where that finds a likelier title.
func titledByPath(paths []string, chosen map[string]string) columns {
	last := make([]string, len(paths))
	for i, path := range paths {
		last[i] = path[strings.LastIndexByte(path, '.')+1:]
	}
	at := titled(paths, chosen)
	for r := range roles {
		if _, ok := chosen[roleNames[r]]; ok {
			continue
		}
		for i, key := range last {
			best := len(usualTitles[r])
			if at[r] >= 0 {
				best = min(rank(paths[at[r]], r), rank(last[at[r]], r))
			}
			if rank(key, r) < best && !slices.Contains(at[:], i) {
				at[r] = i
			}
		}
	}
	return at
}
