package decisions

import (
	"decider/internal/model"
	"decider/internal/model/route"
)

// These timers are for what the core itself does to the world.
const (
	timerPlace timerKind = iota + 16
	timerRouteAround
	timerRouteBack
)

func (c *core) worldTimer(t timer) {
	switch t.kind {
	case timerPlace:
		c.sendPlacement()
	case timerRouteAround:
		c.repair(c.world.Outages[t.token], 1)
	case timerRouteBack:
		c.repair(c.world.Outages[t.token], -1)
	}
}

func (c *core) scheduleRepairs() {
	if !c.world.Repairs {
		return
	}
	for i, o := range c.world.Outages {
		c.schedule(o.Start+c.world.RepairDelay, timer{timerRouteAround, -1, i})
		if o.End > 0 {
			c.schedule(o.End+c.world.RepairDelay, timer{timerRouteBack, -1, i})
		}
	}
}

// repair lets routing hear of an outage's start or end, and orders the next hops
// that change. Flooding has none.
func (c *core) repair(o model.Outage, by int) {
	defer c.pauseWatch()()
	var before []*route.Tree
	if !c.world.Flood {
		for _, producer := range c.world.Producers {
			before = append(before, c.routes.Toward(producer))
		}
	}
	if o.Node < 0 {
		c.routes.Avoid(o.Link, by)
	} else {
		for _, face := range c.routes.Faces[o.Node] {
			c.routes.Avoid(face>>1, by)
		}
	}
	for i, old := range before {
		producer := c.world.Producers[i]
		for node, face := range c.routes.Toward(producer).Face {
			if face != old.Face[node] {
				c.out.Orders = append(c.out.Orders, model.Action{Kind: model.Route, Node: int32(node), Face: face, Origin: producer})
			}
		}
	}
}
