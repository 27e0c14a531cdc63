package world

import (
	"cmp"
	"slices"
	"time"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/mobility"
	"decider/internal/input/textfile"
	"decider/internal/input/topology"
	"decider/internal/input/units"
	"decider/internal/model"
	"decider/internal/world/workload"
)

var (
	contactFiles = memo[*mobility.Plan]{size: 2}
	motionFiles  = memo[*mobility.Motion]{size: 2}
	motionPlans  = memo[*mobility.Plan]{size: 2}
)

// contacts is what topology.contacts or topology.motion adds to a graph.
type contacts struct {
	path   string
	plan   *mobility.Plan
	radios []mobility.Node // nil without motion
	// start is the file's own time at the run's start, and end the run's time of its last change or move.
	start, end time.Duration
	ids        []int32 // the graph's, for each of the plan's names
}

// clock lets a trace begin well after the last change, since contacts may last for good.
func (c *contacts) clock() workload.Clock {
	if c == nil {
		return workload.Clock{}
	}
	return workload.Clock{Zero: c.start, Latest: c.start + c.end + 24*time.Hour}
}

func (b *builder) readContacts() (*contacts, error) {
	t := b.config.Topology
	if t.Motion == "" {
		plan, err := contactFiles.getFile(t.Contacts, nil, func() (*mobility.Plan, error) { return mobility.ReadContacts(t.Contacts) })
		if err != nil {
			return nil, err
		}
		b.passOn(t.Contacts, plan.Notes)
		return &contacts{path: t.Contacts, plan: plan, end: plan.Changes[len(plan.Changes)-1].At}, nil
	}
	motion, err := motionFiles.getFile(t.Motion, nil, func() (*mobility.Motion, error) { return mobility.ReadMotion(t.Motion) })
	if err != nil {
		return nil, err
	}
	b.passOn(t.Motion, motion.Notes)
	c := &contacts{path: t.Motion, radios: slices.Clone(motion.Nodes), start: motion.Start, end: motion.End}
	for _, f := range t.Fixed {
		name := textfile.Name(f.Name)
		if slices.ContainsFunc(c.radios, func(n mobility.Node) bool { return n.Name == name }) {
			return nil, fault.Inputf("topology.fixed: %q has a place already, there or in %s", name, t.Motion)
		}
		c.radios = append(c.radios, mobility.Fixed(name, f.X, f.Y))
	}
	c.plan, err = motionPlans.getFile(t.Motion, []any{t.Range, t.Fixed}, func() (*mobility.Plan, error) {
		return mobility.Within(c.radios, t.Range, t.Motion)
	})
	return c, err
}

// addContacts joins the file's nodes and pairs to the topology, which may be empty.
func (b *builder) addContacts(base *topology.File) error {
	c, err := b.readContacts()
	if err != nil {
		return err
	}
	// Other runs share a file's graph.
	g := *base.Graph
	g.Nodes, g.Links = slices.Clone(g.Nodes), slices.Clone(g.Links)
	c.addNodes(&g)
	c.addLinks(&g, b.config.Topology.Link)
	if !g.Changing() {
		return fault.Inputf("%s: no two nodes that lack a wire ever come within topology.range, which is %g m", c.path, b.config.Topology.Range)
	}
	b.Graph, b.contacts = &g, c
	if len(base.Graph.Nodes) == 0 {
		base = &topology.File{Graph: &g, IDs: c.plan.Names}
	} else if added := g.Nodes[len(base.Graph.Nodes):]; len(added) > 0 && c.radios == nil && !b.config.Topology.Confirmed {
		b.warnf("%s adds %s that the topology lacks, such as %q; if that is right, set topology.confirmed: true",
			c.path, textfile.Count(len(added), "node"), added[0].Name)
	}
	b.nodes = newNodeIndex(&g, base)
	if c.radios != nil {
		b.nodes.moving = c.addTracks(&g)
	}
	return b.refuseRulesOfStillGraphs()
}

