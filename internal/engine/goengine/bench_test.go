package goengine_test

import (
	"testing"

	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

const reference = `
topology: {generator: locality, nodes: 50, producers: {count: 1}, consumers: {count: 20}}
catalog: {objects: 2000}
workload: {zipf: 0.8, rate: 100, duration: 800s}
cache: {size: 100 objects}
`

// BenchmarkRun is for profiling. `decider bench` has the ratios.
func BenchmarkRun(b *testing.B) {
	works := map[string]enginetest.Work{"flood": enginetest.Parse(b, reference, "lce", "forwarding=flood", "workload.duration=50s")}
	for _, strategy := range []string{"lce", "cdbpc", "cpbsc", "ccmcm"} {
		works[strategy] = enginetest.Parse(b, reference, strategy)
	}
	for name, work := range works {
		b.Run(name, func(b *testing.B) {
			for engine := enginetest.Engine(b, "go", session.Options{}); b.Loop(); {
				work.On(b, engine)
			}
		})
	}
}

func TestNoAllocationForEachPacket(t *testing.T) {
	engine := enginetest.Engine(t, "go", session.Options{})
	for _, c := range [][2]string{
		{"lce", "shortest-path"}, {"lce", "flood"}, {"probcache", "shortest-path"},
		{"cpbsc", "shortest-path"}, {"cdbpc", "shortest-path"}, {"ccmcm", "shortest-path"},
	} {
		var allocations, packets [2]float64
		for i, duration := range []string{"150s", "450s"} {
			work := enginetest.Parse(t, reference, c[0], "forwarding="+c[1], "workload.duration="+duration,
				"topology.nodes=25", "catalog.objects=200", "cache.size=10 objects")
			allocations[i] = testing.AllocsPerRun(1, func() { packets[i] = float64(work.On(t, engine).Summary.InterestPackets) })
		}
		if rate := (allocations[1] - allocations[0]) / (packets[1] - packets[0]); rate > 0.005 {
			t.Errorf("%v: %.4f allocations for each Interest", c, rate)
		}
	}
}
