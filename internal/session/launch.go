package session

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"time"

	"decider/bridge"
	"decider/internal/engine"
	"decider/internal/engine/child"
	"decider/internal/engine/toolchain"
	"decider/internal/metrics"
)

const (
	// connectDeadline is how long our own C++ world may take to connect, which is the
	// first thing that it does.
	connectDeadline = 10 * time.Second
	// lastWords is how long a child that has closed its connection gets to exit, so
	// that the error can say how it did.
	lastWords = time.Second
	// maxSocketDir leaves room for our names within the 104 bytes of a socket's path.
	maxSocketDir = 70
	// allocatorTuning suits ndnSIM, which makes and frees many more small blocks for
	// each packet than glibc keeps at hand by default. A higher count costs memory.
	allocatorTuning = "GLIBC_TUNABLES=glibc.malloc.tcache_count=128"
)

// Program is a scenario that we start.
type Program struct {
	Argv []string
	// Dir is where it starts; empty is where we are. Env adds to our environment.
	Dir string
	Env []string
	// Echo, if set, gets its output.
	Echo io.Writer
	// Quote ends an error with its last output, for a user who does not see Echo.
	Quote bool
}

// Launch starts a scenario, and waits for talk and then for the program to end.
func Launch(ctx context.Context, p Program, o Options, talk Talk) (*metrics.Result, error) {
	return launch{p, o, o.Deadline}.run(ctx, talk)
}

func (e *Engine) cosimulate(ctx context.Context, core engine.Core) (*metrics.Result, error) {
	o := e.options
	job := launch{Program{Argv: []string{e.program}, Quote: true}, o, min(o.Deadline, connectDeadline)}
	if e.name == toolchain.NdnSIM && os.Getenv("GLIBC_TUNABLES") == "" {
		job.Env = []string{allocatorTuning}
	}
	return job.run(ctx, func(c Client) (*metrics.Result, error) { return serve(ctx, c.conn, core, o) })
}

func serve(ctx context.Context, conn *bridge.Conn, core engine.Core, o Options) (*metrics.Result, error) {
	return supervise(ctx, core, o.Deadline, func(context.Context) (*metrics.Result, error) {
		return conn.Serve(core, bridge.Options{Lockstep: o.Lockstep, Native: o.Native})
	})
}

// converse opens a client's connection for talk, tells the client of any error,
// and closes the connection.
func converse(ctx context.Context, raw net.Conn, o Options, talk Talk) (*metrics.Result, error) {
	defer func() { _ = raw.Close() }()
	defer context.AfterFunc(ctx, func() { _ = raw.Close() })()
	conn, err := bridge.Open(raw, o.Deadline)
	if err != nil {
		return nil, err
	}
	result, err := talk(Client{conn: conn, options: o})
	if err != nil {
		conn.Refuse(err)
	}
	return result, err
}

// launch is a simulator that we start and own, on a private socket.
type launch struct {
	Program
	options Options
	connect time.Duration
}

func (l launch) run(ctx context.Context, talk Talk) (*metrics.Result, error) {
	var peer peerListener
	process, raw, err := l.start(ctx, &peer)
	if process == nil {
		return nil, err
	}
	defer process.Stop()
	var result *metrics.Result
	if err == nil {
		result, err = converse(ctx, raw, l.options, func(c Client) (*metrics.Result, error) {
			c.pid = peer.pid
			return talk(c)
		})
	}
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err == nil && !ends(ctx, process, l.options.Deadline):
		err = errors.New("the simulator did not exit after its run; --deadline 0 waits for it")
	case err == nil && process.Err() == nil:
		return result, nil
	case err == nil:
		err = fmt.Errorf("the simulator failed after its run (%w)", process.Err())
	case errors.Is(err, bridge.ErrGone) && ends(ctx, process, lastWords) && process.Err() != nil:
		err = fmt.Errorf("the simulator ended in the middle of its run (%w)", process.Err())
	}
	if !l.Quote {
		return nil, err
	}
	return nil, fmt.Errorf("%w%s", err, process.LastOutput())
}

// start returns once the child has connected. The socket's name is gone by then, so
// not even a SIGKILL leaves it behind. The process is nil if it did not start.
func (l launch) start(ctx context.Context, peer *peerListener) (*child.Process, net.Conn, error) {
	base := os.TempDir()
	if len(base) > maxSocketDir {
		base = "/tmp"
	}
	dir, err := os.MkdirTemp(base, "decider-run-")
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	listener, err := bridge.Listen("ipc://" + filepath.Join(dir, "s"))
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = listener.Close() }()
	peer.Listener, listener.Listener = listener.Listener, peer

	// The child needs no deadline of its own, which would run out while we are suspended:
	// we end it if the strategy hangs, and it ends with us.
	env := append([]string{"DECIDER_ENDPOINT=" + listener.Endpoint(), "DECIDER_DEADLINE=0"}, l.Env...)
	if l.options.StockTimers {
		env = append(env, "DECIDER_STOCK_TIMERS=1")
	}
	process, err := child.StartIn(l.Dir, l.Argv, env, l.Echo)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot start the simulator: %w", err)
	}

	waiting, connected := context.WithCancel(ctx)
	defer connected()
	exited := make(chan bool, 1)
	go func() {
		exited <- ends(waiting, process, l.connect)
		_ = listener.Close()
	}()
	raw, err := listener.Accept()
	if err == nil {
		return process, raw, nil
	}
	connected()
	switch {
	case !<-exited:
		err = fmt.Errorf("the simulator did not connect within %v; --deadline 0 lifts this limit", l.connect)
	case process.Err() != nil:
		err = fmt.Errorf("the simulator ended before it connected (%w)", process.Err())
	default:
		err = errors.New("the simulator ended without connecting; a scenario has to call decider::Install()")
	}
	return process, nil, err
}

// peerListener notes which process connects, which may be a descendant of our child.
type peerListener struct {
	net.Listener
	pid int32
}

func (l *peerListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	l.pid = peerOf(conn)
	return conn, err
}

// ends waits for the process, and reports whether it ended in time. 0 is no limit.
func ends(ctx context.Context, process *child.Process, within time.Duration) bool {
	// Counting ticks, not the clock, forgives a pause of both processes.
	const tick = 100 * time.Millisecond
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for waited := time.Duration(0); within == 0 || waited < within; waited += tick {
		select {
		case <-process.Done():
			return true
		case <-ctx.Done():
			return false
		case <-ticker.C:
		}
	}
	return false
}
