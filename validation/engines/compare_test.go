package engines

import (
	"testing"
	"time"

	"decider/internal/metrics"
)

func TestOnlyEqualRunsPassOnAnyEngineUnderAnyLoad(t *testing.T) {
	run := func(digest string, stretch float64, delay time.Duration) outcome {
		return outcome{metrics.Summary{Digest: digest, Stretch: &stretch}, map[uint32]time.Duration{1: delay}}
	}
	for want, other := range map[string]outcome{
		"":                                 run("d", 1, time.Second+time.Microsecond),
		"the digests differ":               run("e", 1, time.Second),
		"these differ: stretch":            run("d", 1.5, time.Second),
		"a request's delay differs by 2µs": run("d", 1, time.Second+2*time.Microsecond),
	} {
		for _, engine := range []string{"ns3", "ndnsim"} {
			v := Verdict{Engine: engine, Case: Case{Condition: "loaded"}}
			v.judge(run("d", 1, time.Second), other)
			if v.Problem != want || v.Pass != (want == "") {
				t.Errorf("%s: want %q, got %+v", engine, want, v)
			}
		}
	}
}
