package bridge_test

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"decider/bridge"
	"decider/internal/engine"
	"decider/internal/testkit/enginetest"
)

const (
	// asServer has the test binary serve one client at the endpoint that it holds.
	asServer = "DECIDER_TEST_SERVE"

	pauseDeadline = 2 * time.Second
)

func TestMain(m *testing.M) {
	endpoint := os.Getenv(asServer)
	if endpoint == "" {
		os.Exit(m.Run())
	}
	if err := serveOne(endpoint); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// halting says when the run has begun, and goes on once its input is closed.
type halting struct{ engine.Core }

func (h halting) Scenario() engine.Scenario { return &haltingScenario{Scenario: h.Core.Scenario()} }

type haltingScenario struct {
	engine.Scenario
	halted bool
}

func (h *haltingScenario) Link(time.Duration, int32, bool) {
	if !h.halted {
		h.halted = true
		fmt.Println("running")
		_, _ = os.Stdin.Read([]byte{0})
	}
}

func serveOne(endpoint string) error {
	listener, err := bridge.Listen(endpoint)
	if err != nil {
		return err
	}
	fmt.Println(listener.Endpoint())
	raw, err := listener.Accept()
	if err != nil {
		return err
	}
	conn, err := bridge.Open(raw, pauseDeadline)
	if err != nil {
		return err
	}
	core, err := coreFor(conn.Hello, "lce")
	if err != nil {
		return err
	}
	_, err = conn.Serve(halting{core}, bridge.Options{})
	return err
}

func TestAPauseLongerThanTheDeadlineEndsNoRun(t *testing.T) {
	program := filepath.Join(enginetest.Build(t, "ns3").Dir, "bin", "round-trip")
	// Over TCP neither side can see that the other is stopped, so there only the counting helps.
	for _, paused := range []string{"client", "server", "client and server", "client and server over TCP"} {
		t.Run(paused, func(t *testing.T) {
			t.Parallel()
			endpoint := fmt.Sprintf("ipc://@decider-test-%d-%s", os.Getpid(), paused)
			if strings.HasSuffix(paused, "TCP") {
				endpoint = "tcp://127.0.0.1:0"
			}
			server, client := exec.CommandContext(t.Context(), os.Args[0]), exec.CommandContext(t.Context(), program, "bridge", "100")
			var serverErrors, clientErrors bytes.Buffer
			server.Env, server.Stderr, client.Stderr = append(server.Environ(), asServer+"="+endpoint), &serverErrors, &clientErrors
			goOn, _ := server.StdinPipe()
			out, _ := server.StdoutPipe()
			lines := bufio.NewScanner(out)
			if err := server.Start(); err != nil || !lines.Scan() {
				t.Fatal("the server did not start:", err)
			}
			client.Env = append(client.Environ(), "DECIDER_ENDPOINT="+lines.Text(), fmt.Sprint("DECIDER_DEADLINE=", pauseDeadline))
			if err := client.Start(); err != nil || !lines.Scan() {
				t.Fatal("the run did not begin:", err)
			}

			if strings.Contains(paused, "client") {
				_ = client.Process.Signal(syscall.SIGSTOP)
				_ = goOn.Close()
				time.Sleep(pauseDeadline / 10)
			}
			if strings.Contains(paused, "server") {
				_ = server.Process.Signal(syscall.SIGSTOP)
			}
			time.Sleep(pauseDeadline * 3 / 2)
			_ = server.Process.Signal(syscall.SIGCONT)
			time.Sleep(pauseDeadline / 10)
			_, _ = client.Process.Signal(syscall.SIGCONT), goOn.Close()

			if clientErr, serverErr := client.Wait(), server.Wait(); clientErr != nil || serverErr != nil {
				t.Errorf("client: %v %s\nserver: %v %s", clientErr, &clientErrors, serverErr, &serverErrors)
			}
		})
	}
}
