package bridge

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"sync"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

const (
	// maxFrame is the largest message that a client may send.
	maxFrame = 8 << 20
	// greetingDeadline is how long a client may take to say hello.
	greetingDeadline = 5 * time.Second

	// ZMTP's framing.
	greetingSize   = 64
	greetingMarker = 0xff
	flagMore       = 1
	flagLong       = 2
	flagCommand    = 4
)

// ErrGone means that the client closed the connection in the middle of a run.
var ErrGone = errors.New("the simulator closed the connection")

// Conn is one client, and so one run.
type Conn struct {
	socket   *patient
	frames   *frameGuard
	zmq      *zmq4.Conn
	deadline time.Duration
	sending  sync.Mutex // Refuse may come from a watchdog
	Hello    Hello
}

// Open shakes hands with a client and reads its hello. deadline bounds every wait
// for the client; 0 lifts it. The caller closes raw.
func Open(raw net.Conn, deadline time.Duration) (c *Conn, err error) {
	// zmq4 indexes past the end of malformed metadata.
	defer func() {
		if recover() != nil {
			c, err = nil, errors.New("the client's ZeroMQ handshake is malformed")
		}
	}()
	socket := &patient{carrier: carrierOf(raw)}
	c = &Conn{socket: socket, frames: &frameGuard{Conn: raw, socket: socket, in: bufio.NewReaderSize(socket, 64<<10)}}
	c.setDeadline(min(deadline, greetingDeadline))
	socket.reading.renew()
	if c.zmq, err = zmq4.Open(c.frames, null.Security(), zmq4.Router, nil, true, nil); err != nil {
		return nil, c.explain(err)
	}
	message, err := c.receive()
	if err == nil {
		c.Hello, err = decodeHello(message)
	}
	if err != nil {
		c.Refuse(err)
		return nil, err
	}
	c.setDeadline(deadline)
	return c, nil
}

// Refuse tells the client why its run has ended, if it is still listening.
func (c *Conn) Refuse(reason error) {
	c.socket.writing.limit.Store(int64(time.Second))
	_ = c.send(encodeError(reason))
}

func (c *Conn) setDeadline(deadline time.Duration) {
	c.deadline = deadline
	c.socket.setDeadline(deadline)
}

func (c *Conn) receive() ([]byte, error) {
	c.socket.reading.renew()
	for {
		msg, err := c.zmq.RecvMsg()
		if err != nil {
			return nil, c.explain(err)
		}
		if msg.Type != zmq4.CmdMsg {
			return msg.Frames[0], nil
		}
	}
}

func (c *Conn) reply(message []byte) error { return c.explain(c.send(message)) }

func (c *Conn) send(message []byte) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	if err := c.zmq.SendMsg(zmq4.NewMsg(message)); err != nil {
		return err
	}
	return c.frames.flush()
}

func (c *Conn) explain(err error) error {
	switch {
	case err == nil:
	case errors.Is(err, os.ErrDeadlineExceeded):
		return fmt.Errorf("the simulator has been silent for %v; --deadline 0 lifts this limit", c.deadline)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, syscall.ECONNRESET), errors.Is(err, syscall.EPIPE):
		return ErrGone
	}
	return err
}

// frameGuard stands between zmq4 and the socket. zmq4 allocates whatever length a
// frame claims, so the guard checks each header first. zmq4 also writes header and
// body apart, so the guard joins them.
type frameGuard struct {
	net.Conn // of which zmq4 uses only what is replaced here
	socket   io.Writer
	in       *bufio.Reader
	greeted  bool
	left     int // bytes of the present frame

	mu  sync.Mutex
	out []byte
}

func (g *frameGuard) Write(p []byte) (int, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.out = append(g.out, p...)
	return len(p), nil
}

func (g *frameGuard) flush() error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.out) == 0 {
		return nil
	}
	_, err := g.socket.Write(g.out)
	g.out = g.out[:0]
	return err
}

func (g *frameGuard) Read(p []byte) (int, error) {
	if g.left == 0 {
		if err := g.flush(); err != nil {
			return 0, err
		}
		var err error
		if g.left, err = g.nextFrame(); err != nil {
			return 0, err
		}
	}
	n, err := g.in.Read(p[:min(len(p), g.left)])
	g.left -= n
	return n, err
}

// nextFrame returns the length of the next frame with its header, if it is acceptable.
func (g *frameGuard) nextFrame() (int, error) {
	first, err := g.in.Peek(1)
	if err != nil {
		return 0, err
	}
	flags := first[0]
	switch {
	case !g.greeted && flags == greetingMarker:
		g.greeted = true
		return greetingSize, nil
	case !g.greeted || flags&^(flagMore|flagLong|flagCommand) != 0:
		return 0, errors.New("the client does not speak ZeroMQ")
	case flags&flagMore != 0:
		return 0, errors.New("a message must be a single frame, from a DEALER socket")
	case flags&flagLong == 0:
		header, err := g.in.Peek(2)
		if err != nil {
			return 0, err
		}
		return 2 + int(header[1]), nil
	}
	header, err := g.in.Peek(9)
	if err != nil {
		return 0, err
	}
	size := binary.BigEndian.Uint64(header[1:])
	if size > maxFrame {
		return 0, fmt.Errorf("a frame claims %d bytes, and the limit is %d", size, maxFrame)
	}
	return 9 + int(size), nil
}
