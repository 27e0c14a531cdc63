package decisions

import (
	"slices"

	"decider/internal/core/packet"
	"decider/internal/core/scenario"
	"decider/internal/core/store"
	"decider/internal/engine"
	"decider/internal/metrics"
	"decider/internal/model"
)

// Overhearer lets nodes on a shared medium take Data that was meant for others. It
// reaches OnData and Admit with Overheard set. Only users' scenarios have such media.
type Overhearer interface {
	// OverhearsAt is asked once for each node, after Start.
	OverhearsAt(n *Node) bool
}

// followScenario comes after each Interest's look-up. led says that the strategy chose its link.
func (c *core) followScenario(face, object int32, led bool, lookup model.Lookup) {
	if face >= 0 && !led {
		c.scenario.Forwarded(face, object)
	}
	if c.countsWarmup && lookup != model.Joined && !c.run.Record.Skipping() {
		c.endCountedWarmup()
	}
}

// scenarioPipeline is the [scenario.Pipeline].
type scenarioPipeline struct{ *core }

func (s scenarioPipeline) Requested(node, object int32) {
	if s.future != nil {
		s.future.passUntil(s.run.Now, node, object)
	}
	s.requested(node, object)
}

func (s scenarioPipeline) Produced(node, object int32, p *packet.Packet) {
	s.produced(s.node(node), object, p)
}

func (s scenarioPipeline) Crossed(face int32, size int64, p *packet.Packet) { s.crossed(face, size, p) }

func (s scenarioPipeline) Receive(node, face, object int32, p *packet.Packet, how scenario.Reception) bool {
	d := s.viewData(face, object, s.run.World.Catalog.SizeOf(object), p)
	d.Pushed, d.Requested, d.Overheard, d.barred = how.Pushed, how.Requested, how.Overheard, how.Barred
	if s.forwarding != nil {
		d.RoundTrip = s.forwarding.takeRoundTrip()
	}
	return s.receive(s.node(node), d, p)
}

func (s scenarioPipeline) Deliver(node, object int32, tag model.Tag) metrics.Answer {
	var answer metrics.Answer
	s.deliver(&answer, node, object, tag)
	return answer
}

func (s scenarioPipeline) Insert(node, object int32) {
	s.node(node).insert(Object(object), &store.Incoming{Size: s.scenario.Room(), Dates: s.run.DatesOfNew(object)})
}

func (s scenarioPipeline) Use(node, slot int32) {
	n := s.node(node)
	n.policy.Use(n.entry(slot))
}

func (s scenarioPipeline) Drop(node, slot int32) { s.node(node).remove(slot, model.DecidedDrop) }

func (s scenarioPipeline) Fit(node int32) error {
	n := s.node(node)
	if n.policy == nil && n.Caches() {
		if err := s.startPolicy(n); err != nil {
			return err
		}
	}
	n.makeRoom(0)
	return nil
}

func (s scenarioPipeline) Switch(node int32, off bool) error {
	switch n := s.node(node); {
	case off == n.off:
	case off:
		n.switchOff()
	default:
		return n.switchOn()
	}
	return nil
}

func (s scenarioPipeline) TakeRoles(node int32, roles engine.Roles) {
	n, world := s.node(node), s.run.World
	if roles.Consumer && !n.consumer {
		n.consumer = true
		world.Consumers = append(world.Consumers, node)
	}
	if roles.Producer && !n.producer {
		n.producer = true
		world.Producers = append(world.Producers, node)
	}
}

func (s scenarioPipeline) Rescope() model.Waits {
	for _, n := range s.net.nodes {
		n.scope()
	}
	return s.Waits()
}

func (s scenarioPipeline) Overhearing() (overhears []bool) {
	if s.hooks.overhearer == nil {
		return nil
	}
	for _, n := range s.net.nodes {
		overhears = append(overhears, s.hooks.overhearer.OverhearsAt(n))
	}
	return overhears
}

func (s scenarioPipeline) WireChanged(face int32, up bool) { s.announceLink(face, up) }

func (s scenarioPipeline) HearingChanged(node, other int32, up bool) { s.onLink(node, other, up) }

// SetNeighbour makes a new slice, because a strategy may be holding the old one.
func (s scenarioPipeline) SetNeighbour(node, other int32, is bool) {
	n, neighbour := s.node(node), s.node(other)
	i := slices.Index(n.neighbours, neighbour)
	switch {
	case is && i < 0:
		n.neighbours = append(slices.Clip(n.neighbours), neighbour)
	case !is && i >= 0:
		n.neighbours = slices.Concat(n.neighbours[:i], n.neighbours[i+1:])
	}
}
