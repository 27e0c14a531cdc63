package report

import (
	"fmt"
	"math"
	"math/rand/v2"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/output/results"
)

// record makes a run with only a summary.
func record(label string, seed uint64, swept map[string]any, hitRatio float64) results.Record {
	return results.Record{
		Run: experiment.Run{Engine: "go", Strategy: experiment.Strategy{Name: label, Label: label}, Seed: seed, Swept: swept},
		Result: metrics.Result{Summary: metrics.Summary{
			Requests: 1000, Hits: int64(1000 * hitRatio), HitRatio: hitRatio, Hops: 4 - hitRatio, LinkCost: 4 - hitRatio, DelayMs: 20 - 10*hitRatio,
		}},
	}
}

// invented makes up a sweep's records, with time series, on a graph with hubs.
func invented(nodes, seeds int, labels []string, sweep ...map[string]any) []results.Record {
	random := rand.New(rand.NewPCG(3, 4))
	var graph metrics.Result
	for i := range nodes {
		n := metrics.NodeStats{Name: fmt.Sprint("r", i), Role: []string{"router", "router", "consumer"}[i%3], Hits: int64(2000 / (i + 1))}
		if i == 0 {
			n.Role, n.Hits = "producer", 0
		} else {
			hub := int32(float64(i) * random.Float64() * random.Float64())
			graph.Links = append(graph.Links, metrics.LinkStats{A: hub, B: int32(i), Data: int64(9000 / i)})
		}
		graph.Nodes = append(graph.Nodes, n)
	}
	if len(sweep) == 0 {
		sweep = []map[string]any{nil}
	}
	var records []results.Record
	for p, swept := range sweep {
		for seed := range seeds {
			for l, label := range labels {
				hits := 0.2 + 0.03*float64(l) + 0.05*math.Sqrt(float64(p)) + 0.02*random.Float64()
				r := record(label, uint64(seed+1), swept, hits)
				r.Order, r.Result.Nodes, r.Result.Links = len(records), graph.Nodes, graph.Links
				r.Result.Delays = metrics.Distribution{Values: []float64{2, 10, 20}, Counts: []int64{int64(1000 * hits), 300, 400}}
				for t := 1.0; t <= 100; t++ {
					h := hits*(1-math.Exp(-t/10)) + 0.03*random.Float64()
					r.Result.Series = append(r.Result.Series, metrics.Sample{Time: t, Requests: 10, HitRatio: h, Hops: 4 - h, DelayMs: 20 - 10*h})
				}
				records = append(records, r)
			}
		}
	}
	return records
}

func along(key string, values ...any) []map[string]any {
	var sweep []map[string]any
	for _, v := range values {
		sweep = append(sweep, map[string]any{key: v})
	}
	return sweep
}
