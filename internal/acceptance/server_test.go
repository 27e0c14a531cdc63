package acceptance

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/vmihailenco/msgpack/v5"
	"golang.org/x/sync/errgroup"

	"decider/bridge"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/session"
)

// server is a `decider serve` without its output.
type server struct {
	endpoint string
	ended    chan error // for each run or refused client
}

func listen(t *testing.T) *bridge.Listener {
	// t.TempDir can be too long for a socket.
	dir, err := os.MkdirTemp("", "d") //nolint:usetesting
	if err != nil {
		t.Fatal(err)
	}
	listener, err := bridge.Listen("ipc://" + filepath.Join(dir, "s"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = listener.Close(), os.RemoveAll(dir) })
	return listener
}

func startServer(t *testing.T, deadline time.Duration) server {
	listener := listen(t)
	runs, _ := experiment.Served{Strategies: []string{"lce"}}.Runs()
	s := server{listener.Endpoint(), make(chan error, 1000)}
	ctx, stop := context.WithCancel(t.Context())
	var serving sync.WaitGroup
	serving.Go(func() {
		session.Serve(ctx, listener, session.Options{Deadline: deadline}, func(c session.Client) (*metrics.Result, error) {
			result, err := c.Decide(ctx, runs[0], session.Taps{})
			s.ended <- err
			return result, err
		}, func(err error) { s.ended <- err })
	})
	t.Cleanup(func() { stop(); serving.Wait() })
	return s
}

func pack(values ...any) []byte {
	data, _ := msgpack.Marshal(values)
	return data
}

func hello(linkEnd int) []byte {
	return pack("hello", 1, map[string]any{"network": map[string]any{
		"nodes":   []any{map[string]any{"name": "a", "store": 5}, map[string]any{"name": "b"}},
		"links":   []any{map[string]any{"a": 0, "b": linkEnd, "rate": 1000000, "delay": 1000, "queue": 10}},
		"payload": 1024, "lifetime": 2000000000,
	}})
}

// talk sends each message and reads its reply, as docs/protocol.md describes. The
// raw bytes follow. The caller closes the connection.
func talk(endpoint string, messages [][]byte, raw []byte) (conn net.Conn, lastReply []byte, err error) {
	if conn, err = net.Dial("unix", strings.TrimPrefix(endpoint, "ipc://")); err != nil {
		return nil, nil, err
	}
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	if messages != nil {
		dealer, err := zmq4.Open(conn, null.Security(), zmq4.Dealer, nil, false, nil)
		for i := 0; err == nil && i < len(messages); i++ {
			var reply zmq4.Msg
			if err = dealer.SendMsg(zmq4.NewMsg(messages[i])); err == nil {
				reply, err = dealer.RecvMsg()
				lastReply = reply.Bytes()
			}
		}
		if err != nil {
			return conn, nil, err
		}
	}
	if raw != nil {
		_, err = conn.Write(raw)
	}
	return conn, lastReply, err
}

// goodClient asks for one object, gets it and stores it.
func goodClient(endpoint string) error {
	conn, reply, err := talk(endpoint, [][]byte{hello(1), pack("events", []string{"/x"}, []int{
		0, 0, 0, -1, 0, 0, 0,
		2, 0, 0, -1, 0, 1 << 3, 0,
		2, 10, 1, 1, 0, 2 << 3, 0,
		3, 10, 1, -1, 0, 3 << 3, 1,
		3, 20, 0, 0, 0, 4 << 3, 1,
		5, 20, 0, -1, 0, 5 << 3, 0,
		9, 20, 0, -1, 0, 0, 0,
	}), pack("finish", 20, []int{1, 1, 0, 1104, 0}, 0)}, nil)
	if err == nil && !bytes.Equal(reply, pack("done")) {
		err = fmt.Errorf("the last reply is %q", reply)
	}
	if conn != nil {
		_ = conn.Close()
	}
	return err
}

