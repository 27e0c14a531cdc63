package strategytest

import (
	"fmt"
	"maps"
	"testing"

	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/world"
)

// Check runs the strategy on small seeded networks: both forwarding modes, loss,
// outages and churn, route repair, unequal sizes, segments, freshness, video and
// streams, and true and estimated popularity. A Tiered strategy gets mobile CDNs.
// The test fails unless, in each:
//
//   - the strategy neither panics nor takes an illegal action,
//   - no method has a hook's name and another signature,
//   - no store ever exceeds its capacity,
//   - every request ends, as answered or timed out,
//   - the engine's stores equal the core's at the end, and
//   - a second run with the same seed makes the same decisions.
//
// A failure prints the experiment file of the run.
func Check[S Strategy](t testing.TB, strategy S, params Params) {
	t.Helper()
	s, err := subjectOf(t, strategy, params)
	if err != nil {
		t.Error(err)
		return
	}
	for number := range trials {
		run := experiment.Run{
			Engine: "go", Seed: uint64(number + 1), Settings: trialSettings(number, s.spec.Tiered),
			Strategy: experiment.Strategy{Name: s.spec.Name, Label: s.spec.Name, Eviction: s.eviction, Params: maps.Clone(s.params)},
		}
		estimated := has(number, withEstimates)
		if err := s.try(run, estimated); err != nil {
			note := ""
			if estimated {
				note = ", with popularity estimated as for a trace"
			}
			t.Errorf("%v\nin this experiment%s:\n%s", err, note, run.File())
			return
		}
	}
}

func (s subject) try(run experiment.Run, estimated bool) error {
	w, _, err := world.Build(run)
	if err != nil {
		return err
	}
	if estimated {
		w.Popularity, w.PopularityAt, w.Demand = nil, nil, nil
	}
	// The core itself refuses to finish with an open request or with stores that differ.
	first, err := s.play(w)
	if err != nil {
		return err
	}
	if err := withinCapacity(w, first.history); err != nil {
		return err
	}
	second, err := s.play(w)
	if err != nil {
		return err
	}
	return sameDecisions(w.Graph, first, second)
}

// withinCapacity keeps its own books, so that it does not take the core's word.
func withinCapacity(w *model.World, history []model.Decision) error {
	used := make([]int64, len(w.Capacity))
	for _, d := range history {
		switch d.Kind {
		case model.DecidedAdmit:
			used[d.Node] += w.Catalog.SizeOf(d.Object)
		case model.DecidedEvict, model.DecidedDrop:
			used[d.Node] -= w.Catalog.SizeOf(d.Object)
		}
		if used[d.Node] < 0 || used[d.Node] > w.Capacity[d.Node] {
			return fmt.Errorf("after %q at %v, the store holds %d bytes of %d",
				describe(w.Graph, d), d.At, used[d.Node], w.Capacity[d.Node])
		}
	}
	return nil
}

func sameDecisions(g *model.Graph, first, second played) error {
	const advice = "draw only from Node.Rand, and let no map order, wall clock or package variable reach a choice"
	for i := range min(len(first.history), len(second.history)) {
		if a, b := first.history[i], second.history[i]; a != b {
			return fmt.Errorf("two runs with one seed differ: %q at %v, then %q at %v; %s", describe(g, a), a.At, describe(g, b), b.At, advice)
		}
	}
	if a, b := first.result.Summary.Digest, second.result.Summary.Digest; a != b {
		return fmt.Errorf("two runs with one seed differ: digest %s, then %s; %s", a, b, advice)
	}
	return nil
}
