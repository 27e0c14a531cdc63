// Package outage takes a world's links and nodes down and up again, begins and ends
// its contacts, and repairs routes.
package outage

import (
	"decider/internal/core/state"
	"decider/internal/model"
)

// Hooks tell the strategy of outages.
type Hooks struct {
	// Leaving is called shortly before a node's outage. It may be nil.
	Leaving state.Handler
	// LinkChanged is called when the face's link has gone down or come up.
	LinkChanged func(face int32, up bool)
	// NeighboursChanged is called when a link of the node's has begun or ceased to exist.
	NeighboursChanged func(node int32)
}

// Schedule carries out the world's outages.
type Schedule struct {
	run   *state.Run
	hooks Hooks
	nodes []int // the outages under way at each, which may overlap
}

// New returns the schedule of a run in which all is up.
func New(run *state.Run, hooks Hooks) *Schedule {
	return &Schedule{run: run, hooks: hooks, nodes: make([]int, len(run.World.Graph.Nodes))}
}

// Start makes the first contacts, and sets the timers of all outages, and of their repairs.
func (s *Schedule) Start() {
	run := s.run
	routes := &repairer{run: run}
	if run.World.Graph.Changing() {
		startContacts(run, s.hooks, routes)
	}
	begin := func(_ int32, i int) { s.change(run.World.Outages[i], 1) }
	end := func(_ int32, i int) { s.change(run.World.Outages[i], -1) }
	for i, o := range run.World.Outages {
		if o.Node >= 0 && s.hooks.Leaving != nil {
			run.Schedule(max(0, o.Start-o.Notice), s.hooks.Leaving, o.Node, i)
		}
		run.Schedule(o.Start, begin, o.Node, i)
		if o.End > 0 {
			run.Schedule(o.End, end, o.Node, i)
		}
	}
	if run.World.Repairs {
		routes.start()
	}
}

// Up reports whether the node is outside any outage of its own.
func (s *Schedule) Up(node int32) bool { return s.nodes[node] == 0 }

func (s *Schedule) change(o model.Outage, by int) {
	if o.Node >= 0 {
		s.nodes[o.Node] += by
	}
	links := &s.run.Links
	for _, face := range facesOf(s.run, o) {
		hadFailed := links.Failed(face)
		links.AddOutages(face, by)
		if links.Failed(face) == hadFailed {
			continue
		}
		kind := model.LinkDown
		if hadFailed {
			kind = model.LinkUp
		}
		s.run.Order(model.Action{Kind: kind, Face: face})
		if links.Exists(face) {
			s.hooks.LinkChanged(face, hadFailed)
		}
	}
}

// facesOf returns one face of each link that an outage takes down.
func facesOf(run *state.Run, o model.Outage) []int32 {
	if o.Node >= 0 {
		return run.Routes.Faces[o.Node]
	}
	return []int32{2 * o.Link}
}
