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
	"decider/internal/engine/takeover"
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
	// Warn, if set, hears what the program's ndnSIM does to its results.
	Warn func(message string)
}

// Launch starts a scenario, and waits for talk and then for the program to end. The first
// ndnSIM program that the command starts, itself or through a script, is taken over.
// [takeover.Prepare] comes first, once for all of a command's runs.
func Launch(ctx context.Context, p Program, o Options, talk Talk) (*metrics.Result, error) {
	l := launch{Program: p, options: o, connect: o.Deadline}
	closeDoor, err := l.openDoor(ctx)
	if err != nil {
		return nil, err
	}
	defer closeDoor()
	input := o.Input
	if len(o.InputText) > 0 {
		input = &Input{text: o.InputText, ended: true}
	}
	if input != nil {
		pipe, stop, err := input.feed(ctx)
		if err != nil {
			return nil, err
		}
		defer stop()
		l.input = pipe
	}
	return l.run(ctx, talk)
}

// Takeover returns the options for taking programs over.
func (o Options) Takeover(warn func(string)) takeover.Options {
	return takeover.Options{NdnSIM: o.NdnSIM, Progress: o.Progress, Warn: warn}
}

func (l *launch) openDoor(ctx context.Context) (closeDoor func(), err error) {
	listener, remove, err := listenPrivately()
	if err != nil {
		return nil, err
	}
	l.door = takeover.Open(ctx, listener, l.options.Takeover(l.Warn))
	l.advice = ". Decider takes over a program that is linked with ndnSIM's shared libraries, when it calls Simulator::Run(). " +
		"A static program cannot be, nor a Python script, nor one that a script starts without LD_AUDIT and DECIDER_ENTER in its environment"
	env, err := takeover.Environment(ctx, listener.Addr().String())
	if err != nil {
		l.advice = ". It has to call decider::Install(), since no program can be taken over here: " + err.Error()
	}
	l.Env = append(env, l.Env...)
	return func() {
		l.door.Close()
		remove()
	}, nil
}

// listenPrivately opens a socket in a new folder. remove closes it, and removes both.
func listenPrivately() (listener *bridge.Listener, remove func(), err error) {
	base := os.TempDir()
	if len(base) > maxSocketDir {
		base = "/tmp"
	}
	dir, err := os.MkdirTemp(base, "decider-run-")
	if err != nil {
		return nil, nil, err
	}
	listener, err = bridge.Listen("ipc://" + filepath.Join(dir, "s"))
	if err != nil {
		return nil, nil, errors.Join(err, os.Remove(dir))
	}
	return listener, func() {
		_ = listener.Close()
		_ = os.RemoveAll(dir)
	}, nil
}

func (e *Engine) cosimulate(ctx context.Context, core engine.Core) (*metrics.Result, error) {
	o := e.options
	// Ours is no program to take over, even where the user has set the environment for that.
	world := Program{Argv: []string{e.program}, Env: []string{"DECIDER_ENTER="}, Quote: true}
	job := launch{Program: world, options: o, connect: min(o.Deadline, connectDeadline), door: new(takeover.Door)}
	if e.name == toolchain.NdnSIM && os.Getenv("GLIBC_TUNABLES") == "" {
		job.Env = append(job.Env, allocatorTuning)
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
	// door is never opened for a world. advice follows the error of a child that does not connect.
	door   *takeover.Door
	advice string
	input  *os.File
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
	case err == nil && !l.ends(ctx, process, l.options.Deadline):
		err = errors.New("the simulator did not exit after its run; --deadline 0 waits for it")
	case err == nil && process.Err() == nil:
		return result, nil
	case err == nil:
		err = fmt.Errorf("the simulator failed after its run (%w)", process.Err())
	case errors.Is(err, bridge.ErrGone) && l.ends(ctx, process, lastWords) && process.Err() != nil:
		err = fmt.Errorf("the simulator ended in the middle of its run (%w)", process.Err())
	}
	// The program has only repeated a refusal.
	if !l.Quote || errors.Is(err, l.door.Refusal()) {
		return nil, err
	}
	return nil, fmt.Errorf("%w%s", err, process.LastOutput())
}

// start returns once the child has connected. The bridge's socket has no name by then, so
// not even a SIGKILL leaves that one behind. The process is nil if it did not start.
func (l launch) start(ctx context.Context, peer *peerListener) (*child.Process, net.Conn, error) {
	listener, remove, err := listenPrivately()
	if err != nil {
		return nil, nil, err
	}
	defer remove()
	peer.Listener, listener.Listener = listener.Listener, peer

	// The child needs no deadline of its own, which would run out while we are suspended:
	// we end it if the strategy hangs, and it ends with us.
	env := append([]string{"DECIDER_ENDPOINT=" + listener.Endpoint(), "DECIDER_DEADLINE=0"}, l.Env...)
	if l.options.StockTimers {
		env = append(env, "DECIDER_STOCK_TIMERS=1")
	}
	if l.options.NoSpeedups {
		env = append(env, "DECIDER_NO_SPEEDUPS=1")
	}
	process, err := child.Command{Argv: l.Argv, Dir: l.Dir, Env: env, Input: l.input, Echo: l.Echo}.Start()
	if err != nil {
		return nil, nil, fmt.Errorf("cannot start the simulator: %w", err)
	}

	waiting, connected := context.WithCancel(ctx)
	defer connected()
	exited := make(chan bool, 1)
	go func() {
		exited <- l.ends(waiting, process, l.connect)
		_ = listener.Close()
	}()
	raw, err := listener.Accept()
	if err != nil {
		connected()
		return process, nil, l.whyAbsent(process, <-exited)
	}
	l.door.Taken()
	return process, raw, nil
}

func (l launch) whyAbsent(process *child.Process, exited bool) error {
	switch {
	case l.door.Refusal() != nil:
		return l.door.Refusal()
	case exited && process.Err() != nil:
		return fmt.Errorf("the simulator ended before it connected (%w)", process.Err())
	case exited:
		return errors.New("the simulator ended without connecting" + l.advice)
	}
	return fmt.Errorf("the simulator did not connect within %v; --deadline 0 lifts this limit%s", l.connect, l.advice)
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
func (l launch) ends(ctx context.Context, process *child.Process, within time.Duration) bool {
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
		// Our compiling is not the program's time.
		if l.door.Busy() {
			waited = 0
		}
	}
	return false
}
