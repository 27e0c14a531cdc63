package ccmcm_test

import (
	"fmt"
	"testing"

	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

// BenchmarkFullStores gives the time for each packet, in runs that fill the stores early on.
func BenchmarkFullStores(b *testing.B) {
	for _, objects := range []int{1000, 5000} {
		for _, strategy := range []string{"lce", "ccmcm"} {
			b.Run(fmt.Sprint(objects, "/", strategy), func(b *testing.B) {
				work := enginetest.Parse(b, fmt.Sprintf(`
topology: {generator: locality, nodes: 50, producers: {count: 1}, consumers: {count: 20}}
catalog: {objects: %d}
workload: {zipf: 0.8, rate: 1000, requests: %d}
cache: {size: %d objects}`, 20*objects, 200*objects, objects), strategy)
				var packets int64
				for engine := enginetest.Engine(b, "go", session.Options{}); b.Loop(); {
					s := work.On(b, engine).Summary
					packets += s.InterestPackets + s.DataPackets + s.Notices
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(packets), "ns/packet")
			})
		}
	}
}
