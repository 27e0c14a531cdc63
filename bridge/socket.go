package bridge

import (
	"errors"
	"io"
	"net"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// tick is the longest that one wait on a socket lasts.
const tick = 100 * time.Millisecond

// A carrier moves a connection's bytes. Read and Write give up with
// os.ErrDeadlineExceeded after a tick at most.
type carrier interface {
	io.ReadWriteCloser
	// choosePolling decides whether the next Read polls before it sleeps.
	choosePolling(Polling) bool
	// peerSuspended reports whether somebody has stopped a client that we did not start.
	peerSuspended() bool
}

// Polling says when both sides poll for a message instead of sleeping.
type Polling uint8

// Only the benchmark fixes the choice.
const (
	PollIfSpare Polling = iota // while each side has a core to itself
	PollAlways
	PollNever
)

// accepted is a Listener's connection. Open may replace its socket by a faster one,
// which then has to close with it.
type accepted struct {
	net.Conn
	mu      sync.Mutex
	carrier carrier
}

func (a *accepted) Close() error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.carrier != nil {
		return a.carrier.Close()
	}
	return a.Conn.Close()
}

func carrierOf(raw net.Conn) carrier {
	a, ok := raw.(*accepted)
	if !ok {
		return portable{raw}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.carrier = takeOver(a.Conn)
	return a.carrier
}

// portable waits in Go's network poller.
type portable struct{ net.Conn }

func (c portable) Read(p []byte) (int, error) {
	_ = c.SetReadDeadline(time.Now().Add(tick))
	return c.Conn.Read(p)
}

func (c portable) Write(p []byte) (int, error) {
	_ = c.SetWriteDeadline(time.Now().Add(tick))
	return c.Conn.Write(p)
}

func (portable) choosePolling(Polling) bool { return false }
func (portable) peerSuspended() bool        { return false }

// patience bounds the wait for one message. It counts only the time for which this
// process has run, so a suspended job or a sleeping laptop uses up none of it.
type patience struct {
	limit        atomic.Int64 // 0 for none
	waited, last time.Duration
}

var epoch = time.Now()

func (p *patience) renew() { p.waited, p.last = 0, time.Since(epoch) }

func (p *patience) spent(c carrier) bool {
	now, limit := time.Since(epoch), time.Duration(p.limit.Load())
	p.waited, p.last = p.waited+min(now-p.last, 2*tick), now
	if limit == 0 || p.waited < limit/2 {
		return false
	}
	// Looking from half-time on leaves that much to a client that has just resumed.
	if c.peerSuspended() {
		p.waited = 0
	}
	return p.waited >= limit
}

// patient makes whole waits of a carrier's ticks.
type patient struct {
	carrier
	reading, writing patience
}

func (c *patient) setDeadline(limit time.Duration) {
	c.reading.limit.Store(int64(limit))
	c.writing.limit.Store(int64(limit))
}

func (c *patient) Read(p []byte) (int, error) {
	for !c.reading.spent(c.carrier) {
		if n, err := c.carrier.Read(p); !errors.Is(err, os.ErrDeadlineExceeded) {
			return n, err
		}
	}
	return 0, os.ErrDeadlineExceeded
}

func (c *patient) Write(p []byte) (written int, err error) {
	for c.writing.renew(); ; {
		n, err := c.carrier.Write(p[written:])
		written += n
		if !errors.Is(err, os.ErrDeadlineExceeded) || c.writing.spent(c.carrier) {
			return written, err
		}
	}
}
