package decisions

import "decider/internal/engine"

// Inert goes by the hooks that no engine waits for, since any hook may drop an object.
func (c *core) Inert() engine.Inert {
	h := &c.hooks
	return engine.Inert{
		Requests:  h.request == nil,
		Interests: h.interest == nil && h.answer == nil && h.fallback == nil && c.forwarding == nil,
	}
}
