package session

import (
	"os"
	"syscall"
	"testing"
)

// ssh and some shells give a socket in place of a pipe.
func TestASocketIsAnInput(t *testing.T) {
	ends, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err != nil {
		t.Fatal(err)
	}
	source := os.NewFile(uintptr(ends[1]), "source")
	_, _ = source.WriteString("a line")
	_ = source.Close()
	whole, err := NewInput(os.NewFile(uintptr(ends[0]), "input")).Whole(t.Context())
	if err != nil || string(whole) != "a line" {
		t.Errorf("the input is %q: %v", whole, err)
	}
}
