package decisions

import (
	"fmt"
	"time"
)

type event uint8

const (
	eventStart event = iota
	eventRequest
	eventInterest
	eventData
	eventPush
	eventNotice
	eventStream
	eventTimer
	eventLink
	eventEnd
	eventScenario
)

func (e event) String() string {
	return [...]string{"start", "request", "Interest", "Data", "push", "notice", "stream Data", "timer", "link change", "end", "scenario"}[e]
}

// activity is what the core is handling, kept for error messages.
type activity struct {
	steps uint64 // odd while the strategy may be running
	node  int32
	face  int32
	event event
}

func (c *core) enter(now time.Duration, node int32, e event, face int32) {
	c.now = now
	c.doing = activity{c.doing.steps + 1, node, face, e}
}

func (c *core) leave() { c.doing.steps++ }

// pauseWatch excuses long work of our own, until the returned function is called.
func (c *core) pauseWatch() func() {
	c.doing.steps++
	return c.leave
}

// Progress returns a count that rises with every event, and whether one is being
// handled. A watchdog may call it and Where from another goroutine. They read
// single words without synchronizing, because an atomic write at every event would
// slow the Go engine by a tenth, and a stale value does no harm.
//
//go:norace
//go:noinline
func (c *core) Progress() (steps uint64, busy bool) {
	steps = c.doing.steps
	return steps, steps&1 == 1
}

// Where names the strategy, node, time and event that the core is at.
//
//go:norace
func (c *core) Where() string {
	node, e, now := c.doing.node, c.doing.event, c.now
	at := ""
	if node >= 0 {
		at = fmt.Sprintf(" at node %q", c.world.Graph.Nodes[node].Name)
	}
	return fmt.Sprintf("strategy %s%s, time %.9fs, event %s", c.setup.Label, at, now.Seconds(), e)
}

// violation is the panic value of a broken contract. Unwinding spares every
// action an error result that no strategy could do anything about.
type violation string

func violate(format string, args ...any) { panic(violation(fmt.Sprintf(format, args...))) }

// Explain turns a panic during an event into the run's error.
func (c *core) Explain(recovered any, stack []byte) error {
	if v, ok := recovered.(violation); ok {
		return fmt.Errorf("%s: %s", c.Where(), string(v))
	}
	return fmt.Errorf("%s: panic: %v\n%s", c.Where(), recovered, stack)
}

func (c *core) mustBeStarting(what string) {
	if c.doing.event != eventStart {
		violate("called %s outside Start", what)
	}
}
