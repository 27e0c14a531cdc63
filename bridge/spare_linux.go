package bridge

import (
	"fmt"
	"os"
	"runtime"
	"sync/atomic"
	"time"
)

const (
	lookEvery = 10 * time.Millisecond
	// trustAfter is how many looks it takes to start polling on a busy machine's first
	// quiet, and to stop. One alone may catch a thread that runs for a moment.
	trustAfter = 3
)

// conversations counts this process's open connections.
var conversations atomic.Int64

// spareCores tells whether a server and its client can each have a core. Where they
// cannot, polling would take time from the other side or from somebody else's work.
type spareCores struct {
	next time.Duration
	lean int // from -trustAfter, busy, to trustAfter
	yes  bool
}

func (s *spareCores) spare() bool {
	if now := time.Since(epoch); now >= s.next {
		s.next = now + lookEvery
		// GOMAXPROCS heeds a container's quota, and NumCPU a batch job's cores.
		s.note(2*conversations.Load() <= int64(runtime.GOMAXPROCS(0)) && s.wanting() <= runtime.NumCPU())
	}
	return s.yes
}

// wanting returns how many of the machine's threads would want a core if we polled.
func (s *spareCores) wanting() int {
	text, _ := os.ReadFile("/proc/loadavg")
	var load float64
	var runnable int
	if _, err := fmt.Sscanf(string(text), "%f %f %f %d/", &load, &load, &load, &runnable); err != nil {
		return runtime.NumCPU() + 1
	}
	if !s.yes {
		runnable++ // the client, which sleeps
	}
	return runnable
}

func (s *spareCores) note(spare bool) {
	if spare {
		s.lean = min(s.lean+1, trustAfter)
	} else {
		s.lean = max(s.lean-1, -trustAfter)
	}
	s.yes = s.lean > 0
}
