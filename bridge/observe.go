package bridge

import (
	"fmt"
	"math"
	"time"

	"decider/internal/engine"
	"decider/internal/model"
)

// Only scenarios that observe report these kinds.
const (
	eventAsked eventKind = iota + 20
	eventAskedAgain
	eventAnswered
	eventUnanswered
	eventDescribed
	eventVersion
	eventChunk
	eventRole
	eventServes
	eventPlaced
	eventErased
	eventUsed
	eventLimit
	eventPolicy
	eventManaged
	eventLinked
	eventMoved
	eventTick
)

// The flags of Data, of a request, and of a node's roles.
const (
	dataRequested   = 1
	dataUnstorable  = 2
	dataUnsolicited = 4
	dataOverheard   = 8

	askedInexact = 1
	askedAndSent = 2

	roleConsumer = 1
	roleProducer = 2
)

const (
	maxDuration = int64(100 * 365 * 24 * time.Hour)
	maxContent  = 1<<30 - 1
)

// observed reports whether a scenario that observes has its own form of this kind.
func (k eventKind) observed() bool { return k >= eventAsked || k == eventData || k == eventLink }

// observe checks an event of a scenario that observes, and passes it to the core.
func (r *run) observe(e *event) error {
	if !r.inRange(e) {
		return fmt.Errorf("of kind %d has a node, face, object or value that is out of range", e.kind)
	}
	s, now, node, object, tag := r.scenario, e.time, int32(e.node), int32(e.object), model.Tag(e.tag)
	switch e.kind {
	case eventData:
		s.Data(now, node, int32(e.face), object, tag, engine.Arrival{
			Requested: e.detail&dataRequested != 0, Unstorable: e.detail&dataUnstorable != 0,
			Unsolicited: e.detail&dataUnsolicited != 0, Overheard: e.detail&dataOverheard != 0,
		})
	case eventLink:
		s.Link(now, int32(e.face), e.detail != 0)
	case eventAsked:
		s.Asked(now, node, object, engine.Ask{
			Lifetime: time.Duration(e.detail), Inexact: e.tag&askedInexact != 0, Sent: e.tag&askedAndSent != 0,
		})
	case eventAskedAgain:
		return s.AskedAgain(now, node, tag, time.Duration(e.detail))
	case eventAnswered:
		return s.Answered(now, node, object, tag, model.Tag(e.detail))
	case eventUnanswered:
		return s.Unanswered(now, model.Tag(e.detail), e.tag != 0)
	case eventDescribed:
		s.Described(object, e.tag, time.Duration(e.detail))
	case eventVersion:
		s.Version(object, int32(e.detail))
	case eventChunk:
		s.Chunk(object, int32(e.detail))
	case eventRole:
		s.Role(now, node, engine.Roles{Consumer: e.detail&roleConsumer != 0, Producer: e.detail&roleProducer != 0})
	case eventServes:
		s.Serves(node, e.text, e.detail != 0)
	case eventPlaced:
		s.Placed(now, node, object, e.detail&dataUnsolicited != 0)
	case eventErased:
		s.Erased(now, node, object)
	case eventUsed:
		s.Used(now, node, object)
	case eventLimit:
		return s.Limit(now, node, e.detail)
	case eventPolicy:
		s.Policy(node, e.text)
	case eventManaged:
		return s.Managed(now, node, time.Duration(e.detail))
	case eventLinked:
		s.Linked(now, node, object, e.detail != 0)
	case eventMoved:
		return r.moved(e)
	case eventTick:
		s.Tick(now)
	default:
		return fmt.Errorf("is of unknown kind %d", e.kind)
	}
	return nil
}

func between(v, least, most int64) bool { return v >= least && v <= most }

// inRange checks the fields that the event's kind uses.
func (r *run) inRange(e *event) bool {
	g := r.core.World().Graph
	nodes, faces, objects := int64(len(g.Nodes)), int64(2*len(g.Links)), int64(r.core.Objects())
	if !between(e.node, 0, nodes-1) {
		return false
	}
	named, onLink, timed := between(e.object, 0, objects-1), between(e.face, 0, faces-1), between(e.detail, 0, maxDuration)
	switch e.kind {
	case eventData:
		return named && (e.face == int64(model.AppFace) || onLink && int64(g.Owner(int32(e.face))) == e.node)
	case eventLink:
		return onLink
	case eventAsked:
		return named && timed
	case eventAskedAgain:
		return named && timed && model.Tag(e.tag) != engine.NoRequest
	case eventDescribed:
		return named && timed && between(e.tag, 0, maxContent)
	case eventAnswered, eventPlaced, eventErased, eventUsed:
		return named
	case eventVersion:
		return named && between(e.detail, 0, e.object-1)
	case eventChunk:
		return named && between(e.detail, -1, objects-1)
	case eventLimit:
		return between(e.detail, 0, maxStore)
	case eventManaged:
		return timed
	case eventLinked:
		return e.face == faces && between(e.object, 0, nodes-1)
	}
	return true
}

func (r *run) moved(e *event) error {
	var p, v model.Vector
	_, err := fmt.Sscan(e.text, &p.X, &p.Y, &p.Z, &v.X, &v.Y, &v.Z)
	sum := p.X + p.Y + p.Z + v.X + v.Y + v.Z
	if err != nil || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return fmt.Errorf("gives node %q the position and velocity %q", r.core.World().Graph.Nodes[e.node].Name, e.text)
	}
	r.scenario.Moved(e.time, int32(e.node), p, v)
	return nil
}