func TestBadClientsAreRefusedAndOthersGoOn(t *testing.T) {
	s := startServer(t, time.Second)
	events := func(numbers ...int) [][]byte { return [][]byte{hello(1), pack("events", []string{"/x"}, numbers)} }
	greeting := append([]byte("\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL"), make([]byte, 48)...)
	for want, client := range map[string]struct {
		messages [][]byte
		raw      []byte
	}{
		"has been silent":             {},
		"silent for 1s":               {[][]byte{hello(1)}, []byte("\x00\x50cut short")},
		"does not speak ZeroMQ":       {nil, []byte("GET / HTTP/1.1\r\n\r\n")},
		"handshake is malformed":      {nil, append(greeting, "\x04\x08\x05READY\x01x"...)},
		"claims 1099511627776 bytes":  {[][]byte{}, []byte("\x02\x00\x00\x01\x00\x00\x00\x00\x00")},
		"single frame":                {[][]byte{}, []byte("\x01\x00")},
		"malformed":                   {[][]byte{hello(1)[:40]}, nil},
		"nested too deeply":           {[][]byte{bytes.Repeat([]byte{0x91}, 1<<20)}, nil},
		"cut short":                   {[][]byte{hello(1), []byte("\x93\xa6events\x90\xdd\x7f\xff\xff\xfc")}, nil},
		"version 2 and this server":   {[][]byte{pack("hello", 2, nil)}, nil},
		"must be a hello":             {[][]byte{pack("more")}, nil},
		"described no network":        {[][]byte{pack("hello", 1, map[string]any{"client": "../../x; rm"})}, nil},
		"the limit is 100000":         {[][]byte{pack("hello", 1, map[string]any{"network": map[string]any{"nodes": make([]any, 200_000)}})}, nil},
		"joins an unknown node":       {[][]byte{hello(7)}, nil},
		"unknown node 99":             {events(0, 0, 99, -1, 0, 0, 0), nil},
		"unknown object 1":            {events(0, 0, 0, -1, 1, 0, 0), nil},
		"not node 0's":                {events(2, 0, 0, 1, 0, 0, 0), nil},
		"earlier than the one before": {events(0, 5, 0, -1, 0, 0, 0, 0, 4, 0, -1, 0, 0, 0), nil},
		"core's does not hold":        {events(2, 0, 0, -1, 0, 0, 2), nil},
		"timer 3, which is not":       {events(7, 0, 0, -1, 0, 3, 0), nil},
	} {
		conn, _, err := talk(s.endpoint, client.messages, client.raw)
		if err := errors.Join(err, goodClient(s.endpoint)); err != nil {
			t.Fatalf("%s: %v", want, err)
		}
		if got := errors.Join(<-s.ended, <-s.ended); got == nil || !strings.Contains(got.Error(), want) {
			t.Errorf("the server said %v, want %q", got, want)
		}
		if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("%s: the server kept the connection", want)
		}
		_ = conn.Close()
	}
}

type footprint struct {
	goroutines, descriptors int
	heap                    uint64
}

func measure() footprint {
	// Goroutines and connections end just after their run is reported.
	time.Sleep(300 * time.Millisecond)
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	descriptors, _ := os.ReadDir("/dev/fd")
	return footprint{runtime.NumGoroutine(), len(descriptors), stats.HeapAlloc}
}

// soak runs 200 clients in a row and then 8 at once against one server.
func soak(t *testing.T, client func(endpoint string) error) {
	s := startServer(t, session.DefaultDeadline)
	run := func(count, atOnce int) {
		var group errgroup.Group
		group.SetLimit(atOnce)
		for range count {
			group.Go(func() error {
				if err := client(s.endpoint); err != nil {
					return err
				}
				return <-s.ended
			})
		}
		if err := group.Wait(); err != nil {
			t.Fatal(err)
		}
	}
	run(8, 8)
	before := measure()
	run(200, 1)
	run(24, 8)
	// One run holds over 64 kB, so a leak would show as 14 MB.
	if after := measure(); after.goroutines > before.goroutines || after.descriptors > before.descriptors || after.heap > before.heap+1<<19 {
		t.Errorf("the server grew from %+v to %+v", before, after)
	}
}

func TestManyRunsLeaveNothingBehind(t *testing.T) { soak(t, goodClient) }

func TestPlainServeGivesEachScenarioAFolder(t *testing.T) {
	listener, out := listen(t), t.TempDir()
	endpoint := listener.Endpoint()
	_ = listener.Close()
	done := make(chan output)
	go func() { done <- decider(t, "serve", "--listen", endpoint, "--runs", "2", "--record", "--out", out) }()
	for served, tries := 0, 0; served < 2; tries++ {
		if err := goodClient(endpoint); err == nil {
			served++
		} else if time.Sleep(20 * time.Millisecond); tries > 1000 {
			t.Fatal(err)
		}
	}
	(<-done).want(t, 0, "hit ratio", filepath.Join(out, "2", "report.html"))
	decider(t, "diff", filepath.Join(out, "1"), filepath.Join(out, "2")).want(t, 0, "the same 3 decisions")
}
