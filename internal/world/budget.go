package world

import (
	"cmp"
	"math"
	"slices"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/units"
	"decider/internal/model"
	"decider/internal/model/route"
)

// dealBudget shares what the sized nodes leave of the budget among the other caching nodes.
func (b *builder) dealBudget(caching, sized []int32) error {
	c := b.config.Cache
	left := b.bytes(*c.Budget)
	for _, v := range sized {
		left -= b.Capacity[v]
		if left < 0 {
			return fault.Inputf("cache.budget: cache.tiers and cache.groups alone take more than %s", units.FormatSize(b.bytes(*c.Budget)))
		}
	}
	if left == 0 {
		return nil
	}
	weights := b.placementWeights(caching)
	nodes := slices.DeleteFunc(without(caching, sized), func(v int32) bool { return weights[v] == 0 })
	if len(nodes) == 0 {
		return fault.Inputf("cache.placement: %s has no node to give %s of the budget to; check cache.nodes and cache.groups", c.Placement, units.FormatSize(left))
	}
	// Equal claims are settled at random, and not in the order of the topology's file.
	model.Rand(b.topologySeed(), "budget", 0).Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })

	// Where all that is stored has one size, part of that size would hold nothing.
	unit := cmp.Or(b.config.Segments.Size, b.Catalog.Size)
	if b.Catalog.Sizes != nil && b.config.Segments.Size == 0 {
		unit = 1
	}
	for i, count := range apportion(left/unit, nodes, weights) {
		b.Capacity[nodes[i]] = count * unit
	}
	largest := slices.MaxFunc(nodes, func(u, v int32) int { return cmp.Compare(b.Capacity[u], b.Capacity[v]) })
	b.Capacity[largest] += left % unit
	return nil
}

// apportion deals a total among nodes by their weights, by the largest remainders.
func apportion(total int64, nodes []int32, weights []float64) []int64 {
	var sum float64
	for _, v := range nodes {
		sum += weights[v]
	}
	counts, rests, order := make([]int64, len(nodes)), make([]float64, len(nodes)), make([]int, len(nodes))
	left := total
	for i, v := range nodes {
		whole, rest := math.Modf(float64(total) * weights[v] / sum)
		counts[i], rests[i], order[i] = min(int64(whole), left), rest, i
		left -= counts[i]
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(rests[j], rests[i]) })
	for i := range left {
		counts[order[i%int64(len(order))]]++
	}
	return counts
}

func (b *builder) placementWeights(caching []int32) []float64 {
	weights := make([]float64, len(b.Graph.Nodes))
	switch b.config.Cache.Placement {
	case experiment.ByBetweenness:
		return route.New(b.Graph).Betweenness()
	case experiment.ByDegree:
		for v, faces := range b.Graph.Faces() {
			weights[v] = float64(len(faces))
		}
	case experiment.AtEdge:
		for _, v := range b.firstCaches(caching) {
			weights[v] = 1
		}
	default:
		for v := range weights {
			weights[v] = 1
		}
	}
	return weights
}

// firstCaches returns the first caching node on each route from a consumer to a producer.
func (b *builder) firstCaches(caching []int32) []int32 {
	var first []int32
	routes := route.For(b.World)
	for _, producer := range b.Producers {
		toward := routes.ToProducers(producer)
		for _, v := range b.Consumers {
			for toward.Face[v] != route.None && !holds(caching, v) {
				v = b.Graph.Peer(toward.Face[v])
			}
			if holds(caching, v) {
				first = append(first, v)
			}
		}
	}
	return first
}
