package world

import (
	"slices"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/textfile"
	"decider/internal/model"
)

func (b *builder) placeRoles() error {
	t, x := b.config.Topology, b.nodes
	rng := model.Rand(b.topologySeed(), "placement", 0)
	named, err := b.namedConsumers()
	if err != nil {
		return err
	}
	// A rule keeps producers off the nodes that are named as consumers, if it can.
	eligible := x.all
	if free := without(x.all, named); t.Producers.Names == nil && len(free) >= max(1, t.Producers.Count) {
		eligible = free
	}
	if b.Producers, err = x.choose(t.Producers, eligible, rng); err != nil {
		return err
	}
	if len(b.Producers) == 0 {
		return fault.Inputf("%s: names no node", t.Producers.Key)
	}

	if t.Consumers.IsAuto() && named != nil {
		b.Consumers = named
		return nil
	}
	if t.Consumers.IsAuto() {
		t.Consumers.Among = experiment.AmongEdge
		if slices.ContainsFunc(b.Graph.Nodes, func(n model.Node) bool { return n.Tier == model.TierDevice }) {
			t.Consumers.Among = model.TierDevice
		}
	}
	if b.Consumers, err = x.choose(t.Consumers, without(x.all, b.Producers), rng); err != nil {
		return err
	}
	if len(b.Consumers) == 0 {
		return fault.Inputf("%s: no node is left to make requests", t.Consumers.Key)
	}
	return nil
}

// namedConsumers returns the consumers that the settings name or, where they
// leave it open, that the trace names. It returns nil if neither does.
func (b *builder) namedConsumers() ([]int32, error) {
	s := b.config.Topology.Consumers
	if s.Names != nil {
		return b.nodes.choose(s, b.nodes.all, nil)
	}
	if !s.IsAuto() || b.scan == nil {
		return nil, nil
	}
	var strangers []string
	for _, client := range b.scan.Clients {
		if _, isNode := b.nodes.ids[textfile.Name(client)]; !isNode {
			strangers = append(strangers, client)
		}
	}
	file := b.config.Workload.Trace.File
	if strangers != nil {
		if len(strangers) < len(b.scan.Clients) {
			b.warnf("%s: some clients name nodes, but %d of %d do not, such as %q; so the consumers are the default ones, and clients that name none are dealt to them in turn",
				file, len(strangers), len(b.scan.Clients), strangers[0])
		}
		return nil, nil
	}
	if len(b.scan.Clients) == 0 {
		return nil, nil
	}
	return b.nodes.choose(experiment.Selector{Key: file, Names: b.scan.Clients}, nil, nil)
}

// clientNodes puts each of the trace's clients at the consumer that it names,
// and deals the others to the consumers in turn.
func (b *builder) clientNodes() []int32 {
	nodes := make([]int32, len(b.scan.Clients))
	dealt := 0
	for i, client := range b.scan.Clients {
		node, isNode := b.nodes.ids[textfile.Name(client)]
		if node = b.consumerAt(node); !isNode || !holds(b.Consumers, node) {
			node = b.Consumers[dealt%len(b.Consumers)]
			dealt++
		}
		nodes[i] = node
	}
	return nodes
}

// groupRankings says which consumers share a ranking. It comes before there are
// hosts, whose only neighbours are their own routers.
func (b *builder) groupRankings() error {
	switch b.config.Workload.Ranking {
	case experiment.RankingUser:
		b.rankings = b.Consumers
	case experiment.RankingGroup:
		faces := b.Graph.Faces()
		for _, v := range b.Consumers {
			b.rankings = append(b.rankings, b.Graph.Peer(faces[v][0]))
		}
	}
	return nil
}
