// Package takeover puts our helper into ndnSIM programs that have no line of ours.
//
// A program may stand behind a script, or be started by the user, so we cannot know it
// beforehand. With the Environment of a Door, each program that needs ndnSIM calls at that
// door before its libraries are loaded (see ns3-scenarios/enter/enter.cpp). It is given an
// environment that finds its ndnSIM and preloads the helper, and starts again.
package takeover

import (
	"bufio"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"decider/internal/engine/toolchain"
)

// maxCall is more than the system lets a program's environment be.
const maxCall = 16 << 20

// Options are those of all programs that call at a door.
type Options struct {
	// NdnSIM names a folder, for a program that does not lead to its own ndnSIM.
	NdnSIM string
	// Progress hears of compiling, and Warn of what an edited ndnSIM does to results. Both may be nil.
	Progress io.Writer
	Warn     func(message string)
}

// Door answers programs on a Unix socket that only the user can reach.
type Door struct {
	options  Options
	listener net.Listener
	cancel   context.CancelFunc
	calls    sync.WaitGroup
	busy     atomic.Int32
	taken    atomic.Bool

	mu      sync.Mutex
	refusal error
}

// Open answers until Close, which also closes the listener.
func Open(ctx context.Context, listener net.Listener, o Options) *Door {
	ctx, cancel := context.WithCancel(ctx)
	d := &Door{options: o, listener: listener, cancel: cancel}
	d.calls.Go(func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			d.calls.Go(func() { d.answer(ctx, conn) })
		}
	})
	return d
}

// Close ends any compiling that a call has started.
func (d *Door) Close() {
	_ = d.listener.Close()
	d.cancel()
	d.calls.Wait()
}

// Busy reports whether a program is waiting for us, which can take minutes.
func (d *Door) Busy() bool { return d.busy.Load() > 0 }

// Taken says that the one simulation has begun. Later programs may run, but not simulate.
func (d *Door) Taken() { d.taken.Store(true) }

// Refusal returns why a program was last turned away, or nil.
func (d *Door) Refusal() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.refusal
}

// Environment returns the variables that send programs to the door at a path.
func Environment(ctx context.Context, path string) ([]string, error) {
	library, err := toolchain.EnterLibrary(ctx)
	if err != nil {
		return nil, err
	}
	return []string{"LD_AUDIT=" + prepend(library, otherAuditors(os.Getenv("LD_AUDIT"))), "DECIDER_ENTER=" + path}, nil
}

func (d *Door) answer(ctx context.Context, conn net.Conn) {
	defer func() { _ = conn.Close() }()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	c, err := readCall(conn)
	if err != nil {
		return
	}
	d.busy.Add(1)
	defer d.busy.Add(-1)
	err = c.admit(ctx, d.options, d.taken.Load())
	if err != nil {
		d.mu.Lock()
		d.refusal = err
		d.mu.Unlock()
		_, _ = io.WriteString(conn, err.Error()+"\x00")
		return
	}
	_, _ = io.WriteString(conn, "\x00"+strings.Join(c.env, "\x00")+"\x00\x00")
}

// readCall reads texts that each end in a zero byte, up to an empty one.
func readCall(conn io.Reader) (*call, error) {
	reader := bufio.NewReader(io.LimitReader(conn, maxCall))
	var texts []string
	for {
		text, err := reader.ReadString(0)
		if err != nil {
			return nil, err
		}
		if text == "\x00" {
			break
		}
		texts = append(texts, strings.TrimSuffix(text, "\x00"))
	}
	if len(texts) < 2 {
		return nil, errors.New("the call is cut short")
	}
	return &call{program: texts[0], dir: texts[1], env: texts[2:]}, nil
}
