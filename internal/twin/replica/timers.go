package replica

import (
	"time"

	"decider/internal/fifo"
)

// timers lists the instants for which any of NFD's timers has been set, on any node. All
// share one ns-3 event, and spare copies of it outlive a timer that is cancelled. So at
// such an instant we cannot tell whether NFD's timers come before a packet or after it.
type timers struct {
	byLength []timerQueue
	// unknownUntil covers those that have no queue.
	unknownUntil time.Duration
}

type timerQueue struct {
	length time.Duration
	due    fifo.Queue[time.Duration]
}

const mostTimerLengths = 32

func (t *timers) set(now, length time.Duration) {
	for i := range t.byLength {
		if q := &t.byLength[i]; q.length == length || q.due.Len() == 0 {
			q.length = length
			q.dropBefore(now)
			q.due.Push(now + length)
			return
		}
		t.byLength[i].dropBefore(now)
	}
	if len(t.byLength) == mostTimerLengths {
		t.unknownUntil = max(t.unknownUntil, now+length)
		return
	}
	t.byLength = append(t.byLength, timerQueue{})
	t.set(now, length)
}

func (q *timerQueue) dropBefore(now time.Duration) {
	for q.due.Len() > 0 && *q.due.Front() < now {
		q.due.Pop()
	}
}

func (t *timers) mayBeDue(now time.Duration) bool {
	// NFD's own housekeeping starts at time 0, and has round periods.
	const round = 100 * time.Millisecond
	if now%round == 0 || now <= t.unknownUntil {
		return true
	}
	for i := range t.byLength {
		q := &t.byLength[i]
		q.dropBefore(now)
		if q.due.Len() > 0 && *q.due.Front() == now {
			return true
		}
	}
	return false
}
