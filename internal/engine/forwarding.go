package engine

import (
	"time"

	"decider/internal/model"
)

// Forwarding takes the events that an engine reports only at nodes with [model.Follows].
// docs/protocol.md gives each one's meaning.
type Forwarding interface {
	// Queued and NextHop describe the node for the Interest, Nack or recall that comes next.
	// Only a scenario has next hops of its own.
	Queued(face int32, packets int)
	NextHop(face int32, cost float64)

	Sent(now time.Duration, node, face, object int32, lifetime time.Duration)
	// Satisfied comes before a scenario's Data, for each entry that the Data matches.
	Satisfied(now time.Duration, node, face, object int32)
	Nacked(now time.Duration, node, face, object int32, reason model.NackReason)
	Recalled(now time.Duration, node, object int32, tag model.Tag)
	Closed(now time.Duration, node, object int32)
}
