package cpbsc

import (
	"testing"
	"time"

	"decider/internal/testkit/expect"
	"decider/strategytest"
)

func TestCPBSCFormulas(t *testing.T) {
	expect.Near(t, "80/100 + 30/100", cachePressure(80, 30, 100), 1.1, 1e-12)
	expect.Near(t, "0.8 · 1.25", pressureLimit(0.8, 0.25), 1, 1e-12)
	expect.Near(t, "3 Interests of mean 1.5 s", demand{3, 4500 * time.Millisecond}.value(), 4.5, 1e-12)
}

// p - a - b - u
func TestCPBSC(t *testing.T) {
	for name, c := range map[string]struct {
		stores           map[string]int64
		params           strategytest.Params
		requests, copies string
	}{
		"empty stores tie":                             {map[string]int64{"a": 2, "b": 4}, nil, "b:0", "a:0 b:0"},
		"as printed, none fills":                       {map[string]int64{"a": 2, "b": 4}, strategytest.Params{"strict": true}, "b:0", ""},
		"1/2 is over 1/4 · 1.5":                        {map[string]int64{"a": 2, "b": 4}, nil, "b:0 b:1", "a:0 b:0,1"},
		"1/3 is under 1/4 · 1.5":                       {map[string]int64{"a": 3, "b": 4}, nil, "b:0 b:1", "a:0,1 b:0,1"},
		"1/3 is over 1/4 · 1.25":                       {map[string]int64{"a": 3, "b": 4}, nil, "b:0 a:0 a:0 b:1", "a:0 b:0,1"},
		"an eviction adds pressure":                    {map[string]int64{"a": 1, "b": 1}, nil, "b:0 a:1 b:2@2.5s", "a:1 b:2"},
		"for one period":                               {map[string]int64{"a": 1, "b": 1}, nil, "b:0 a:1 b:2@3.5s", "a:2 b:2"},
		"the answering node's pressure does not count": {map[string]int64{"a": 10, "b": 1}, nil, "a:0 b:1 b:0", "a:0 b:0"},

		"the least asked for goes":    {map[string]int64{"a": 2}, nil, "a:0 a:0 a:0 a:1 a:2", "a:0,2"},
		"old Interests are forgotten": {map[string]int64{"a": 2}, strategytest.Params{"demand_window": "1500ms"}, "a:0 a:0 a:0 a:1 a:2", "a:1,2"},
		"less lifetime is less value": {map[string]int64{"a": 2}, nil, "a:1 u:0 a:2", "a:1,2"},
		"equal values go by LRU":      {map[string]int64{"a": 2}, nil, "a:0 a:1 a:1 a:0 a:2", "a:0,2"},
	} {
		t.Run(name, func(t *testing.T) {
			strategytest.Run(t, "cpbsc", c.params, strategytest.Scenario{Links: "p-a-b-u", Stores: c.stores, Requests: c.requests}).WantCopies(c.copies)
		})
	}
}