func (c *contacts) addNodes(g *model.Graph) {
	known := make(map[string]int32, len(g.Nodes))
	for id, n := range g.Nodes {
		known[n.Name] = int32(id)
	}
	for _, name := range c.plan.Names {
		id, isKnown := known[name]
		if !isKnown {
			id, g.Nodes = int32(len(g.Nodes)), append(g.Nodes, model.Node{Name: name})
		}
		c.ids = append(c.ids, id)
	}
}

// addLinks makes each pair's link intermittent. But where nodes move, a wire stays a wire.
func (c *contacts) addLinks(g *model.Graph, fresh model.Link) {
	const wire = -1
	known := make(map[[2]int32]int32, len(g.Links))
	for id, l := range g.Links {
		known[[2]int32{min(l.A, l.B), max(l.A, l.B)}] = int32(id)
	}
	links, ownDelays := make([]int32, len(c.plan.Pairs)), make([]time.Duration, len(c.plan.Pairs))
	g.Links = slices.Grow(g.Links, len(links))
	for i, pair := range c.plan.Pairs {
		a, b := c.ids[pair[0]], c.ids[pair[1]]
		id, isKnown := known[[2]int32{min(a, b), max(a, b)}]
		switch {
		case !isKnown:
			fresh.A, fresh.B = a, b
			id, g.Links = int32(len(g.Links)), append(g.Links, fresh)
		case c.radios != nil:
			links[i] = wire
			continue
		}
		l := &g.Links[id]
		links[i], ownDelays[i] = id, l.Delay
		l.Intermittent, l.Delay = true, 0
	}
	g.Changes = make([]model.LinkChange, 0, len(c.plan.Changes))
	for _, change := range c.plan.Changes {
		if change.Delay == mobility.OwnDelay {
			change.Delay = ownDelays[change.Link]
		}
		change.Link = links[change.Link]
		if change.Link != wire {
			g.Links[change.Link].Delay = max(g.Links[change.Link].Delay, change.Delay)
			g.Changes = append(g.Changes, change)
		}
	}
}

// addTracks returns the nodes that move or leave. A topology's coordinates have a unit
// of their own, so only nodes with a radio keep a place.
func (c *contacts) addTracks(g *model.Graph) (moving []int32) {
	g.Tracks = make([]model.Track, len(g.Nodes))
	for id := range g.Nodes {
		g.Nodes[id].X, g.Nodes[id].Y, g.Nodes[id].Placed = 0, 0, false
	}
	for i, radio := range c.radios {
		n := &g.Nodes[c.ids[i]]
		g.Tracks[c.ids[i]], n.X, n.Y, n.Placed = radio.Track, radio.Track[0].X, radio.Track[0].Y, true
		if len(radio.Track) > 1 || radio.Absences() != nil {
			moving = append(moving, c.ids[i])
		}
	}
	slices.Sort(moving)
	return moving
}

func (b *builder) refuseRulesOfStillGraphs() error {
	c := b.config
	if c.Workload.Ranking == experiment.RankingGroup {
		return fault.Inputf("workload.ranking: a group shares its first neighbour, and with %s neighbours change; use shared or user", b.contacts.path)
	}
	if c.Cache.Budget != nil && c.Cache.Placement != experiment.Uniform {
		return fault.Inputf("cache.placement: %s needs one graph, and with %s it changes; use uniform, with cache.nodes or cache.groups", c.Cache.Placement, b.contacts.path)
	}
	return nil
}

// usualGroups returns where the producer and the consumers are if the experiment is silent.
func (b *builder) usualGroups() (producers, consumers string) {
	t, moving := b.config.Topology, len(b.nodes.moving)
	switch {
	case t.HasEdge():
		return experiment.AmongEdge, experiment.AmongEdge
	case moving > 0 && moving < len(b.nodes.all):
		return experiment.AmongFixed, experiment.AmongMoving
	}
	return experiment.AmongAny, experiment.AmongAny
}

