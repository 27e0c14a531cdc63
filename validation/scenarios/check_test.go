package scenarios

import (
	"slices"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
	_ "decider/strategies"
	"decider/validation/restless"
)

func TestGeneratedScenarios(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles a scenario")
	}
	program, err := Compile(t.Context(), enginetest.Build(t, "ndnsim"))
	if err != nil {
		t.Fatal(err)
	}
	check := Check{Program: program, Like: "lce", Options: session.Options{Deadline: session.DefaultDeadline}}
	schemes := []string{"cdbpc", "cpbsc", "ccmcm", "dcds", "ucc", restless.Anywhere}
	restless.Register()
	ran := map[string]bool{}
	// Seed 73 has a tie that priority_fifo's timers decide. In 69 and 94, stock NFD's link layer aborts.
	for _, seed := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 69, 73, 94} {
		check.Strategies = []string{"lce", schemes[seed%len(schemes)]}
		switch seed {
		case 1:
			check.Strategies = nil
			for _, spec := range decisions.Strategies() {
				check.Strategies = append(check.Strategies, spec.Name)
			}
		case 2, 69, 94:
			check.Strategies = []string{"lce", "nearest-replica", "dcds", "cdbpc", restless.Anywhere}
		}
		v, err := check.Seed(t.Context(), seed)
		if err != nil || len(v.Faults) > 0 || v.Requests == 0 {
			t.Errorf("%+v: %v", v, err)
		}
		for _, name := range check.Strategies {
			ran[name] = ran[name] || !slices.Contains(v.Refused, name)
		}
	}
	for _, name := range schemes {
		if !ran[name] {
			t.Errorf("%s refused every scenario", name)
		}
	}

	check.Strategies, check.Like = []string{"none"}, "none"
	if v, _ := check.Seed(t.Context(), 1); !strings.Contains(strings.Join(v.Faults, ""), "differs from the run without Decider") {
		t.Errorf("a strategy that caches nothing passed for NFD's own: %+v", v)
	}
}

func TestFacesOfAScenariosOwnAreNoMedium(t *testing.T) {
	for links, want := range map[string]bool{"wired": false, "wired+peers": false, "wired+csma+peers": true, "wired+adhoc": true} {
		if got := (Verdict{Links: links}).HasMedium(); got != want {
			t.Errorf("%s: %v", links, got)
		}
	}
}
