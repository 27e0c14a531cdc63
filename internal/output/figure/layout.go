package figure

import (
	"math"
	"math/rand/v2"
)

const (
	// maxSprings bounds the work of a layout. Up to about 400 nodes it allows a
	// spring between every pair; beyond, nodes are tied to a sample of pivots.
	maxSprings   = 160_000
	minPivots    = 12
	layoutRounds = 30
)

// spring wants two nodes to lie as far apart as they are hops apart.
type spring struct {
	a, b int32
	hops float32
	// anchored leaves b, a pivot, where it is: it would be torn about by the
	// thousands of nodes tied to it.
	anchored bool
}

// Layout places n nodes so that distance on the page follows distance in hops,
// by stochastic gradient descent on the stress. The same graph always gets the
// same positions.
func Layout(n int, links []Link) [][2]float64 {
	random := rand.New(rand.NewPCG(1, 1))
	at := make([][2]float64, n)
	for i := range at {
		at[i] = [2]float64{random.Float64(), random.Float64()}
	}
	springs, longest := springsOf(n, links, random)
	random.Shuffle(len(springs), func(i, j int) { springs[i], springs[j] = springs[j], springs[i] })
	for round := range layoutRounds {
		// The step falls from where every spring relaxes fully to where none does.
		step := longest * longest * math.Pow(0.03/(longest*longest), float64(round)/(layoutRounds-1))
		for _, s := range springs {
			a, b, hops := &at[s.a], &at[s.b], float64(s.hops)
			dx, dy := a[0]-b[0], a[1]-b[1]
			length := math.Sqrt(dx*dx+dy*dy) + 1e-9
			pull := min(1, step/(hops*hops)) * (length - hops) / (2 * length)
			a[0], a[1] = a[0]-pull*dx, a[1]-pull*dy
			if !s.anchored {
				b[0], b[1] = b[0]+pull*dx, b[1]+pull*dy
			}
		}
	}
	lieFlat(at)
	return at
}

func springsOf(n int, links []Link, random *rand.Rand) (springs []spring, longest float64) {
	neighbours := make([][]int32, n)
	for _, l := range links {
		neighbours[l.A] = append(neighbours[l.A], int32(l.B))
		neighbours[l.B] = append(neighbours[l.B], int32(l.A))
	}
	pivots := min(n, max(minPivots, maxSprings/max(n, 1)))
	sampled := pivots < n
	if sampled {
		for _, l := range links {
			springs = append(springs, spring{a: int32(l.A), b: int32(l.B), hops: 1})
		}
		// Each node also takes only a share of a larger set of pivots, which keeps
		// the leaves of one hub from landing on one spot.
		pivots = min(n, 8*pivots)
	}
	longest = 1
	for _, pivot := range random.Perm(n)[:pivots] {
		for node, hops := range hopsFrom(pivot, neighbours) {
			if node == pivot || (sampled && random.IntN(8) > 0) || (!sampled && node < pivot) {
				continue
			}
			springs = append(springs, spring{int32(node), int32(pivot), float32(hops), sampled})
			longest = max(longest, float64(hops))
		}
	}
	return springs, longest
}

// hopsFrom counts a node that cannot be reached as just beyond the farthest that can.
func hopsFrom(start int, neighbours [][]int32) []int32 {
	hops := make([]int32, len(neighbours))
	queue := append(make([]int32, 0, len(neighbours)), int32(start))
	for i := 0; i < len(queue); i++ {
		for _, next := range neighbours[queue[i]] {
			if hops[next] == 0 && int(next) != start {
				hops[next] = hops[queue[i]] + 1
				queue = append(queue, next)
			}
		}
	}
	beyond := hops[queue[len(queue)-1]] + 1
	for node := range hops {
		if hops[node] == 0 && node != start {
			hops[node] = beyond
		}
	}
	return hops
}

// lieFlat turns the drawing so that its long axis is level.
func lieFlat(at [][2]float64) {
	var x, y, xx, yy, xy float64
	for _, p := range at {
		x, y, xx, yy, xy = x+p[0], y+p[1], xx+p[0]*p[0], yy+p[1]*p[1], xy+p[0]*p[1]
	}
	n := float64(len(at))
	sin, cos := math.Sincos(math.Atan2(2*(xy-x*y/n), xx-x*x/n-(yy-y*y/n)) / 2)
	for i, p := range at {
		at[i] = [2]float64{p[0]*cos + p[1]*sin, p[1]*cos - p[0]*sin}
	}
}
