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
	// Observe takes an event of a kind from firstObserved on.
	Observe(now time.Duration, kind, node, face, object int64, tag model.Tag, detail int64, text string) error
}

// observe sees each event of a client that observes, before it is checked.
func (r *run) observe(e *event) (handled bool, err error) {
	o, ok := r.core.(observer)
	if !ok || e.kind < firstObserved {
		return false, nil
	}
	return true, o.Observe(e.time, int64(e.kind), e.node, e.face, e.object, model.Tag(e.tag), e.detail, e.text)
}

func (w *welcome) observe(core engine.Core) {
	if o, ok := core.(observer); ok {
		declared, overhear := o.Observing()
		w.Video, w.Silence, w.Overhear = declared.Video, int64(declared.Silence), overhear
	}
}
