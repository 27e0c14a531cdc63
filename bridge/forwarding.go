package bridge

import (
	"fmt"
	"time"

	"decider/internal/model"
)

// A client reports these kinds only at nodes where the core takes part in forwarding.
const (
	eventQueued eventKind = iota + 11
	eventSent
	eventNacked
	eventRecalled
	eventClosed
	eventNextHop
	eventSatisfied
)

func (k eventKind) ofForwarding() bool { return k >= eventQueued && k <= eventSatisfied }

// follow checks an event of forwarding, and passes it to the core.
func (r *run) follow(e *event) error {
	f := r.core.Forwarding()
	if f == nil {
		return fmt.Errorf("is of unknown kind %d", e.kind)
	}
	if !r.followable(e) {
		return fmt.Errorf("of kind %d has a node, face, object or value that is out of range", e.kind)
	}
	node, face, object := int32(e.node), int32(e.face), int32(e.object)
	switch e.kind {
	case eventQueued:
		f.Queued(face, int(e.detail))
	case eventNextHop:
		f.NextHop(face, float64(uint64(e.detail)))
	case eventSent:
		f.Sent(e.time, node, face, object, time.Duration(e.detail))
	case eventSatisfied:
		f.Satisfied(e.time, node, face, object)
	case eventNacked:
		f.Nacked(e.time, node, face, object, model.NackReason(e.detail))
	case eventRecalled:
		f.Recalled(e.time, node, object, model.Tag(e.tag))
	case eventClosed:
		f.Closed(e.time, node, object)
	}
	return nil
}

func (r *run) followable(e *event) bool {
	g := r.core.World().Graph
	if !between(e.node, 0, int64(len(g.Nodes))-1) {
		return false
	}
	onLink := between(e.face, 0, int64(2*len(g.Links))-1) && int64(g.Owner(int32(e.face))) == e.node
	named := between(e.object, 0, int64(r.core.Objects())-1)
	switch e.kind {
	case eventQueued:
		return onLink && between(e.detail, 0, maxStore)
	case eventNextHop:
		return onLink
	case eventSent:
		return onLink && named && between(e.detail, 0, maxDuration)
	case eventSatisfied:
		return named && (onLink || e.face == int64(model.AppFace))
	case eventNacked:
		return onLink && named && between(e.detail, 0, int64(model.NoReason))
	}
	return named
}

// followsOf widens the flags, since MessagePack would take a list of bytes for a string.
func followsOf(waits model.Waits) (byNode []int) {
	for _, follows := range waits.Follows {
		byNode = append(byNode, int(follows))
	}
	return byNode
}
