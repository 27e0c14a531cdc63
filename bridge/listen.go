// Package bridge is the server's side of the protocol by which simulators reach
// the decision core, over ZeroMQ and MessagePack. The protocol, which
// docs/protocol.md describes, is stable. This package's Go API takes internal
// types and is only for Decider itself.
package bridge

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"decider/internal/fault"
)

// Listener accepts simulators' connections.
//
// It is a plain listener and not one of zmq4's sockets. Those shake hands inside
// their accept loop, where one silent client blocks all others, and they do not
// say when a peer has gone.
type Listener struct {
	net.Listener
}

// DefaultEndpoint returns where a plain `decider serve` listens and a scenario
// looks for it, and makes sure that its folder is private.
func DefaultEndpoint() (string, error) {
	base := os.Getenv("XDG_RUNTIME_DIR")
	if base == "" {
		base = "/tmp"
	}
	dir := filepath.Join(base, "decider-"+strconv.Itoa(os.Getuid()))
	if err := os.Mkdir(dir, 0o700); err != nil && !errors.Is(err, fs.ErrExist) {
		return "", err
	}
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() || info.Mode().Perm() != 0o700 || !ownedByUser(info) {
		return "", fmt.Errorf("%s is not a private folder of yours; remove it, or use --listen", dir)
	}
	return "ipc://" + filepath.Join(dir, "serve.sock"), nil
}

// Listen opens an endpoint: ipc://PATH, or tcp://HOST:PORT, where port 0 picks one.
func Listen(endpoint string) (*Listener, error) {
	var l net.Listener
	var err error
	switch scheme, address, _ := strings.Cut(endpoint, "://"); {
	case scheme == "ipc" && address != "":
		l, err = listenUnix(address)
	case scheme == "tcp" && strings.Contains(address, ":"):
		l, err = net.Listen("tcp", strings.TrimPrefix(address, "*"))
	default:
		return nil, fault.Inputf("endpoint %q must be ipc://PATH or tcp://HOST:PORT", endpoint)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s: %w", endpoint, err)
	}
	return &Listener{l}, nil
}

// listenUnix replaces a socket that a killed server left behind, but no live one.
func listenUnix(path string) (net.Listener, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSocket != 0 {
		if conn, err := net.DialTimeout("unix", path, time.Second); err == nil {
			_ = conn.Close()
			return nil, errors.New("another server is listening there")
		}
		_ = os.Remove(path)
	}
	l, err := net.Listen("unix", path)
	if err != nil || strings.HasPrefix(path, "@") {
		return l, err
	}
	if err := os.Chmod(path, 0o600); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// Accept waits for a client, whose connection is for [Open].
func (l *Listener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return &accepted{Conn: conn}, nil
}

// Endpoint returns the address that clients connect to.
func (l *Listener) Endpoint() string {
	if l.Addr().Network() == "unix" {
		return "ipc://" + l.Addr().String()
	}
	return "tcp://" + l.Addr().String()
}

// Exposed reports whether other machines can connect.
func (l *Listener) Exposed() bool {
	tcp, ok := l.Addr().(*net.TCPAddr)
	return ok && !tcp.IP.IsLoopback()
}
