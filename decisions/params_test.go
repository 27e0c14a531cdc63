package decisions_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/fault"
)

type tunable struct {
	always
	On     bool          `param:"on"`
	Count  int           `param:"count" min:"1" max:"2000000"`
	Share  float64       `param:"share" min:"0" max:"1" help:"of what"`
	Form   string        `param:"form" choices:"short,long" help:"which"`
	Period time.Duration `param:"period" min:"1ms"`
}

var tunableSpec = decisions.Spec{Name: "tunable", New: func() decisions.Strategy { return &tunable{Count: 3, Form: "short"} }}

func TestParamsTakeValuesAndText(t *testing.T) {
	s, err := tunableSpec.Configure(map[string]any{"on": "Yes", "count": 1e6, "share": " 0.25", "form": "LONG", "period": "1.5 s"})
	if err != nil {
		t.Fatal(err)
	}
	want := []decisions.Param{
		{Name: "on", Type: "bool", Value: true},
		{Name: "count", Type: "integer", Value: 1_000_000},
		{Name: "share", Type: "number", Value: 0.25, Help: "of what"},
		{Name: "form", Type: "text", Value: "long", Help: "which (short, long)"},
		{Name: "period", Type: "duration", Value: "1.5s"},
	}
	if got := decisions.Params(s); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBadParamsAreInputErrors(t *testing.T) {
	for want, values := range map[string]map[string]any{
		`unknown parameter "cuont"; did you mean "count"?`: {"cuont": 1},
		`parameter on: "maybe" is not true or false`:       {"on": "maybe"},
		`"1.5" is not a whole number`:                      {"count": 1.5},
		"0 is below the minimum, 1":                        {"count": 0},
		"1.01 is above the maximum, 1":                     {"share": 1.01},
		`"NaN" is not a finite number`:                     {"share": math.NaN()},
		`"0,5" is not a finite number`:                     {"share": "0,5"},
		`did you mean "short"?`:                            {"form": "shrt"},
		`"100" is not a duration with a unit`:              {"period": 100},
		"1us is below the minimum, 1ms":                    {"period": "1us"},
	} {
		_, err := tunableSpec.Configure(values)
		if !fault.IsInput(err) || !strings.HasPrefix(err.Error(), "strategy tunable: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("want an input error with %q, got %v", want, err)
		}
	}
}

type reservedParam struct {
	always
	Label string `param:"label"`
}

type listParam struct {
	always
	Sizes []int `param:"sizes"`
}

func TestWrongRegistrationsPanic(t *testing.T) {
	if _, err := decisions.Lookup("tunable"); err != nil {
		decisions.Register(tunableSpec)
	}
	for want, spec := range map[string]decisions.Spec{
		"registered twice":  tunableSpec,
		"has no New":        {Name: "empty"},
		"lower-case":        {Name: "Mine", New: tunableSpec.New},
		`parameter "label"`: specOf(&reservedParam{}),
		`parameter "sizes"`: specOf(&listParam{}),
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("want a panic with %q, got %s", want, got)
				}
			}()
			decisions.Register(spec)
		}()
	}
	if _, err := decisions.Lookup("tuneable"); err == nil || !strings.Contains(err.Error(), `did you mean "tunable"?`) {
		t.Errorf("got %v", err)
	}
}
