// Package generate builds seeded, connected topologies.
package generate

import (
	"math"
	"math/rand/v2"
	"strconv"

	"decider/internal/model"
)

// The graph models.
const (
	Locality       = "locality"
	Random         = "random"
	Waxman         = "waxman"
	TransitStub    = "transit-stub"
	BarabasiAlbert = "barabasi-albert"
	Tree           = "tree"
	Path           = "path"
	Grid           = "grid"
	MobileCDN      = "mobile-cdn"
)

// Models lists the graph models.
func Models() []string {
	return []string{Locality, Random, Waxman, TransitStub, BarabasiAlbert, Tree, Path, Grid, MobileCDN}
}

// Spec is a model and its parameters. Each model reads only its own.
type Spec struct {
	Model string
	Nodes int
	// Degree is the mean number of links at a node; for TransitStub, within a
	// domain. It gives way where it would leave the graph in parts, or needs
	// more links than there are pairs.
	Degree float64
	// Locality: pairs farther apart than Radius, a share of the square's
	// diagonal, are Far times as likely to be linked as nearer ones.
	Radius, Far float64
	// Waxman: the chance of a link falls by e with every Beta of the diagonal.
	Beta float64
	// TransitStub: Stubs domains of StubNodes hang from each transit node.
	TransitDomains, TransitNodes, Stubs, StubNodes int
	Fanout, Depth                                  int // Tree; the root has depth 0
	Rows, Columns                                  int // Grid
	Stations, Devices                              int // MobileCDN; Devices at each station
	Costs                                          Costs
}

// Size returns how many nodes, and at most how many links, the graph will have.
// They are floats so that an absurd spec cannot overflow.
func (s Spec) Size() (nodes, links float64) {
	switch s.Model {
	case Tree:
		level := 1.0
		for range s.Depth + 1 {
			nodes += level
			level *= float64(s.Fanout)
		}
		return nodes, nodes - 1
	case Path:
		return float64(s.Nodes), float64(s.Nodes - 1)
	case Grid:
		nodes = float64(s.Rows) * float64(s.Columns)
		return nodes, 2 * nodes
	case MobileCDN:
		stations := float64(s.Stations)
		nodes = 2 + stations*float64(1+s.Devices)
		return nodes, nodes - 1 + stations*(stations-1)/2
	case TransitStub:
		nodes = float64(s.TransitDomains) * float64(s.TransitNodes) * (1 + float64(s.Stubs)*float64(s.StubNodes))
		return nodes, nodes * (1 + s.Degree)
	}
	return float64(s.Nodes), float64(linksFor(s.Nodes, s.Degree))
}

// Graph builds the graph that the seed gives. Links take their rate, delay,
// queue and loss from link. The spec must be one that package experiment accepts.
func Graph(s Spec, link model.Link, seed uint64) *model.Graph {
	link.Weight, link.Cost = 1, 1
	b := &builder{template: link, rng: model.Rand(seed, "topology", 0)}
	switch s.Model {
	case Locality:
		b.flat(s, func(d float64) float64 {
			if d < s.Radius {
				return 1
			}
			return s.Far
		})
	case Random:
		b.flat(s, anyDistance)
	case Waxman:
		b.flat(s, func(d float64) float64 { return math.Exp(-d / s.Beta) })
	case TransitStub:
		b.transitStub(s)
	case BarabasiAlbert:
		b.barabasiAlbert(s)
	case Tree:
		b.tree(s.Fanout, s.Depth)
	case Path:
		b.grid(1, s.Nodes)
	case Grid:
		b.grid(s.Rows, s.Columns)
	case MobileCDN:
		b.mobileCDN(s)
	}
	return &b.graph
}

type builder struct {
	graph    model.Graph
	template model.Link
	rng      *rand.Rand
}

// router adds a node named after its id.
func (b *builder) router(x, y float64) int32 {
	return b.node("r"+strconv.Itoa(len(b.graph.Nodes)), "", x, y)
}

func (b *builder) node(name, tier string, x, y float64) int32 {
	b.graph.Nodes = append(b.graph.Nodes, model.Node{Name: name, Tier: tier, X: x, Y: y, Placed: true})
	return int32(len(b.graph.Nodes) - 1)
}

// link returns the new link, which is valid until the next call.
func (b *builder) link(from, to int32) *model.Link {
	l := b.template
	l.A, l.B = from, to
	b.graph.Links = append(b.graph.Links, l)
	return &b.graph.Links[len(b.graph.Links)-1]
}

// linksFor returns the link count nearest to a mean degree that a connected
// simple graph can have.
func linksFor(nodes int, degree float64) int {
	return min(max(int(math.Round(float64(nodes)*degree/2)), nodes-1), nodes*(nodes-1)/2)
}
