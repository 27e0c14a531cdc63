package bridge

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	lookEvery = 10 * time.Millisecond
	// agreeing is how many looks in a row it takes to start polling, or to stop. One
	// alone may catch a thread that runs for a moment.
	agreeing = 3
	// A client that sleeps is not counted, so a core can seem spare until it is tried.
	// Each such trial is followed by a longer rest.
	firstRest, longestRest = 100 * time.Millisecond, 10 * time.Second
)

// conversations counts this process's open connections.
var conversations atomic.Int64

// spareCores tells whether a server and its client can each have a core. Where they
// cannot, polling would take time from the other side or from somebody else's work.
type spareCores struct {
	yes               bool
	against           int // looks in a row
	next, since, rest time.Duration
	queued            queued // at the last look
}

// spare takes the client's process, or 0.
func (s *spareCores) spare(client int) bool {
	now := time.Since(epoch)
	if now < s.next {
		return s.yes
	}
	before := s.queued
	s.queued = queuedSoFar(now, client)
	// Linux goes on counting threads that have run for a moment while both cores poll.
	idle := runnable() <= runtime.NumCPU() || s.yes && s.queued.hardlySince(before)
	// GOMAXPROCS heeds a container's quota, and NumCPU a batch job's cores.
	s.note(now, idle && 2*conversations.Load() <= int64(runtime.GOMAXPROCS(0)))
	return s.yes
}

func (s *spareCores) note(now time.Duration, spare bool) {
	s.next = now + lookEvery
	s.against++
	if spare == s.yes {
		s.against = 0
	}
	if s.against < agreeing {
		return
	}
	if !spare {
		if now-s.since > firstRest {
			s.rest = 0
		}
		s.rest = min(max(2*s.rest, firstRest), longestRest)
		s.next = now + s.rest
	}
	s.yes, s.against, s.since = spare, 0, now
}

// runnable returns how many of the machine's threads have or want a core.
func runnable() (threads int) {
	text, _ := os.ReadFile("/proc/loadavg")
	var load float64
	if _, err := fmt.Sscanf(string(text), "%f %f %f %d/", &load, &load, &load, &threads); err != nil {
		return math.MaxInt
	}
	return threads
}

// queued is how long the client and one thread of ours have waited for a core, or -1 if that is not known.
type queued struct {
	at, client, server time.Duration
	thread             int
}

func queuedSoFar(now time.Duration, client int) queued {
	thread := syscall.Gettid()
	return queued{now, timeQueued(fmt.Sprint(client)), timeQueued(fmt.Sprint("self/task/", thread)), thread}
}

func timeQueued(task string) time.Duration {
	text, _ := os.ReadFile("/proc/" + task + "/schedstat")
	var ran, waited time.Duration
	if _, err := fmt.Sscan(string(text), &ran, &waited); err != nil || ran == 0 {
		return -1
	}
	return waited
}

// hardlySince reports whether nobody has wanted either side's core. One who did would take half of it.
func (q queued) hardlySince(before queued) bool {
	waited := q.client - before.client
	if q.thread == before.thread {
		waited += q.server - before.server
	}
	return min(q.client, q.server, before.client, before.server) >= 0 && waited < (q.at-before.at)/5
}
