package outage

import (
	"decider/internal/core/state"
	"decider/internal/model"
	"decider/internal/model/route"
)

// repairer lets routing hear of each outage's start and end, a while after them.
type repairer struct{ run *state.Run }

func (r repairer) start() {
	world := r.run.World
	around := func(_ int32, i int) { r.repair(world.Outages[i], 1) }
	back := func(_ int32, i int) { r.repair(world.Outages[i], -1) }
	for i, o := range world.Outages {
		r.run.Schedule(o.Start+world.RepairDelay, around, -1, i)
		if o.End > 0 {
			r.run.Schedule(o.End+world.RepairDelay, back, -1, i)
		}
	}
}

// repair orders the next hops that change. Flooding has none.
func (r repairer) repair(o model.Outage, by int) {
	run := r.run
	defer run.PauseWatch()()
	var before []*route.Tree
	if !run.World.Flood {
		for _, producer := range run.World.Producers {
			before = append(before, run.Routes.ToProducers(producer))
		}
	}
	for _, face := range facesOf(run, o) {
		run.Routes.Avoid(face>>1, by)
	}
	for i, old := range before {
		producer := run.World.Producers[i]
		for node, face := range run.Routes.ToProducers(producer).Face {
			if face != old.Face[node] {
				// There may be more of these than Order lets a strategy take.
				run.Out.Orders = append(run.Out.Orders, model.Action{Kind: model.Route, Node: int32(node), Face: face, Origin: producer})
			}
		}
	}
}
