package decisions

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"decider/internal/fault"
)

// Param describes one parameter of a strategy or a replacement policy.
type Param struct {
	Name  string
	Type  string // "bool", "integer", "number", "text", "duration" or "file"
	Value any    // a duration is given as text, such as "100ms"
	Help  string
}

// File is the type of a parameter that names a file or a folder to read. A relative
// path starts from the experiment file, and the strategy gets it absolute. When the
// content changes, stored runs are stale. Empty means none.
type File string

// reservedParams are the other keys of a strategy's entry in an experiment file.
var reservedParams = []string{"name", "label", "eviction"}

// Configure returns a fresh strategy with the given parameters set. Values may
// be of the parameter's type, or text.
func (s Spec) Configure(values map[string]any) (Strategy, error) {
	strategy := s.New()
	if err := setParams("strategy "+s.Name, strategy, values); err != nil {
		return nil, err
	}
	return strategy, nil
}

// Configure returns the policy with the given parameters set, as [Spec.Configure]
// does. The others have their defaults.
func (p PolicySpec) Configure(values map[string]any) (PolicySpec, error) {
	if p.Maker != nil {
		p.maker = p.Maker()
		p.New = p.maker.New
	}
	return p, setParams("replacement policy "+p.Name, p.maker, values)
}

func setParams(owner string, target any, values map[string]any) error {
	byName := map[string]paramField{}
	for _, f := range paramFields(target) {
		if f.kind() == "" || !f.value.CanSet() || slices.Contains(reservedParams, f.name) {
			return fmt.Errorf("%s: parameter %q needs an exported field of a supported type, and a name other than %s",
				owner, f.name, strings.Join(reservedParams, ", "))
		}
		byName[f.name] = f
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		f, ok := byName[name]
		if !ok {
			return fmt.Errorf("%s: %w", owner, fault.Unknown("parameter", name, slices.Collect(maps.Keys(byName))))
		}
		if err := f.set(paramText(values[name])); err != nil {
			return fault.Inputf("%s: parameter %s: %w", owner, name, err)
		}
	}
	return nil
}

// Params lists a strategy's parameters with their present values.
func Params(s Strategy) []Param { return paramsOf(s) }

// Params lists the policy's parameters with their present values.
func (p PolicySpec) Params() []Param { return paramsOf(p.maker) }

func paramsOf(target any) []Param {
	var params []Param
	for _, f := range paramFields(target) {
		p := Param{Name: f.name, Type: f.kind(), Value: f.value.Interface(), Help: f.tag.Get("help")}
		switch v := p.Value.(type) {
		case time.Duration:
			p.Value = v.String()
		case File:
			p.Value = string(v)
		}
		if choices := f.tag.Get("choices"); choices != "" {
			p.Help += " (" + strings.ReplaceAll(choices, ",", ", ") + ")"
		}
		params = append(params, p)
	}
	return params
}

type paramField struct {
	name  string
	tag   reflect.StructTag
	value reflect.Value
}

func paramFields(target any) []paramField {
	v := reflect.Indirect(reflect.ValueOf(target))
	if v.Kind() != reflect.Struct {
		return nil
	}
	var fields []paramField
	for _, f := range reflect.VisibleFields(v.Type()) {
		if name, ok := f.Tag.Lookup("param"); ok {
			fields = append(fields, paramField{name, f.Tag, v.FieldByIndex(f.Index)})
		}
	}
	return fields
}

var paramKinds = map[reflect.Type]string{
	reflect.TypeFor[bool]():          "bool",
	reflect.TypeFor[int]():           "integer",
	reflect.TypeFor[float64]():       "number",
	reflect.TypeFor[string]():        "text",
	reflect.TypeFor[time.Duration](): "duration",
	reflect.TypeFor[File]():          "file",
}

func (f paramField) kind() string { return paramKinds[f.value.Type()] }

func paramText(v any) string {
	if x, ok := v.(float64); ok {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strings.TrimSpace(fmt.Sprint(v))
}

func (f paramField) set(text string) error {
	switch f.kind() {
	case "bool":
		b, ok := map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}[strings.ToLower(text)]
		if !ok {
			return fmt.Errorf("%q is not true or false", text)
		}
		f.value.SetBool(b)
	case "text", "file":
		if choices := f.tag.Get("choices"); choices != "" {
			text = strings.ToLower(text)
			if known := strings.Split(choices, ","); !slices.Contains(known, text) {
				return fault.Unknown("value", text, known)
			}
		}
		f.value.SetString(text)
	default:
		return f.setNumber(text)
	}
	return nil
}

func (f paramField) setNumber(text string) error {
	x, err := f.parseNumber(text)
	if err != nil {
		return err
	}
	if least, err := f.parseNumber(f.tag.Get("min")); err == nil && x < least {
		return fmt.Errorf("%s is below the minimum, %s", text, f.tag.Get("min"))
	}
	if most, err := f.parseNumber(f.tag.Get("max")); err == nil && x > most {
		return fmt.Errorf("%s is above the maximum, %s", text, f.tag.Get("max"))
	}
	if f.kind() == "number" {
		f.value.SetFloat(x)
	} else {
		f.value.SetInt(int64(x))
	}
	return nil
}

// parseNumber keeps integers and durations within what a float64 holds exactly.
func (f paramField) parseNumber(text string) (float64, error) {
	const exact = 1 << 53
	if f.kind() == "duration" {
		d, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(text, " ", "")))
		if err != nil || d.Abs() > exact {
			return 0, fmt.Errorf("%q is not a duration with a unit, such as 100ms, of at most 2500h", text)
		}
		return float64(d), nil
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a finite number with a point for decimals", text)
	}
	if f.kind() == "integer" && (x != math.Trunc(x) || math.Abs(x) > exact) {
		return 0, fmt.Errorf("%q is not a whole number", text)
	}
	return x, nil
}
