package acceptance

import (
	"fmt"
	"math/bits"
	"testing"

	"decider/internal/session"
	"decider/internal/testkit/enginetest"
	"decider/validation/restless"
)

func TestEveryActionAgreesOnEveryEngine(t *testing.T) {
	slow(t)
	restless.Register()
	const network = `
topology: {nodes: 10, degree: 3, producers: {count: 2}, link: {rate: 7.3Mbps, delay: 2ms, queue: 8}}
catalog: {objects: 30, size: {min: 1kB, max: 4kB}}
workload: {rate: 300, duration: 1s}
cache: {size: 15kB}
interest: {lifetime: 150ms, retries: 2}
`
	features := [][]string{
		{"catalog.freshness={min: 3ms, max: 300ms}"},
		{"catalog.segment=1500B", "interest.window=2", "interest.pit_limit=6"},
		{"forwarding=flood"},
		{"topology.link.loss=0.01", "churn={nodes: {count: 4, among: any}, up: 400ms, down: 150ms}", "routing.repair=20ms"},
	}
	eachSimulator(t, func(t *testing.T, name string) {
		for mix := range 1 << len(features) {
			// Half of the mixes are enough for any three features to meet in all ways.
			if bits.OnesCount(uint(mix))%2 == 1 {
				continue
			}
			var set []string
			for i, feature := range features {
				if mix>>i&1 == 1 {
					set = append(set, feature...)
				}
			}
			w := enginetest.Parse(t, network, restless.Detouring, set...)
			w.Run.Strategy.Params = map[string]any{"acts": mix%3 == 0}
			result := w.On(t, enginetest.Engine(t, name, session.Options{}))
			same(t, fmt.Sprint(set), result, onGo(t, w))
			if result.Summary.SteeredHits == 0 || result.Summary.PushesUsed == 0 {
				t.Errorf("%v: nothing came of the actions: %+v", set, result.Summary)
			}
		}
	})
}
