package bridge

import (
	"slices"

	"decider/internal/engine"
	"decider/internal/model"
)

// plainScenario translates for a scenario that does not observe. Such a client
// describes its whole network in its hello, and reports requests as a world does: by
// node and object. The core knows only scenarios that observe.
type plainScenario struct {
	core     engine.Core
	scenario engine.Scenario
	open     map[model.Copy][]model.Tag // requests, oldest first
}

func newPlainScenario(core engine.Core) *plainScenario {
	return &plainScenario{core: core, scenario: core.Scenario(), open: map[model.Copy][]model.Tag{}}
}

// standingPositions takes the hello's positions for final, since no move is reported.
func standingPositions(g *model.Graph) map[int32]model.Vector {
	positions := map[int32]model.Vector{}
	for i, n := range g.Nodes {
		if n.Placed {
			positions[int32(i)] = model.Vector{X: n.X, Y: n.Y}
		}
	}
	return positions
}

// translated reports whether a scenario that observes says this in another way.
func (k eventKind) translated() bool {
	return k == eventRequest || k == eventRetransmit || k == eventDelivered || k == eventGaveUp || k == eventLink
}

// learn gives every object the hello's payload, and no FreshnessPeriod.
func (p *plainScenario) learn(name string) {
	p.scenario.Learn(name)
	p.scenario.Described(int32(p.core.Objects()-1), int64(p.core.World().Payload), 0)
}

// translate takes an event that has been checked.
func (p *plainScenario) translate(e *event) error {
	at, lifetime := model.Copy{Node: int32(e.node), Object: int32(e.object)}, p.core.World().Lifetime
	switch e.kind {
	case eventRequest:
		request := p.scenario.Asked(e.time, at.Node, at.Object, engine.Ask{Lifetime: lifetime})
		p.open[at] = append(p.open[at], request)
	case eventRetransmit:
		oldest := engine.NoRequest
		if open := p.open[at]; len(open) > 0 {
			oldest = open[0]
		}
		return p.scenario.AskedAgain(e.time, at.Node, oldest, lifetime)
	case eventDelivered:
		return p.endAll(at, func(request model.Tag) error {
			return p.scenario.Answered(e.time, at.Node, at.Object, model.Tag(e.tag), request)
		})
	case eventGaveUp:
		return p.endAll(at, func(request model.Tag) error { return p.scenario.Unanswered(e.time, request, true) })
	case eventLink:
		p.scenario.Link(e.time, int32(e.face), e.detail != 0)
	}
	return nil
}

// endAll ends every request for an object at a node, since they share one fate.
func (p *plainScenario) endAll(at model.Copy, end func(request model.Tag) error) error {
	for _, request := range slices.Backward(p.open[at]) {
		if err := end(request); err != nil {
			return err
		}
	}
	delete(p.open, at)
	return nil
}
