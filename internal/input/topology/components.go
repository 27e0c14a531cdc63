package topology

import (
	"slices"

	"decider/internal/model"
)

// Components returns the graph's connected parts, largest first, each with its
// nodes in rising order. Parts of one size are in the order of their first nodes.
func Components(g *model.Graph) [][]int32 {
	faces := g.Faces()
	seen := make([]bool, len(g.Nodes))
	var parts [][]int32
	for start := range g.Nodes {
		if seen[start] {
			continue
		}
		seen[start] = true
		part := []int32{int32(start)}
		for i := 0; i < len(part); i++ {
			for _, face := range faces[part[i]] {
				if peer := g.Peer(face); !seen[peer] {
					seen[peer] = true
					part = append(part, peer)
				}
			}
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	slices.SortStableFunc(parts, func(a, b []int32) int { return len(b) - len(a) })
	return parts
}

// Subgraph returns a copy of these nodes, numbered in the order given, and of
// the links among them.
func Subgraph(g *model.Graph, nodes []int32) *model.Graph {
	sub := &model.Graph{Nodes: make([]model.Node, len(nodes)), PeerCost: g.PeerCost}
	renumbered := slices.Repeat([]int32{-1}, len(g.Nodes))
	for i, n := range nodes {
		sub.Nodes[i], renumbered[n] = g.Nodes[n], int32(i)
	}
	for _, l := range g.Links {
		l.A, l.B = renumbered[l.A], renumbered[l.B]
		if l.A >= 0 && l.B >= 0 {
			sub.Links = append(sub.Links, l)
		}
	}
	return sub
}
