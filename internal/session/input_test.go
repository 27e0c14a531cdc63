package session

import (
	"bytes"
	"errors"
	"io"
	"os"
	"testing"
)

func openPipe(t *testing.T) (*Input, *os.File) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = writer.Close() })
	return NewInput(reader), writer
}

// The source stays open, and the first program takes only a little of it.
func TestEachProgramGetsTheWholeInput(t *testing.T) {
	input, source := openPipe(t)
	text := bytes.Repeat([]byte("0123456789"), 50_000)
	go func() { _, _ = source.Write(text) }()
	for _, size := range []int{5, len(text), 100_000} {
		pipe, stop, err := input.feed(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		got := make([]byte, size)
		if _, err := io.ReadFull(pipe, got); err != nil || !bytes.Equal(got, text[:size]) {
			t.Errorf("reading %d bytes: %v", size, err)
		}
		stop()
	}
	_ = source.Close()
	if whole, err := input.Whole(t.Context()); err != nil || !bytes.Equal(whole, text) {
		t.Errorf("the whole has %d bytes: %v", len(whole), err)
	}
}

func TestASilentInputIsNotWaitedForForEver(t *testing.T) {
	input, _ := openPipe(t)
	if _, err := input.Whole(t.Context()); !errors.Is(err, ErrSilent) {
		t.Error(err)
	}
}
