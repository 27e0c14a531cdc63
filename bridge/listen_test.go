package bridge

import (
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestListenReplacesOnlyADeadSocket(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s")
	first, err := Listen("ipc://" + path)
	if err != nil {
		t.Fatal(err)
	}
	if info, _ := os.Stat(path); info.Mode().Perm() != 0o600 || first.Exposed() {
		t.Errorf("the socket has mode %v", info.Mode())
	}
	if _, err := Listen("ipc://" + path); err == nil || !strings.Contains(err.Error(), "another server") {
		t.Errorf("a second server: %v", err)
	}
	first.Listener.(*net.UnixListener).SetUnlinkOnClose(false)
	_ = first.Close()
	second, err := Listen("ipc://" + path)
	if err != nil {
		t.Fatalf("after a killed server: %v", err)
	}
	_ = second.Close()

	_ = os.WriteFile(path, []byte("mine"), 0o644)
	_, err = Listen("ipc://" + path)
	if kept, _ := os.ReadFile(path); err == nil || string(kept) != "mine" {
		t.Errorf("on an ordinary file: %v, and it now holds %q", err, kept)
	}
}

type fixedAddress struct {
	net.Listener
	ip string
}

func (f fixedAddress) Addr() net.Addr { return &net.TCPAddr{IP: net.ParseIP(f.ip)} }

func TestOnlyLoopbackIsNotExposed(t *testing.T) {
	for ip, want := range map[string]bool{"127.0.0.1": false, "::1": false, "0.0.0.0": true, "::": true, "192.0.2.1": true} {
		if got := (&Listener{fixedAddress{ip: ip}}).Exposed(); got != want {
			t.Errorf("%s: exposed is %v", ip, got)
		}
	}
}

func TestDefaultEndpointMustBePrivate(t *testing.T) {
	t.Setenv("XDG_RUNTIME_DIR", t.TempDir())
	endpoint, err := DefaultEndpoint()
	if err != nil {
		t.Fatal(err)
	}
	_ = os.Chmod(filepath.Dir(strings.TrimPrefix(endpoint, "ipc://")), 0o777)
	if _, err := DefaultEndpoint(); err == nil {
		t.Error("a folder that anyone can write to was accepted")
	}
}
