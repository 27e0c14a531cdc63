package bridge

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// greetingDeadline is how long a client may take to say hello.
const greetingDeadline = 5 * time.Second

// ErrGone means that the client closed the connection in the middle of a run.
var ErrGone = errors.New("the simulator closed the connection")

// Conn is one client, and so one run.
type Conn struct {
	socket   *patient
	frames   *frameGuard
	zmq      *zmq4.Conn
	deadline time.Duration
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
	_ = c.frames.writeMessage(encodeError(reason))
}

func (c *Conn) setDeadline(deadline time.Duration) {
	c.deadline = deadline
	c.socket.setDeadline(deadline)
}

// receive returns the next message, which is valid until the next call.
func (c *Conn) receive() ([]byte, error) {
	c.socket.reading.renew()
	for {
		message, isCommand, err := c.frames.readMessage()
		if err != nil || !isCommand {
			return message, c.explain(err)
		}
		if _, err := c.zmq.RecvMsg(); err != nil {
			return nil, c.explain(err)
		}
	}
}

func (c *Conn) reply(message []byte) error { return c.explain(c.frames.writeMessage(message)) }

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
