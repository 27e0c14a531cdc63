package state

import (
	"fmt"
	"time"
)

// Event is a kind of thing that the core handles.
type Event uint8

// The events.
const (
	Start Event = iota
	Request
	Interest
	Data
	Push
	Notice
	StreamData
	Timer
	LinkChange
	End
	Scenario
	Recall
	Nack
	Timeout
)

func (e Event) String() string {
	return [...]string{"start", "request", "Interest", "Data", "push", "notice", "stream Data", "timer", "link change", "end", "scenario",
		"end of hold", "Nack", "time-out"}[e]
}

// Activity is what the core is handling, kept for error messages and decision logs.
type Activity struct {
	steps uint64 // odd while the strategy may be running
	Node  int32
	Face  int32
	Event Event
}

// Enter begins an event.
func (r *Run) Enter(now time.Duration, node int32, e Event, face int32) {
	r.Now = now
	r.Doing = Activity{r.Doing.steps + 1, node, face, e}
}

// Leave ends the event that Enter began.
func (r *Run) Leave() { r.Doing.steps++ }

// PauseWatch excuses long work of our own, until the returned function is called.
func (r *Run) PauseWatch() func() {
	r.Doing.steps++
	return r.Leave
}

// Progress returns a count that rises with every event, and whether one is being
// handled. A watchdog may call it and Where from another goroutine. They read
// single words without synchronizing, because an atomic write at every event would
// slow the Go engine by a tenth, and a stale value does no harm.
//
//go:norace
//go:noinline
func (r *Run) Progress() (steps uint64, busy bool) {
	steps = r.Doing.steps
	return steps, steps&1 == 1
}

// Where names the strategy, node, time and event that the core is at.
//
//go:norace
//go:noinline
func (r *Run) Where() string {
	node, e, now := r.Doing.Node, r.Doing.Event, r.Now
	at := ""
	if node >= 0 {
		at = fmt.Sprintf(" at node %q", r.World.Graph.Nodes[node].Name)
	}
	return fmt.Sprintf("strategy %s%s, time %.9fs, event %s", r.Setup.Label, at, now.Seconds(), e)
}

// violation is the panic value of a broken contract. Unwinding spares every
// action an error result that no strategy could do anything about.
type violation string

// Violate ends the run because a strategy or an engine has broken its contract.
func Violate(format string, args ...any) { panic(violation(fmt.Sprintf(format, args...))) }

// Explain turns a panic during an event into the run's error.
func (r *Run) Explain(recovered any, stack []byte) error {
	if v, ok := recovered.(violation); ok {
		return fmt.Errorf("%s: %s", r.Where(), string(v))
	}
	return fmt.Errorf("%s: panic: %v\n%s", r.Where(), recovered, stack)
}
