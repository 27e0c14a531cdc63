package generate

import (
	"math"
	"slices"
	"strconv"

	"decider/internal/model"
)

// maxRefusals ends the wait for a link where only very unlikely pairs are left.
const maxRefusals = 1000

func anyDistance(float64) float64 { return 1 }

// flat is GT-ITM's family of flat graphs: nodes scattered over a square, and
// linked with a chance that depends on their distance, as a share of the diagonal.
func (b *builder) flat(s Spec, chance func(distance float64) float64) {
	for range s.Nodes {
		b.router(b.rng.Float64(), b.rng.Float64())
	}
	nodes := b.graph.Nodes
	b.connect(s.Nodes, s.Degree, func(i, j int32) float64 {
		return chance(math.Hypot(nodes[i].X-nodes[j].X, nodes[i].Y-nodes[j].Y) / math.Sqrt2)
	}, func(i, j int32) { b.link(i, j) })
}

func anyPair(_, _ int32) float64 { return 1 }

// connect draws pairs of n things in proportion to chance, and joins them until
// they are connected and have the mean degree.
//
// GT-ITM draws whole graphs until one is connected, which never happens for
// large sparse ones. Here a pair that closes a cycle is taken only while enough
// links remain to join all the parts.
func (b *builder) connect(n int, degree float64, chance func(i, j int32) float64, join func(i, j int32)) {
	parts, cycles := n, linksFor(n, degree)-(n-1)
	part := newPartition(n)
	joined := make(map[[2]int32]bool, n+cycles)
	for refusals := 0; parts > 1 || cycles > 0; {
		i, j := b.rng.Int32N(int32(n)), b.rng.Int32N(int32(n))
		pair := [2]int32{min(i, j), max(i, j)}
		closesCycle := part.find(i) == part.find(j)
		if closesCycle && (cycles == 0 || i == j || joined[pair]) {
			continue
		}
		refusals++
		if refusals < maxRefusals && b.rng.Float64() >= chance(i, j) {
			continue
		}
		refusals, joined[pair] = 0, true
		join(pair[0], pair[1])
		if closesCycle {
			cycles--
		} else {
			part[part.find(i)] = part.find(j)
			parts--
		}
	}
}

// partition is a union-find forest.
type partition []int32

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

func (p partition) find(i int32) int32 {
	for p[i] != i {
		p[i] = p[p[i]]
		i = p[i]
	}
	return i
}

// transitStub is GT-ITM's hierarchy: connected transit domains, each of whose
// nodes is the gateway of some stub domains.
func (b *builder) transitStub(s Spec) {
	domain := func(prefix string, numberFrom, n int, x, y, width float64) int32 {
		first := len(b.graph.Nodes)
		for i := range n {
			b.node(prefix+strconv.Itoa(first+i-numberFrom), "", b.near(x, width), b.near(y, width))
		}
		b.connect(n, s.Degree, anyPair, func(i, j int32) { b.link(int32(first)+i, int32(first)+j) })
		return int32(first)
	}
	width := 1 / math.Sqrt(float64(s.TransitDomains))
	for range s.TransitDomains {
		domain("t", 0, s.TransitNodes, b.rng.Float64(), b.rng.Float64(), width)
	}
	size := int32(s.TransitNodes)
	b.connect(s.TransitDomains, s.Degree, anyPair, func(i, j int32) {
		b.link(i*size+b.rng.Int32N(size), j*size+b.rng.Int32N(size))
	})
	transit := b.graph.Nodes
	for t, gateway := range transit {
		for range s.Stubs {
			first := domain("s", len(transit), s.StubNodes, b.near(gateway.X, width), b.near(gateway.Y, width), width/5)
			b.link(int32(t), first+b.rng.Int32N(int32(s.StubNodes)))
		}
	}
}

func (b *builder) near(x, width float64) float64 { return x + width*(b.rng.Float64()-0.5) }

// barabasiAlbert links each new node to older ones in proportion to their
// degrees. A node brings as many links as keep the mean degree on target, so
// that the degree need not be even.
func (b *builder) barabasiAlbert(s Spec) {
	var ends, targets []int32 // a node is in ends once for each of its links
	for v := range int32(s.Nodes) {
		b.graph.Nodes = append(b.graph.Nodes, model.Node{Name: "r" + strconv.Itoa(int(v))})
		want := min(int(v), max(1, linksFor(int(v)+1, s.Degree)-len(b.graph.Links)))
		// Each later node needs a link too.
		want = min(want, linksFor(s.Nodes, s.Degree)-len(b.graph.Links)-(s.Nodes-1-int(v)))
		for targets = targets[:0]; len(targets) < want; {
			target := int32(len(targets))
			if want < int(v) {
				target = ends[b.rng.IntN(len(ends))]
			}
			if !slices.Contains(targets, target) {
				targets = append(targets, target)
			}
		}
		for _, target := range targets {
			b.link(target, v)
			ends = append(ends, target, v)
		}
	}
}
