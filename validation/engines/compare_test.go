package engines

import (
	"testing"

	"decider/internal/metrics"
)

func TestEqualDigestsDoNotExcuseUnequalMetrics(t *testing.T) {
	a := outcome{Summary: metrics.Summary{Digest: "d", Stretch: new(1.0), Drops: 3}}
	for engine, want := range map[string]string{"ns3": "these differ: drops, stretch", "ndnsim": ""} {
		v := Verdict{Engine: engine, Case: Case{Condition: "loaded"}}
		v.judge(a, outcome{Summary: metrics.Summary{Digest: "d", Stretch: new(1.5), RoundTrips: 9}})
		if v.Problem != want || v.Pass != (want == "") || len(v.UnequalMetrics) != 2 {
			t.Errorf("%s: %+v", engine, v)
		}
	}
	v := Verdict{Engine: "ns3"}
	v.judge(a, outcome{Summary: metrics.Summary{Digest: "d", Stretch: new(1.0), Drops: 3}})
	if !v.Pass {
		t.Errorf("equal runs fail: %+v", v)
	}
}
