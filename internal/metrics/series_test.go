package metrics

import (
	"testing"
	"time"

	"decider/internal/model"
)

func TestSeriesWidensAndLosesNothing(t *testing.T) {
	world := &model.World{Graph: &model.Graph{Nodes: make([]model.Node, 1)}, Capacity: []int64{1}, Payload: 1, Lifetime: time.Second}
	r := NewRecorder(world, empty)
	// One request a second for 1,000 s; those of the second half hit.
	for i := range 1000 {
		start := time.Duration(i) * time.Second
		r.Open(start, 0, 0)
		r.Close(start+4*time.Millisecond, 0, 0, &Answer{FromCache: i >= 500, Hops: 2})
	}
	result := resultOf(t, r)
	if s := result.Summary; s.Requests != 1000 || s.HitRatio != 0.5 || s.Hops != 2 || s.DelayMs != 4 {
		t.Errorf("summary: %+v", s)
	}
	if len(result.Series) != 100 {
		t.Fatalf("%d samples, want 100 of 10 s", len(result.Series))
	}
	for i, s := range result.Series {
		if s.Time != float64(10*(i+1)) || s.Requests != 10 || s.HitRatio != float64(i/50) {
			t.Fatalf("sample %d: %+v", i, s)
		}
	}
}
