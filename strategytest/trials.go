package strategytest

import (
	"fmt"
	"math/bits"

	"decider/internal/model"
)

// trials is enough for any two features to meet in all four ways, four times each.
const trials = 16

// feature is a mask. A trial has it if their common bits are odd in number.
type feature uint

const (
	withFlooding  feature = 0b0001
	withLoss      feature = 0b0010
	withOutages   feature = 0b0100
	withSizes     feature = 0b1000
	withMedia     feature = 0b0111
	withEstimates feature = 0b1011
	withFreshness feature = 0b1101
	withSegments  feature = 0b1110
	withRepair    feature = 0b0110
)

func has(trial int, f feature) bool { return bits.OnesCount(uint(trial)&uint(f))%2 == 1 }

type keys = map[string]any

// trialSettings returns an experiment whose stores are small enough to churn, and
// whose links are slow enough for requests to overlap.
func trialSettings(trial int, tiered bool) keys {
	r := model.Rand(uint64(trial), "trial", 0)
	link := keys{"rate": "10Mbps", "delay": fmt.Sprintf("%dms", 1+r.IntN(10))}
	topology := keys{"link": link, "producers": keys{"count": 1 + r.IntN(2)}}
	catalog := keys{"objects": 20 + r.IntN(40), "size": "10kB"}
	workload := keys{"rate": 40 + r.IntN(60), "duration": "5s", "zipf": 0.6 + 0.1*float64(r.IntN(6))}
	settings := keys{
		"topology": topology, "catalog": catalog, "workload": workload,
		"cache":    keys{"size": fmt.Sprintf("%dkB", 15+r.IntN(60))},
		"interest": keys{"lifetime": "500ms", "retries": 2},
	}
	ends := []any{"r0", "r1"}
	switch {
	case tiered:
		delete(topology, "producers")
		topology["generator"], topology["stations"], topology["devices"] = "mobile-cdn", 2+r.IntN(2), 2+r.IntN(3)
		topology["costs"] = keys{"device": keys{"min": 0.1, "max": 0.2}, "station": keys{"min": 0.05, "max": 0.15}}
		workload["ranking"], ends = []string{"shared", "user", "group"}[trial%3], []any{"station0", "station1"}
	case trial%3 == 0:
		topology["generator"], topology["rows"], topology["columns"] = "grid", 3, 3+r.IntN(2)
	default:
		topology["generator"], topology["nodes"] = []string{"", "locality", "barabasi-albert"}[trial%3], 8+r.IntN(8)
		ends = nil
	}
	if has(trial, withFlooding) {
		// Slow links make flooded Interests queue and overtake each other.
		settings["forwarding"], link["rate"], workload["rate"] = "flood", "1Mbps", 20
	}
	if has(trial, withLoss) {
		link["loss"], link["queue"] = 0.03, 3
	}
	if has(trial, withOutages) {
		outages := []any{keys{"node": keys{"count": 1}, "at": "3s", "for": "1s"}}
		if ends != nil {
			outages = append(outages, keys{"link": ends, "at": "1s", "for": "1500ms"})
		}
		settings["outages"], settings["churn"] = outages, keys{"up": "2s", "down": "500ms"}
	}
	if has(trial, withSizes) {
		catalog["size"] = keys{"min": "1kB", "max": "30kB"}
	}
	if has(trial, withMedia) {
		workload["mix"] = []any{keys{"type": "video", "objects": 8, "chunks": 4}, keys{"type": "static"}}
		workload["streams"] = keys{"rate": "800kbps", "size": "10kB", "subscribers": 2}
	}
	if has(trial, withFreshness) {
		catalog["freshness"] = keys{"min": "20ms", "max": "3s"}
	}
	if has(trial, withSegments) {
		catalog["segment"] = "8kB"
	}
	if has(trial, withRepair) {
		settings["routing"] = keys{"repair": "100ms"}
	}
	return settings
}
