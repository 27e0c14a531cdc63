package bridge

import (
	"errors"

	"decider/internal/engine"
	"decider/internal/model"
)

// spareRoom is how many requested Data a node can take with no action.
type spareRoom struct {
	node    int32
	packets int64
}

// spareRooms counts as the client does, and lists where its counts are out of date.
type spareRooms struct {
	of      func(node int32) int64
	counted []int64 // by node
	// touched lists the nodes whose room may have changed since the last answer.
	touched []int32
	changes []spareRoom
}

// newSpareRooms returns nil if the client or the strategy has no use for them.
func newSpareRooms(core engine.Core, hello Hello) *spareRooms {
	of := core.Spare()
	if of == nil || !hello.Spares {
		return nil
	}
	s := &spareRooms{of: of, counted: make([]int64, len(core.World().Graph.Nodes))}
	for node := range int32(len(s.counted)) {
		s.touched = append(s.touched, node)
	}
	return s
}

var errNotSpare = errors.New("has led to an action, though the client was told that it need not wait")

// note takes an event that has been handled, and whether it led to an action.
func (s *spareRooms) note(e *event, acted bool) error {
	if e.kind != eventData && e.kind != eventPlaced && e.kind != eventLimit {
		return nil
	}
	s.touched = append(s.touched, int32(e.node))
	requested := e.kind == eventData && e.detail&dataRequested != 0 && model.Tag(e.tag).Kind() != model.Pushed
	if !requested || s.counted[e.node] == 0 {
		return nil
	}
	s.counted[e.node]--
	if acted {
		return errNotSpare
	}
	return nil
}

// update returns what an answer with this outbox has to tell, valid until the next call.
func (s *spareRooms) update(out *engine.Outbox) []spareRoom {
	s.changes = s.changes[:0]
	for _, node := range s.touched {
		s.recount(node)
	}
	s.touched = s.touched[:0]
	for i := range out.Orders {
		if a := &out.Orders[i]; a.Kind == model.Store {
			s.recount(a.Node)
		}
	}
	for _, removed := range out.Removed {
		s.recount(removed.Node)
	}
	return s.changes
}

func (s *spareRooms) recount(node int32) {
	if packets := s.of(node); packets != s.counted[node] {
		s.counted[node] = packets
		s.changes = append(s.changes, spareRoom{node, packets})
	}
}
