package bridge

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"os"
	"runtime"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	// pollFor outlasts nearly all of a simulator's stretches between two messages.
	pollFor = 2 * time.Millisecond
	// looksBeforeYielding keeps a message from waiting for the end of a yield, nearly always.
	looksBeforeYielding = 8
	// shortSleep is about as long as Go lets any goroutine keep a processor.
	shortSleep = 10 * time.Millisecond

	readable, writable = 0x1, 0x4 // POLLIN and POLLOUT
)

// direct is a socket that Go's network poller does not know. There a message wakes
// one thread, which hands it to another. Here the thread that needs it waits for it.
type direct struct {
	inUse  sync.RWMutex // keeps fd from being closed, and so reused, during a call
	closed atomic.Bool
	fd     uintptr
	peer   int // the client's process, if it is on a Unix socket and we can see it
	local  bool
	// processors is GOMAXPROCS, which takes a lock to read.
	processors int64
	cores      spareCores
	polls      bool
}

// takeOver closes conn, unless it returns a carrier that uses it.
func takeOver(conn net.Conn) carrier {
	socket, ok := conn.(syscall.Conn)
	if !ok {
		return portable{conn}
	}
	d, errno := &direct{processors: int64(runtime.GOMAXPROCS(0))}, syscall.EBADF
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { d.fd, _, errno = syscall.Syscall(syscall.SYS_FCNTL, fd, syscall.F_DUPFD_CLOEXEC, 0) })
	}
	if errno != 0 {
		return portable{conn}
	}
	_, d.local = conn.(*net.UnixConn)
	if d.local {
		if peer, err := syscall.GetsockoptUcred(int(d.fd), syscall.SOL_SOCKET, syscall.SO_PEERCRED); err == nil {
			d.peer = int(peer.Pid)
		}
	}
	_ = conn.Close()
	conversations.Add(1)
	return d
}

func (d *direct) Close() error {
	if d.closed.Swap(true) {
		return net.ErrClosed
	}
	conversations.Add(-1)
	// This ends any wait.
	_ = syscall.Shutdown(int(d.fd), syscall.SHUT_RDWR)
	d.inUse.Lock()
	defer d.inUse.Unlock()
	return syscall.Close(int(d.fd))
}

func (d *direct) choosePolling(p Polling) bool {
	d.polls = p == PollAlways || p == PollIfSpare && d.local && d.cores.spare(d.peer)
	return d.polls
}

// transfer receives or sends what it can, which the kernel does sooner than a read or a write.
// The socket never blocks, so Go's scheduler need not hear of the call.
func (d *direct) transfer(call uintptr, p []byte) (int, error) {
	if d.closed.Load() {
		return 0, net.ErrClosed
	}
	n, _, errno := syscall.RawSyscall6(call, d.fd, uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)), syscall.MSG_NOSIGNAL, 0, 0)
	switch {
	case errno == syscall.EAGAIN || errno == syscall.EINTR:
		return 0, os.ErrDeadlineExceeded
	case errno != 0:
		return 0, errno
	case n == 0 && len(p) > 0:
		return 0, io.EOF
	}
	return int(n), nil
}

// await sleeps until the socket is ready, for a tick at most.
//
// Told of a sleep, Go's scheduler starts watching it every 20 µs and hands the
// processor around, which doubles a round trip. So while every conversation can have a
// processor, it is not told of a short one. Its signals to preempt us end the call.
func (d *direct) await(events int16) {
	watched := struct {
		fd              int32
		events, revents int16
	}{fd: int32(d.fd), events: events}
	if d.closed.Load() {
		return
	}
	if timeout := syscall.NsecToTimespec(int64(shortSleep)); conversations.Load() <= d.processors {
		ready, _, errno := syscall.RawSyscall6(syscall.SYS_PPOLL, uintptr(unsafe.Pointer(&watched)), 1, uintptr(unsafe.Pointer(&timeout)), 0, 0, 0)
		if errno == 0 && ready > 0 {
			return
		}
	}
	timeout := syscall.NsecToTimespec(int64(tick - shortSleep))
	_, _, _ = syscall.Syscall6(syscall.SYS_PPOLL, uintptr(unsafe.Pointer(&watched)), 1, uintptr(unsafe.Pointer(&timeout)), 0, 0, 0)
}

func (d *direct) Read(p []byte) (int, error) {
	d.inUse.RLock()
	defer d.inUse.RUnlock()
	if d.polls {
		for until := time.Since(epoch) + pollFor; time.Since(epoch) < until; {
			for range looksBeforeYielding {
				if n, err := d.transfer(unix.SYS_RECVFROM, p); err != os.ErrDeadlineExceeded { //nolint:errorlint // It is never wrapped.
					return n, err
				}
			}
			// The client may be waiting for this very core.
			_, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0)
		}
		d.polls = false
	}
	d.await(readable)
	return d.transfer(unix.SYS_RECVFROM, p)
}

func (d *direct) Write(p []byte) (int, error) {
	d.inUse.RLock()
	defer d.inUse.RUnlock()
	n, err := d.transfer(unix.SYS_SENDTO, p)
	if err == nil && n < len(p) {
		err = os.ErrDeadlineExceeded
	}
	if err != nil {
		d.await(writable)
	}
	return n, err
}

// peerSuspended does not excuse a simulator that we started. A job's pause stops us
// too, and one that stopped alone, say to read the terminal, would never resume.
func (d *direct) peerSuspended() bool {
	state, parent := processState(d.peer)
	for parent > 0 && parent != os.Getpid() {
		_, parent = processState(parent)
	}
	return parent == 0 && (state == 'T' || state == 't')
}

// processState returns zeros for a process that cannot be seen.
func processState(pid int) (state rune, parent int) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	_, _ = fmt.Sscanf(string(stat[bytes.LastIndexByte(stat, ')')+1:]), " %c %d", &state, &parent)
	return state, parent
}
