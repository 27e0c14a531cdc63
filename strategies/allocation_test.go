package strategies

import (
	"testing"

	"decider/decisions"
	"decider/internal/engine/goengine"
	"decider/internal/input/experiment"
	"decider/internal/model"
	build "decider/internal/world"
)

// allocations counts those of a whole run with that many requests.
func allocations(t *testing.T, spec decisions.Spec, eviction string, requests int) float64 {
	type keys = map[string]any
	topology := keys{"generator": "locality", "nodes": 12}
	if spec.Tiered {
		topology = keys{"generator": "mobile-cdn", "stations": 2, "devices": 3}
	}
	sc, _, err := build.Build(experiment.Run{Seed: 1, Settings: keys{
		"topology": topology, "catalog": keys{"objects": 12}, "cache": keys{"size": "10 objects"},
		"workload": keys{"requests": requests, "chunks": 4, "correlation": 0.5},
	}})
	if err != nil {
		t.Fatal(err)
	}
	return testing.AllocsPerRun(1, func() {
		core := decisions.NewCore(model.Setup{World: sc, Eviction: eviction}, spec.New())
		if err := core.Start(); err != nil {
			t.Fatal(err)
		}
		if _, err := goengine.Run(t.Context(), core); err != nil {
			t.Fatal(err)
		}
	})
}

func TestThePacketPathDoesNotAllocate(t *testing.T) {
	// Tables and the time series still grow a little in the second half.
	const requests, allowed = 3000, 0.1
	check := func(spec decisions.Spec, eviction string) {
		if each := (allocations(t, spec, eviction, 2*requests) - allocations(t, spec, eviction, requests)) / requests; each > allowed {
			t.Errorf("%s with %s allocates %.2f times a request", spec.Name, eviction, each)
		}
	}
	for _, spec := range decisions.Strategies() {
		check(spec, "lru")
	}
	lce, err := decisions.Lookup("lce")
	if err != nil {
		t.Fatal(err)
	}
	for _, policy := range decisions.Policies() {
		check(lce, policy.Name)
	}
}
