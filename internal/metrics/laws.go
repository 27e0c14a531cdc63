package metrics

import (
	"fmt"
	"maps"
	"slices"
)

// impossible is the error of a run that broke a law. No figure of it is to be believed.
func impossible(what string) error {
	return fmt.Errorf("the run's figures are impossible, which is a fault of Decider's: %s", what)
}

// law says that a figure lies from 0 to a limit.
type law struct {
	figure      string
	value, most float64
}

// Check returns an error if the figures break a law that holds in every run.
func (s Summary) Check() error {
	if err := checkLaws("", slices.Concat(s.requestLaws(), s.trafficLaws())); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(s.Groups)) {
		g := s.Groups[name].Summary()
		within := []law{
			{"requests", float64(g.Requests), float64(s.Requests)},
			{"hits", float64(g.Hits), float64(s.Hits)},
			{"timeouts", float64(g.Timeouts), float64(s.Timeouts)},
		}
		if err := checkLaws("groups."+name+".", slices.Concat(g.requestLaws(), within)); err != nil {
			return err
		}
	}
	return nil
}

func checkLaws(prefix string, laws []law) error {
	for _, l := range laws {
		// NaN is not within either.
		within := l.value >= 0 && l.value <= l.most
		if !within {
			return impossible(fmt.Sprintf("%s%s is %g, and cannot be outside 0 to %g", prefix, l.figure, l.value, l.most))
		}
	}
	return nil
}

func (s Summary) requestLaws() []law {
	answered, hits := float64(s.Answered()), float64(s.Hits)
	return []law{
		{"timeouts", float64(s.Timeouts), float64(s.Requests)},
		{"hits", hits, answered},
		{"aggregated", float64(s.Aggregated), answered},
		{"local_hits", float64(s.LocalHits), hits},
		{"origin_hits", float64(valueOf(s.OriginHits)), hits},
		{"hit_ratio", s.HitRatio, 1},
		{"byte_hit_ratio", valueOf(s.ByteHitRatio), 1},
		{"server_load", valueOf(s.ServerLoad), 1},
		{"delay_p50_ms", valueOf(s.DelayP50Ms), valueOf(s.DelayP95Ms)},
		{"delay_p95_ms", valueOf(s.DelayP95Ms), valueOf(s.DelayP99Ms)},
	}
}

func (s Summary) trafficLaws() []law {
	return []law{
		{"diversity", valueOf(s.Diversity), 1},
		{"pushes_used", float64(s.PushesUsed), float64(s.Pushes)},
		{"prefetches_used", float64(s.PrefetchesUsed), float64(s.Prefetches)},
		{"steered_hits with fallbacks", float64(s.SteeredHits + s.Fallbacks), float64(s.Steered)},
	}
}
