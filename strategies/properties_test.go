package strategies

import (
	"testing"

	"decider/decisions"
	"decider/strategytest"
)

func TestEveryStrategyHasTheProperties(t *testing.T) {
	for _, spec := range decisions.Strategies() {
		t.Run(spec.Name, func(t *testing.T) {
			if spec.Summary == "" || spec.Knowledge == "" {
				t.Error("the registration lacks a summary or the knowledge assumed")
			}
			strategytest.Check(t, spec.Name, nil)
		})
	}
}

func TestEveryPolicyHasTheProperties(t *testing.T) {
	for _, policy := range decisions.Policies() {
		t.Run(policy.Name, func(t *testing.T) {
			// mcd also drops entries that the policy did not choose.
			strategytest.Check(t, "mcd", strategytest.Params{"eviction": policy.Name})
		})
	}
}

func TestAlternativeReadingsHaveTheProperties(t *testing.T) {
	for name, params := range map[string]strategytest.Params{
		"betw":             {"ego": true},
		"probcache":        {"journal": true},
		"cdbpc":            {"raw_degree": true, "origins_diffuse": true},
		"cpbsc":            {"strict": true, "demand_window": "300ms"},
		"ccmcm":            {"order": "lru", "index_entry": 0.02},
		"dcds":             {"prefetcher": "access", "subscription": "1s"},
		"ucc":              {"demand": "counted", "refresh": "100ms"},
		"k-lru":            {"k": 3, "names": 2},
		"mpc":              {"threshold": 2, "reset": 1},
		"greedy-placement": {"demand": "counted", "period": "300ms", "charged": false},
		"bloom":            {"objects": 10},
	} {
		t.Run(name, func(t *testing.T) { strategytest.Check(t, name, params) })
	}
}
