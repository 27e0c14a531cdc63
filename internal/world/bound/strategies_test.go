package bound

import (
	"testing"

	"decider/internal/session"
	_ "decider/strategies"
)

// noise is about three standard errors of a hit ratio over a run's 10,000 requests.
const noise = 0.015

func TestNoStrategyBeatsItsBound(t *testing.T) {
	engine, err := session.Prepare(t.Context(), "go", session.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, settings := range []string{"cache.eviction=lru", "workload.ranking=user", "catalog.size={min: 0.1MB, max: 1.9MB}", "cache.eviction=lfu"} {
		set := []string{settings}
		w := build(t, set...)
		b, err := Of(w)
		if err != nil {
			t.Fatal(err)
		}
		var best float64
		for _, run := range runsOf(t, append(set, "strategies=[lce,lcd,mcd,betw,probcache,cdbpc,cpbsc,dcds,ccmcm,catt,nearest-replica]")...) {
			result, err := engine.Run(t.Context(), w, run, session.Taps{})
			if err != nil {
				t.Fatal(err)
			}
			s, limit := result.Summary, b.Anywhere
			if s.Steered == 0 {
				limit, best = b.OnPath, max(best, s.HitRatio)
			}
			if s.HitRatio > limit+noise {
				t.Errorf("%s: %s has %.3f, above %+v", settings, run.Strategy.Label, s.HitRatio, b)
			}
		}
		if best < 0.7*b.OnPath {
			t.Errorf("%s: the best on-path strategy has %.3f, too far below %+v to test it", settings, best, b)
		}
	}
}
