package route

import "math"

// Betweenness returns, for each node, the number of pairs of other nodes whose
// fewest-hop paths cross it, a pair with several such paths counting in part.
//
// This is Brandes's algorithm. Graph libraries sum in map order, which would let
// rounding decide between tied nodes differently from run to run.
func (t *Table) Betweenness() []float64 {
	peers := t.peers()
	n := len(peers)
	total, paths, credit := make([]float64, n), make([]float64, n), make([]float64, n)
	depth, order := make([]int32, n), make([]int32, 0, n)
	for source := range int32(n) {
		clear(depth)
		clear(paths)
		clear(credit)
		depth[source], paths[source], order = 1, 1, append(order[:0], source)
		for i := 0; i < len(order); i++ {
			v := order[i]
			for _, w := range peers[v] {
				if depth[w] == 0 {
					depth[w], order = depth[v]+1, append(order, w)
				}
				if depth[w] == depth[v]+1 {
					paths[w] += paths[v]
				}
			}
		}
		for i := len(order) - 1; i > 0; i-- {
			w := order[i]
			share := (1 + credit[w]) / paths[w]
			for _, v := range peers[w] {
				if depth[v] == depth[w]-1 {
					credit[v] += paths[v] * share
				}
			}
			total[w] += credit[w] / 2
		}
	}
	return settle(total)
}

// EgoBetweenness returns each node's betweenness within the graph of itself and
// its neighbours.
func (t *Table) EgoBetweenness() []float64 {
	peers := t.peers()
	total := make([]float64, len(peers))
	place := make([]int, len(peers)) // 1 + position among the ego's neighbours
	for ego, alters := range peers {
		for i, a := range alters {
			place[a] = i + 1
		}
		inside := make([][]int, len(alters))
		for i, a := range alters {
			for _, b := range peers[a] {
				if place[b] != 0 {
					inside[i] = append(inside[i], place[b]-1)
				}
			}
		}
		total[ego] = brokerage(inside)
		for _, a := range alters {
			place[a] = 0
		}
	}
	return settle(total)
}

// brokerage sums the ego's share of the two-hop paths between each pair of its
// neighbours that have no link of their own.
func brokerage(inside [][]int) float64 {
	sum := 0.0
	others := make([]float64, len(inside))
	for i := range inside {
		clear(others)
		for _, via := range inside[i] {
			for _, j := range inside[via] {
				others[j]++
			}
		}
		for _, j := range inside[i] {
			others[j] = math.Inf(1)
		}
		for _, paths := range others[i+1:] {
			sum += 1 / (1 + paths)
		}
	}
	return sum
}

// settle rounds to 32 significant bits, so that nodes that are alike compare equal.
func settle(values []float64) []float64 {
	for i, v := range values {
		fraction, exponent := math.Frexp(v)
		values[i] = math.Ldexp(math.Round(fraction*(1<<32)), exponent-32)
	}
	return values
}

// peers lists each node's distinct neighbours, by the links that exist.
func (t *Table) peers() [][]int32 {
	peers := make([][]int32, len(t.Faces))
	lastSeenBy := make([]int, len(t.Faces))
	for node := range t.Faces {
		for _, face := range t.Existing(int32(node)) {
			if peer := t.graph.Peer(face); lastSeenBy[peer] != node+1 {
				lastSeenBy[peer] = node + 1
				peers[node] = append(peers[node], peer)
			}
		}
	}
	return peers
}
