package world

import (
	"slices"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/textfile"
	"decider/internal/input/topology"
	"decider/internal/model"
)

// takesFileRoles reports whether the file's sources, receivers and candidates stand
// where the experiment is silent. They belong together, so an experiment that places
// its applications in another way gets none of them.
func (b *builder) takesFileRoles() bool {
	t, streams := b.config.Topology, b.config.Workload.Streams
	fits := func(s experiment.Selector) bool { return s.IsAuto() || isFileGroup(s.Among) }
	receivers := b.nodes.file.Groups[topology.Receivers]
	isOther := func(name string) bool {
		_, isNode := b.nodes.ids[textfile.Name(name)]
		return isNode && !slices.Contains(receivers, textfile.Name(name))
	}
	switch {
	case len(b.nodes.file.Groups) == 0 || !fits(t.Producers) || !fits(t.Consumers):
		return false
	case streams != nil && slices.ContainsFunc(streams.Subscribers.Names, isOther):
		return false
	case b.scan != nil && t.Consumers.IsAuto() && len(b.strangers()) == 0: // the trace names the consumers
		return !slices.ContainsFunc(b.clients(), isOther)
	}
	return true
}

// fileRole returns the file's group, if it has one and the experiment takes it, or else the rule.
func (b *builder) fileRole(group string, rule experiment.Selector) experiment.Selector {
	if b.takesFileRoles() && len(b.nodes.members(group)) > 0 {
		return experiment.Selector{Key: rule.Key, Among: group}
	}
	return rule
}

func (b *builder) placeRoles() error {
	t, x := b.config.Topology, b.nodes
	rng := model.Rand(b.topologySeed(), "placement", 0)
	named, err := b.namedConsumers()
	if err != nil {
		return err
	}
	if len(x.file.Groups) > 0 && !b.takesFileRoles() && (t.Producers.IsAuto() || t.Consumers.IsAuto() && named == nil || b.config.Cache.Nodes.IsAuto()) {
		b.warnf("%s: the file's roles are not used, since the experiment places producers or consumers itself; "+
			"{among: sources}, {among: receivers} and {among: candidates} choose them", t.File)
	}
	usualProducers, usualConsumers := b.usualGroups()
	if t.Producers.IsAuto() {
		t.Producers = b.fileRole(topology.Sources, experiment.Selector{Key: t.Producers.Key, Among: usualProducers, Count: 1})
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
		t.Consumers.Among = usualConsumers
		if slices.ContainsFunc(b.Graph.Nodes, func(n model.Node) bool { return n.Tier == model.TierDevice }) {
			t.Consumers.Among = model.TierDevice
		}
		t.Consumers = b.fileRole(topology.Receivers, t.Consumers)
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
	if s.IDs != nil {
		return b.nodes.withIDs(s.Key, s.IDs)
	}
	if !s.IsAuto() || b.scan == nil {
		return nil, nil
	}
	file, clients, strangers := b.config.Workload.Trace.File, b.clients(), b.strangers()
	if len(strangers) > 0 && len(strangers) < len(clients) {
		b.warnf("%s: some clients name nodes, but %d of %d do not, such as %q; so the consumers are the default ones, and clients that name none are dealt to them in turn",
			file, len(strangers), len(clients), strangers[0])
	}
	if len(strangers) > 0 || len(clients) == 0 {
		return nil, nil
	}
	return b.nodes.choose(experiment.Selector{Key: file, Names: clients}, nil, nil)
}

// clients returns the trace's clients. If all are the ids of receivers, as in a
// workload from Icarus, it returns those nodes' names.
func (b *builder) clients() []string {
	receivers := b.nodes.file.Groups[topology.Receivers]
	if len(receivers) == 0 {
		return b.scan.Clients
	}
	var names []string
	byID := b.nodes.namesByID()
	for _, client := range b.scan.Clients {
		if !slices.Contains(receivers, byID[client]) {
			return b.scan.Clients
		}
		names = append(names, byID[client])
	}
	return names
}

// strangers returns the clients that name no node.
func (b *builder) strangers() []string {
	return slices.DeleteFunc(slices.Clone(b.clients()), func(client string) bool {
		_, isNode := b.nodes.ids[textfile.Name(client)]
		return isNode
	})
}

// clientNodes puts each of the trace's clients at the consumer that it names,
// and deals the others to the consumers in turn.
func (b *builder) clientNodes() []int32 {
	nodes := make([]int32, len(b.scan.Clients))
	dealt := 0
	for i, client := range b.clients() {
		node, isNode := b.nodes.ids[textfile.Name(client)]
		node = b.consumerAt(node)
		if !isNode || !holds(b.Consumers, node) {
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
