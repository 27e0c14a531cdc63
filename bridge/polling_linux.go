package bridge

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"sync/atomic"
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
}

func (s *spareCores) spare() bool {
	if now := time.Since(epoch); now >= s.next {
		// GOMAXPROCS heeds a container's quota, and NumCPU a batch job's cores.
		s.note(now, 2*conversations.Load() <= int64(runtime.GOMAXPROCS(0)) && runnable() <= runtime.NumCPU())
	}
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
