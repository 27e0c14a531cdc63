package outage

import (
	"slices"

	"decider/internal/core/state"
	"decider/internal/model"
)

// repairer lets routing hear of each outage's start and end, a while after them.
type repairer struct {
	run *state.Run
	// ordered holds the next hops that the engine has, by producer and node. Flooding has none.
	ordered [][]int32
}

func (r *repairer) start() {
	world := r.run.World
	if !world.Flood {
		for _, producer := range world.Producers {
			r.ordered = append(r.ordered, slices.Clone(r.run.Routes.ToProducers(producer).Face))
		}
	}
	around := func(_ int32, i int) { r.repair(world.Outages[i], 1) }
	back := func(_ int32, i int) { r.repair(world.Outages[i], -1) }
	for i, o := range world.Outages {
		r.run.Schedule(o.Start+world.RepairDelay, around, -1, i)
		if o.End > 0 {
			r.run.Schedule(o.End+world.RepairDelay, back, -1, i)
		}
	}
}

func (r *repairer) repair(o model.Outage, by int) {
	defer r.run.PauseWatch()()
	for _, face := range facesOf(r.run, o) {
		r.run.Routes.Avoid(face>>1, by)
	}
	r.reroute()
}

// reroute orders the next hops that have changed.
func (r *repairer) reroute() {
	run := r.run
	for i, ordered := range r.ordered {
		producer := run.World.Producers[i]
		faces := run.Routes.ToProducers(producer).Face[:len(ordered)]
		for node, face := range faces {
			if face != ordered[node] {
				ordered[node] = face
				// There may be more of these than Order lets a strategy take.
				run.Out.Orders = append(run.Out.Orders, model.Action{Kind: model.Route, Node: int32(node), Face: face, Origin: producer})
			}
		}
	}
}
