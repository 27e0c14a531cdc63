package agent

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/vmihailenco/msgpack/v5"

	"decider/internal/fault"
)

// ErrGone means that the agent's process ended without a goodbye.
var ErrGone = errors.New("the agent has gone")

// errClosed is the agent's goodbye.
var errClosed = errors.New("the agent has closed its environment")

// order is a message from the agent.
type order struct {
	kind   string
	seed   uint64    // of a reset
	action []float64 // of an act
}

// link is the connection to the agent. It has no deadline, since an agent may think for
// any time. It is always being read, so the agent's end is seen at once, even in the
// middle of a run.
type link struct {
	socket *socket
	zmq    *zmq4.Conn
	orders chan order

	sending sync.Mutex // a run's last question may cross with its error
	message bytes.Buffer
	encoder *msgpack.Encoder
}

// dial connects, and calls end with the reason when the agent is no longer there.
func dial(ctx context.Context, endpoint string, end context.CancelCauseFunc) (*link, error) {
	path, isLocal := strings.CutPrefix(endpoint, "ipc://")
	if !isLocal || path == "" {
		return nil, fault.Inputf("the agent's endpoint %q must be ipc://PATH", endpoint)
	}
	conn, err := new(net.Dialer).DialContext(ctx, "unix", path)
	if err != nil {
		return nil, fmt.Errorf("no agent is listening: %w", err)
	}
	l := &link{socket: &socket{Conn: conn, in: bufio.NewReader(conn)}, orders: make(chan order, 1)}
	l.encoder = msgpack.NewEncoder(&l.message)
	l.encoder.UseCompactInts(true)

	stop := context.AfterFunc(ctx, l.close)
	defer stop()
	if l.zmq, err = zmq4.Open(l.socket, null.Security(), zmq4.Dealer, nil, false, nil); err != nil {
		l.close()
		return nil, fmt.Errorf("greeting the agent: %w", err)
	}
	go func() { end(l.listen(ctx)) }()
	return l, nil
}

func (l *link) close() { _ = l.socket.Close() }

func (l *link) listen(ctx context.Context) error {
	decoder, reader := msgpack.NewDecoder(nil), new(bytes.Reader)
	for {
		message, err := l.zmq.RecvMsg()
		if err != nil {
			return ErrGone
		}
		if message.Type == zmq4.CmdMsg {
			continue
		}
		reader.Reset(message.Frames[0])
		decoder.Reset(reader)
		o, err := decodeOrder(decoder)
		if err != nil {
			return err
		}
		select {
		case l.orders <- o:
		case <-ctx.Done():
			return nil
		}
	}
}

func (l *link) receive(ctx context.Context) (order, error) {
	select {
	case o := <-l.orders:
		return o, nil
	case <-ctx.Done():
		return order{}, context.Cause(ctx)
	}
}

func (l *link) send(fields ...any) error {
	l.sending.Lock()
	defer l.sending.Unlock()
	l.message.Reset()
	if err := l.encoder.Encode(fields); err != nil {
		return err
	}
	if l.socket.atOnce(func() error { return l.zmq.SendMsg(zmq4.NewMsg(l.message.Bytes())) }) != nil {
		return ErrGone
	}
	return nil
}

// socket saves system calls: zmq4 reads and writes a frame's header and body apart.
type socket struct {
	net.Conn
	in *bufio.Reader

	mu      sync.Mutex // the reader answers heartbeats
	holding bool
	held    []byte
}

func (s *socket) Read(p []byte) (int, error) { return s.in.Read(p) }

func (s *socket) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.holding {
		return s.Conn.Write(p)
	}
	s.held = append(s.held, p...)
	return len(p), nil
}

// atOnce sends all that write writes in one piece.
func (s *socket) atOnce(write func() error) error {
	s.mu.Lock()
	s.holding, s.held = true, s.held[:0]
	s.mu.Unlock()
	failure := write()

	s.mu.Lock()
	defer s.mu.Unlock()
	s.holding = false
	_, err := s.Conn.Write(s.held)
	return errors.Join(failure, err)
}
