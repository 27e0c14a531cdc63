package experiment

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Settings form a tree of map[string]any, []any and scalars. A dotted key, such
// as workload.mix.0.zipf, names a place in it.

// numeral is a number as it was written, because a node may be called 007 or 1.10.
type numeral string

func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

// within reports whether key is outer itself, or lies under it.
func within(key, outer string) bool { return key == outer || strings.HasPrefix(key, outer+".") }

// textOf returns a scalar as text.
func textOf(v any) (string, bool) {
	switch v := v.(type) {
	case nil, []any, map[string]any:
		return "", false
	case float64:
		return formatNumber(v), true
	}
	return strings.TrimSpace(fmt.Sprint(v)), true
}

// listOf lets one value stand for a list of one.
func listOf(v any) []any {
	if list, ok := v.([]any); ok {
		return list
	}
	return []any{v}
}

// mapScalars returns a copy of the tree with each scalar replaced.
func mapScalars(v any, replace func(any) any) any {
	switch v := v.(type) {
	case []any:
		list := make([]any, len(v))
		for i, item := range v {
			list[i] = mapScalars(item, replace)
		}
		return list
	case map[string]any:
		m := make(map[string]any, len(v))
		for name, item := range v {
			m[name] = mapScalars(item, replace)
		}
		return m
	}
	return replace(v)
}

// plain returns the tree as it would come back from JSON.
func plain(v any) any {
	return mapScalars(v, func(v any) any {
		n, ok := v.(numeral)
		if !ok {
			return v
		}
		if x, err := parseNumber(string(n)); err == nil {
			return x
		}
		return string(n)
	})
}

// with returns the tree with a value at the path. It copies what it changes, so
// that sweep points can share the rest.
func with(tree any, path []string, value any) (any, error) {
	if len(path) == 0 {
		return value, nil
	}
	var err error
	m, isMap := tree.(map[string]any)
	list, isList := tree.([]any)
	// A number without a value and outside a list is the tail of a decimal comma,
	// which is better reported as an unknown key.
	if i, notIndex := strconv.Atoi(path[0]); notIndex == nil && !isMap && (isList || value != nil) {
		if i < 0 || i >= len(list) {
			return nil, fmt.Errorf("there is no item %d in a list of %d; items count from 0", i, len(list))
		}
		list = slices.Clone(list)
		list[i], err = with(list[i], path[1:], value)
		return list, err
	}
	changed := make(map[string]any, len(m)+1)
	maps.Copy(changed, m)
	changed[path[0]], err = with(m[path[0]], path[1:], value)
	return changed, err
}