// finishContacts comes when hosts and roles are known.
func (b *builder) finishContacts() error {
	c, g := b.contacts, b.Graph
	if first := g.Changes[0].At; first > b.end() {
		return fault.Inputf("%s: the first contact begins at %s, after the end of the workload at %s; times count from the run's start",
			c.path, units.FormatDuration(first), units.FormatDuration(b.end()))
	}
	b.warnOfEarlyEnd()
	b.warnOfIslands()
	if c.radios == nil {
		return nil
	}
	riders := map[int32][]int32{}
	g.Tracks = append(g.Tracks, make([]model.Track, len(g.Nodes)-len(g.Tracks))...)
	for _, l := range g.Links[b.nodes.links:] {
		router, host := l.A, l.B
		g.Tracks[host], riders[router] = g.Tracks[router], append(riders[router], host)
	}
	for i, radio := range c.radios {
		for _, away := range radio.Absences() {
			outage := model.Outage{Link: -1, Start: away.From, Notice: experiment.DefaultNotice}
			if away.To != model.Never {
				outage.End = away.To
			}
			for _, outage.Node = range append(riders[c.ids[i]], c.ids[i]) {
				b.Outages = append(b.Outages, outage)
			}
		}
	}
	if len(b.Outages) > maxOutages {
		return fault.Inputf("%s: nodes leave more than %d times", c.path, maxOutages)
	}
	b.warnOfAbsences()
	return nil
}

// warnOfAbsences comes while the only outages are those of nodes that are not there.
func (b *builder) warnOfAbsences() {
	percentAway := func(nodes []int32) (percent float64) {
		for _, o := range b.Outages {
			if holds(nodes, o.Node) && o.Start < b.end() {
				percent += 100 * float64(min(cmp.Or(o.End, b.end()), b.end())-o.Start) / float64(b.end()) / float64(len(nodes))
			}
		}
		return percent
	}
	if away := percentAway(b.Producers); away >= 1 {
		b.warnf("%s: producers are not there for %.0f %% of the run; topology.fixed adds nodes that stay", b.contacts.path, away)
	}
	w := b.config.Workload
	inAll := w.RateEach == 0 || w.Requests > 0 || slices.ContainsFunc(w.Classes, func(c experiment.Class) bool { return c.Rate > 0 })
	if away := percentAway(b.Consumers); away >= 1 && w.Trace == nil && inAll {
		b.warnf("%s: consumers are not there for %.0f %% of the run, and that share of the requests is not made; "+
			"workload.rate_each, with a duration, gives each one's rate while it is there", b.contacts.path, away)
	}
}

// warnOfEarlyEnd lets a workload outlast the file by a little, as one of a round length does.
func (b *builder) warnOfEarlyEnd() {
	c, changes := b.contacts, b.Graph.Changes
	after := "nothing moves"
	if c.radios == nil {
		after = "none of its links exists"
		exists := make([]bool, len(b.Graph.Links))
		for _, change := range changes {
			exists[change.Link] = change.Exists
		}
		if slices.Contains(exists, true) {
			return
		}
	}
	if c.end > 0 && c.end < b.end()-b.end()/20 {
		b.warnf("%s: %s after %s, and the workload lasts until %s", c.path, after, units.FormatDuration(c.end), units.FormatDuration(b.end()))
	}
}

// warnOfIslands names consumers that no link ever joins to a producer. They stay in the run,
// since leaving out those who are never served would flatter it.
func (b *builder) warnOfIslands() {
	var stranded []int32
	for _, part := range topology.Components(b.Graph) {
		if !slices.ContainsFunc(part, func(v int32) bool { return holds(b.Producers, v) }) {
			stranded = append(stranded, slices.DeleteFunc(part, func(v int32) bool { return !holds(b.Consumers, v) })...)
		}
	}
	if len(stranded) > 0 {
		b.warnf("%s: no links ever join %s of %d, such as %q, to a producer, so their requests time out",
			b.contacts.path, textfile.Count(len(stranded), "consumer"), len(b.Consumers), b.Graph.Nodes[stranded[0]].Name)
	}
}
