package papers

import (
	"slices"

	"decider/internal/model"
)

// withHosts moves each consumer and producer to a new node without a cache, one link
// off its router. It is for equal links and caches, and for stored objects.
func withHosts(world model.World) *model.World {
	graph := &model.Graph{Nodes: slices.Clone(world.Graph.Nodes), Links: slices.Clone(world.Graph.Links)}
	world.Graph, world.Demand = graph, nil
	world.Capacity = slices.Repeat([]int64{slices.Max(world.Capacity)}, len(graph.Nodes))
	hostOf := make([]int32, len(graph.Nodes))
	for _, router := range slices.Concat(world.Consumers, world.Producers) {
		link := graph.Links[0]
		link.A, link.B = router, int32(len(graph.Nodes))
		hostOf[router] = link.B
		graph.Nodes = append(graph.Nodes, model.Node{Name: graph.Nodes[router].Name + "-host"})
		graph.Links, world.Capacity = append(graph.Links, link), append(world.Capacity, 0)
	}
	for _, routers := range []*[]int32{&world.Consumers, &world.Producers, &world.Catalog.Origins} {
		hosts := make([]int32, len(*routers))
		for i, router := range *routers {
			hosts[i] = hostOf[router]
		}
		*routers = hosts
	}
	open := world.Requests
	world.Requests = func() (model.RequestSource, error) {
		source, err := open()
		return hostedRequests{source, hostOf}, err
	}
	return &world
}

type hostedRequests struct {
	model.RequestSource
	hostOf []int32
}

func (h hostedRequests) Read(buf []model.Request) (int, error) {
	n, err := h.RequestSource.Read(buf)
	for i := range buf[:n] {
		buf[i].Node = h.hostOf[buf[i].Node]
	}
	return n, err
}
