// Package child runs a program that must not outlive us.
package child

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"
)

// tailBytes is how much of a child's last output is kept for error messages.
const tailBytes = 4 << 10

// Process is a running or ended child, in a process group of its own.
type Process struct {
	cmd  *exec.Cmd
	tail tail
	done chan struct{}
	err  error
}

// Command is a program to start.
type Command struct {
	Argv []string
	// Dir is where it starts; empty is where we are. Env adds to our environment.
	Dir string
	Env []string
	// Input, if set, is its standard input. Echo, if set, gets its output.
	Input *os.File
	Echo  io.Writer
}

// Start runs the command. Call Stop when done with it.
func (c Command) Start() (*Process, error) {
	p := &Process{cmd: exec.Command(c.Argv[0], c.Argv[1:]...), done: make(chan struct{})}
	p.cmd.Dir, p.tail.echo = c.Dir, c.Echo
	p.cmd.Env = append(p.cmd.Environ(), c.Env...)
	if c.Input != nil {
		p.cmd.Stdin = c.Input
	}
	p.cmd.Stdout, p.cmd.Stderr = &p.tail, &p.tail
	// A grandchild may keep the output open after the child has gone.
	p.cmd.WaitDelay = 500 * time.Millisecond
	confine(p.cmd)

	started := make(chan error)
	go func() {
		// Linux kills the child when the thread that started it ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := p.cmd.Start()
		started <- err
		if err != nil {
			return
		}
		_ = p.cmd.Wait()
		if !p.cmd.ProcessState.Success() {
			p.err = explain(p.cmd.ProcessState)
		}
		kill(p.cmd.Process)
		close(p.done)
	}()
	if err := <-started; err != nil {
		return nil, err
	}
	return p, nil
}

// explain says how a child ended, and why if the reason is far from obvious.
func explain(state *os.ProcessState) error {
	// A shell in front of the program reports a signal as an exit code.
	const bySignal = 128
	status, _ := state.Sys().(syscall.WaitStatus)
	if status.Signal() != syscall.SIGILL && state.ExitCode() != bySignal+int(syscall.SIGILL) {
		return errors.New(state.String())
	}
	host, _ := os.Hostname()
	return fmt.Errorf("%s on %s; ns-3's optimized profile compiles for the processor that builds it, so a build from another machine may not run here. "+
		"Build ndnSIM with `-d release` or on the oldest machine, or on a cluster keep to one kind of node with --sbatch=--constraint=FEATURE", state, host)
}

// Done is closed once the child has ended.
func (p *Process) Done() <-chan struct{} { return p.done }

// Err says how the child failed, if it did. It is valid once Done is closed.
func (p *Process) Err() error { return p.err }

// Stop kills the child and all that it started, and waits for it.
func (p *Process) Stop() {
	select {
	case <-p.done:
	default:
		kill(p.cmd.Process)
		<-p.done
	}
}

// LastOutput returns the end of what the child wrote, as a tail for a message.
func (p *Process) LastOutput() string {
	p.tail.mu.Lock()
	defer p.tail.mu.Unlock()
	text := strings.TrimSpace(strings.ToValidUTF8(string(p.tail.bytes), ""))
	if text == "" {
		return ""
	}
	return "\nits last output:\n  " + strings.ReplaceAll(text, "\n", "\n  ")
}

type tail struct {
	mu    sync.Mutex
	bytes []byte
	echo  io.Writer
}

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.bytes = append(t.bytes, p...)
	t.bytes = t.bytes[max(0, len(t.bytes)-tailBytes):]
	if t.echo != nil {
		_, _ = t.echo.Write(p)
	}
	return len(p), nil
}
