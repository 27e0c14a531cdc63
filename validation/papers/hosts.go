package papers

import (
	"slices"

	"decider/internal/model"
)

// withHosts moves each consumer and producer to a new node without a cache, one link
// off its router. It is for equal links and caches, and for stored objects.
func withHosts(sc model.Scenario) *model.Scenario {
	graph := &model.Graph{Nodes: slices.Clone(sc.Graph.Nodes), Links: slices.Clone(sc.Graph.Links)}
	sc.Graph, sc.Demand = graph, nil
	sc.Capacity = slices.Repeat([]int64{slices.Max(sc.Capacity)}, len(graph.Nodes))
	hostOf := make([]int32, len(graph.Nodes))
	for _, router := range slices.Concat(sc.Consumers, sc.Producers) {
		link := graph.Links[0]
		link.A, link.B = router, int32(len(graph.Nodes))
		hostOf[router] = link.B
		graph.Nodes = append(graph.Nodes, model.Node{Name: graph.Nodes[router].Name + "-host"})
		graph.Links, sc.Capacity = append(graph.Links, link), append(sc.Capacity, 0)
	}
	for _, routers := range []*[]int32{&sc.Consumers, &sc.Producers, &sc.Catalog.Origins} {
		hosts := make([]int32, len(*routers))
		for i, router := range *routers {
			hosts[i] = hostOf[router]
		}
		*routers = hosts
	}
	open := sc.Requests
	sc.Requests = func() (model.RequestSource, error) {
		source, err := open()
		return hostedRequests{source, hostOf}, err
	}
	return &sc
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
