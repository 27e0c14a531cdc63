package bridge

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"sync"
)

const (
	// maxFrame is the largest message that a client may send.
	maxFrame = 8 << 20

	// ZMTP's framing.
	greetingSize   = 64
	greetingMarker = 0xff
	flagMore       = 1
	flagLong       = 2
	flagCommand    = 4
	shortHeader    = 2
	longHeader     = 9
)

// frameGuard stands between zmq4 and the socket. zmq4 shakes hands and answers commands.
// It allocates whatever length a frame claims, so the guard checks each header first, and
// it writes header and body apart, so the guard joins them. Messages do not go through
// zmq4, which would allocate several times for each.
type frameGuard struct {
	net.Conn // of which zmq4 uses only what is replaced here
	socket   io.Writer
	in       *bufio.Reader
	greeted  bool
	left     int // bytes of the frame that zmq4 is reading
	message  []byte

	mu  sync.Mutex // a refusal may come from a watchdog
	out []byte
}

// readMessage returns the next frame's body, unless it is a command, which is left for zmq4.
func (g *frameGuard) readMessage() (body []byte, isCommand bool, err error) {
	if err := g.flush(); err != nil {
		return nil, false, err
	}
	f, err := g.nextFrame()
	if err != nil || f.flags&flagCommand != 0 {
		return nil, err == nil, err
	}
	g.message = slices.Grow(g.message[:0], f.header+f.body)[:f.header+f.body]
	_, err = io.ReadFull(g.in, g.message)
	return g.message[f.header:], false, err
}

func (g *frameGuard) writeMessage(body []byte) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(body) <= math.MaxUint8 {
		g.out = append(g.out, 0, byte(len(body)))
	} else {
		g.out = binary.BigEndian.AppendUint64(append(g.out, flagLong), uint64(len(body)))
	}
	g.out = append(g.out, body...)
	return g.send()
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
	return g.send()
}

// send needs the lock.
func (g *frameGuard) send() error {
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
		f, err := g.nextFrame()
		if err != nil {
			return 0, err
		}
		g.left = f.header + f.body
	}
	n, err := g.in.Read(p[:min(len(p), g.left)])
	g.left -= n
	return n, err
}

// frame is a frame's flags, and the lengths of its parts.
type frame struct {
	flags        byte
	header, body int
}

// nextFrame looks at the next frame's header, and checks that it is acceptable.
func (g *frameGuard) nextFrame() (frame, error) {
	first, err := g.in.Peek(1)
	if err != nil {
		return frame{}, err
	}
	flags := first[0]
	switch {
	case !g.greeted && flags == greetingMarker:
		g.greeted = true
		return frame{header: greetingSize}, nil
	case !g.greeted || flags&^(flagMore|flagLong|flagCommand) != 0:
		return frame{}, errors.New("the client does not speak ZeroMQ")
	case flags&flagMore != 0:
		return frame{}, errors.New("a message must be a single frame, from a DEALER socket")
	case flags&flagLong == 0:
		header, err := g.in.Peek(shortHeader)
		if err != nil {
			return frame{}, err
		}
		return frame{flags, shortHeader, int(header[1])}, nil
	}
	header, err := g.in.Peek(longHeader)
	if err != nil {
		return frame{}, err
	}
	size := binary.BigEndian.Uint64(header[1:])
	if size > maxFrame {
		return frame{}, fmt.Errorf("a frame claims %d bytes, and the limit is %d", size, maxFrame)
	}
	return frame{flags, longHeader, int(size)}, nil
}
