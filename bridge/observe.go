package bridge

import (
	"time"

	"decider/internal/engine"
	"decider/internal/model"
)

// observer is a core that follows all that happens in a user's scenario.
type observer interface {
	// Observing returns what the client is to watch for.
	Observing() (declared model.Observed, overhear []bool)
	Observe(now time.Duration, e *model.Observation) error
}

// observe sees each event of a client that observes, before it is checked.
func (r *run) observe(e *event) (handled bool, err error) {
	if e.kind < firstObserved && e.kind != eventData && e.kind != eventLink {
		return false, nil
	}
	r.observation = model.Observation{
		Kind: model.ObservationKind(e.kind), Node: e.node, Face: e.face, Object: e.object,
		Tag: model.Tag(e.tag), Detail: e.detail, Text: e.text,
	}
	return true, r.core.(observer).Observe(e.time, &r.observation)
}

func (w *welcome) observe(core engine.Core) {
	declared, overhear := core.(observer).Observing()
	w.Video, w.Silence, w.Overhear = declared.Video, int64(declared.Silence), overhear
}
