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

// Param describes one parameter of a strategy.
type Param struct {
	Name  string
	Type  string // "bool", "integer", "number", "text" or "duration"
	Value any    // a duration is given as text, such as "100ms"
	Help  string
}

// reservedParams are the other keys of a strategy's entry in an experiment file.
var reservedParams = []string{"name", "label", "eviction"}

// Configure returns a fresh strategy with the given parameters set. Values may
// be of the parameter's type, or text.
func (s Spec) Configure(values map[string]any) (Strategy, error) {
	strategy := s.New()
	fields := paramFields(strategy)
	byName := map[string]paramField{}
	for _, f := range fields {
		if f.kind() == "" || !f.value.CanSet() || slices.Contains(reservedParams, f.name) {
			return nil, fmt.Errorf("strategy %s: parameter %q needs an exported field of a supported type, and a name other than %s",
				s.Name, f.name, strings.Join(reservedParams, ", "))
		}
		byName[f.name] = f
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		f, ok := byName[name]
		if !ok {
			return nil, fmt.Errorf("strategy %s: %w", s.Name, fault.Unknown("parameter", name, slices.Collect(maps.Keys(byName))))
		}
		if err := f.set(paramText(values[name])); err != nil {
			return nil, fault.Inputf("strategy %s: parameter %s: %w", s.Name, name, err)
		}
	}
	return strategy, nil
}

// Params lists a strategy's parameters with their present values.
func Params(s Strategy) []Param {
	var params []Param
	for _, f := range paramFields(s) {
		p := Param{Name: f.name, Type: f.kind(), Value: f.value.Interface(), Help: f.tag.Get("help")}
		if d, ok := p.Value.(time.Duration); ok {
			p.Value = d.String()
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

func paramFields(s Strategy) []paramField {
	v := reflect.Indirect(reflect.ValueOf(s))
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
	case "text":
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
