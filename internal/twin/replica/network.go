package replica

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"decider/internal/engine"
	"decider/internal/fault"
	"decider/internal/idmap"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

func newSimulation(twin *recording.Twin, core engine.Core, o Options) (*simulation, error) {
	world, declared := core.World(), core.Scenario().Declared()
	nodes, wires := len(world.Graph.Nodes), len(world.Graph.Links)
	s := &simulation{
		Options: o, core: core, scenario: core.Scenario(), out: core.Outbox(), world: world,
		clock: clock(twin.Clock), silence: declared.Silence,
		nodes: make([]node, nodes), links: make([]link, wires), counts: make([]model.LinkCount, wires+1),
		names:   names{video: declared.Video},
		classes: classes{ids: map[string]int32{}},
		forms:   []recording.Form{ownForm: twin.OwnInterest},
		pit:     pendingTable{index: idmap.NewBounded(nodes, len(twin.Names)), dead: map[deadKey]deadNonce{}},
		held:    core.Copies(),
		copies:  idmap.NewBounded(nodes, len(twin.Names)),

		earlyData: map[int32]model.Tag{}, strategiesMet: map[string]bool{},
	}
	s.classes.add("/")
	s.names.all = make([]name, 0, len(twin.Names))
	for _, n := range twin.Names {
		s.names.add(n)
	}
	o.Foresight.tell(&s.names)
	overhearing := s.scenario.Overhearing()
	for i := range s.nodes {
		s.nodes[i].tables = tables{fib: map[string][]hop{}, strategies: map[string]string{}}
		s.nodes[i].fifo = o.Policies[i] == model.PolicyPriorityFIFO
		s.nodes[i].overhears = i < len(overhearing) && overhearing[i]
	}
	if err := s.connect(twin); err != nil {
		return nil, fault.Inputf("%s: %w", filepath.Join(twin.Dir, recording.DescriptionFile), err)
	}
	return s, nil
}

// connect makes the faces, and joins them by wires and shared media.
func (s *simulation) connect(twin *recording.Twin) error {
	for i := range s.links {
		s.links[i] = link{ends: [2]int32{none, none}, up: true}
	}
	for i, described := range twin.Faces {
		if err := s.addFace(described); err != nil {
			return fmt.Errorf("face %d %w", i, err)
		}
	}
	for i, l := range s.links {
		if slices.Contains(l.ends[:], none) {
			return fmt.Errorf("link %d lacks a face at one end", i)
		}
	}
	hears := map[[2]int32]bool{}
	for _, pair := range twin.Hears {
		hears[pair] = true
	}
	for i, sender := range s.faces {
		d := sender.device
		if d != nil && d.Link >= 0 {
			d.hearers = []int32{s.far(d.Link)}
		}
		for j := 0; d != nil && d.Link < 0 && j < len(s.faces); j++ {
			h := s.faces[j]
			if j != i && h.device != nil && h.device.Link < 0 && h.device.Medium == d.Medium && hears[[2]int32{h.node, sender.node}] {
				d.hearers = append(d.hearers, int32(j))
			}
		}
	}
	for node := range int32(len(s.nodes)) {
		s.faces = append(s.faces, face{node: node, nfdID: latestFace})
	}
	return nil
}

// latestFace stands for the id of a face that is made in the run.
const latestFace = 1 << 62

func (s *simulation) addFace(described recording.Face) error {
	id, f := int32(len(s.faces)), face{node: described.Node, nfdID: described.ID}
	switch d := described.Device; {
	case f.node < 0 || int(f.node) >= len(s.nodes):
		return fmt.Errorf("is at node %d, which does not exist", f.node)
	case d == nil:
		f.app = &application{Application: *described.Application, face: id, node: f.node, requests: map[requestKey]request{}}
	case int(d.Link) >= 2*len(s.links) || (d.Link >= 0 && (s.near(d.Link) != none || s.world.Graph.Owner(d.Link) != f.node)):
		return errors.New("is not at a free end of one of its node's links")
	default:
		f.device = &device{
			Device: *d, count: &s.counts[len(s.links)], freeAt: -1, lossKey: model.LossKey(s.world.Seed, id),
			partial: map[int32]partial{}, heard: map[int32]int32{},
		}
		if d.Link >= 0 {
			s.links[d.Link>>1].ends[d.Link&1] = id
			f.device.count, f.device.header = &s.counts[d.Link>>1], pppHeader
			s.nodes[f.node].wires = append(s.nodes[f.node].wires, id)
		}
		s.nodes[f.node].onRadio = s.nodes[f.node].onRadio || d.Radio
	}
	s.faces = append(s.faces, f)
	return nil
}
