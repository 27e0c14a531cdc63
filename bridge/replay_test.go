package bridge_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
	"github.com/vmihailenco/msgpack/v5"

	"decider/bridge"
	"decider/decisions"
	"decider/internal/engine"
	"decider/internal/model"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

const conversations = "testdata/v1/conversations"

func startCore(setup model.Setup, name string) (engine.Core, error) {
	spec, err := decisions.Lookup(name)
	if err != nil {
		return nil, err
	}
	core := decisions.NewCore(setup, spec.New())
	return core, core.Start()
}

func coreFor(hello bridge.Hello, strategy string) (engine.Core, error) {
	setup, err := hello.Setup(1, bridge.Declared{})
	if err != nil {
		return nil, err
	}
	return startCore(setup, strategy)
}

// recording returns a conversation's messages: the client's and the server's in turn.
func recording(t *testing.T, path string) (messages []msgpack.RawMessage) {
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	plain, err := gzip.NewReader(bytes.NewReader(packed))
	for d := msgpack.NewDecoder(plain); err == nil; {
		var m msgpack.RawMessage
		if m, err = d.DecodeRaw(); err == nil {
			messages = append(messages, m)
		}
	}
	if !errors.Is(err, io.EOF) || len(messages) < 6 || len(messages)%2 != 0 {
		t.Fatalf("%d messages, and then %v", len(messages), err)
	}
	return messages
}

// dealer returns a client's end of a connection whose other end serve has.
func dealer(t *testing.T, serve func(*bridge.Conn) error) *zmq4.Conn {
	listener, err := bridge.Listen("tcp://127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	near, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	far, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	done := make(chan struct{})
	t.Cleanup(func() { _ = near.Close(); <-done })
	go func() {
		defer close(done)
		defer func() { _ = far.Close() }()
		if conn, err := bridge.Open(far, session.DefaultDeadline); err == nil {
			if err := serve(conn); err != nil {
				conn.Refuse(err)
			}
		}
	}()
	_ = near.SetDeadline(time.Now().Add(time.Minute))
	socket, err := zmq4.Open(near, null.Security(), zmq4.Dealer, nil, false, nil)
	if err != nil {
		t.Fatal(err)
	}
	return socket
}

func exchange(t *testing.T, socket *zmq4.Conn, message []byte) []byte {
	t.Helper()
	if err := socket.SendMsg(zmq4.NewMsg(message)); err != nil {
		t.Fatal(err)
	}
	reply, err := socket.RecvMsg()
	if err != nil {
		t.Fatal(err)
	}
	return reply.Bytes()
}

func unpacked(message []byte) (value any) {
	_ = msgpack.Unmarshal(message, &value)
	return value
}

// The recordings are of release 0.1's own client and server, and never change.
func TestAnswersAsRelease01Did(t *testing.T) {
	paths, _ := filepath.Glob(conversations + "/*.gz")
	if len(paths) == 0 {
		t.Fatal("there are no recordings")
	}
	for _, path := range paths {
		name, _, _ := strings.Cut(filepath.Base(path), ".")
		t.Run(name, func(t *testing.T) {
			source, strategy, _ := strings.Cut(name, "-")
			start := func(hello bridge.Hello) (engine.Core, error) { return coreFor(hello, strategy) }
			if source == "world" {
				text, err := os.ReadFile(conversations + "/world.yaml")
				if err != nil {
					t.Fatal(err)
				}
				setup := model.Setup{World: enginetest.Parse(t, string(text), strategy).Scenario, Eviction: model.PolicyLRU}
				start = func(bridge.Hello) (engine.Core, error) { return startCore(setup, strategy) }
			}
			socket := dealer(t, func(conn *bridge.Conn) error {
				core, err := start(conn.Hello)
				if err == nil {
					_, err = conn.Serve(core, bridge.Options{})
				}
				return err
			})
			messages := recording(t, path)
			for i := 0; i < len(messages); i += 2 {
				if got := exchange(t, socket, messages[i]); !bytes.Equal(got, messages[i+1]) {
					t.Fatalf("message %d, %v:\n got %v\nwant %v", i/2, unpacked(messages[i]), unpacked(got), unpacked(messages[i+1]))
				}
			}
		})
	}
}
