package world

import (
	"math"
	"slices"

	"decider/internal/fault"
	"decider/internal/model"
)

const hostSuffix = "-host"

// addHosts moves applications to new nodes, each one link off the router that
// had it. The routers keep their ids and the consumers their order, so the same
// requests are made as without hosts.
func (b *builder) addHosts() error {
	hosts := b.config.Topology.Hosts
	if !hosts.Consumers && !hosts.Producers {
		return nil
	}
	// Other runs share a file's graph.
	own := *b.Graph
	own.Nodes, own.Links = slices.Clone(own.Nodes), slices.Clone(own.Links)
	b.Graph = &own
	b.nodes.graph = b.Graph
	reach := hostDistance(b.Graph)
	var err error
	if hosts.Consumers {
		routers := b.Consumers
		if b.Consumers, err = b.attach(routers, hostSuffix, -reach); err != nil {
			return err
		}
		b.hostOf = make(map[int32]int32, len(routers))
		for i, router := range routers {
			b.hostOf[router] = b.Consumers[i]
		}
	}
	if hosts.Producers {
		b.Producers, err = b.attach(b.Producers, "-server", reach)
	}
	return err
}

// attach gives each router a host, drawn dy to its north.
func (b *builder) attach(routers []int32, suffix string, dy float64) ([]int32, error) {
	var hosts []int32
	for _, router := range routers {
		node, link := b.Graph.Nodes[router], b.config.Topology.Hosts.Link
		node.Name, node.Tier, node.Y = node.Name+suffix, "", node.Y+dy
		if _, taken := b.nodes.ids[node.Name]; taken {
			return nil, fault.Inputf("topology.hosts: the graph has a node %q already, which is the name of the host at %q; rename it",
				node.Name, b.Graph.Nodes[router].Name)
		}
		link.A, link.B = router, int32(len(b.Graph.Nodes))
		b.Graph.Nodes, b.Graph.Links = append(b.Graph.Nodes, node), append(b.Graph.Links, link)
		b.nodes.ids[node.Name], b.nodes.degree = link.B, append(b.nodes.degree, 1)
		hosts = append(hosts, link.B)
	}
	return hosts, nil
}

// hostDistance is short beside the graph's extent, so that a map shows a host next to its router.
func hostDistance(g *model.Graph) float64 {
	var extent float64
	for _, l := range g.Links {
		if a, b := g.Nodes[l.A], g.Nodes[l.B]; a.Placed && b.Placed {
			extent = max(extent, math.Abs(a.X-b.X), math.Abs(a.Y-b.Y))
		}
	}
	return extent / 10
}

// consumerAt returns the router's host if it has one, and else the node itself.
func (b *builder) consumerAt(node int32) int32 {
	if host, moved := b.hostOf[node]; moved {
		return host
	}
	return node
}
