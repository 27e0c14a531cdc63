package session

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"
	"sync"
	"time"

	"decider/internal/fault"
)

// Input gives each of several programs the whole of one standard input. It reads only while
// a program runs, and little more than that program takes, so the source need never end.
type Input struct {
	source *os.File
	start  sync.Once
	wanted chan struct{}

	mu    sync.Mutex
	text  []byte
	ended bool
	grown chan struct{} // closed when either of those changes
}

// NewInput returns an Input that has read nothing yet.
func NewInput(source *os.File) *Input {
	return &Input{source: source, wanted: make(chan struct{}), grown: make(chan struct{})}
}

func (in *Input) read() {
	chunk := make([]byte, 32<<10)
	for range in.wanted {
		awaitTurn(in.source)
		n, err := in.source.Read(chunk)
		in.mu.Lock()
		in.text = append(in.text, chunk[:n]...)
		in.ended = err != nil
		close(in.grown)
		in.grown = make(chan struct{})
		in.mu.Unlock()
		if err != nil {
			return
		}
	}
}

// after waits for the text beyond an offset. It is empty at the end.
func (in *Input) after(ctx context.Context, offset int) []byte {
	if in.source != nil {
		in.start.Do(func() { go in.read() })
	}
	for ctx.Err() == nil {
		in.mu.Lock()
		text, ended, grown := in.text[offset:], in.ended, in.grown
		in.mu.Unlock()
		if len(text) > 0 || ended {
			return text
		}
		select {
		case in.wanted <- struct{}{}:
		case <-grown:
		case <-ctx.Done():
		}
	}
	return nil
}

// feed returns a pipe for one program. stop closes it.
func (in *Input) feed(ctx context.Context) (pipe *os.File, stop func(), err error) {
	pipe, writer, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	go func() {
		defer func() { _ = writer.Close() }()
		for written := 0; ; {
			n, err := writer.Write(in.after(ctx, written))
			written += n
			if err != nil || n == 0 {
				return
			}
		}
	}()
	return pipe, func() {
		cancel()
		_ = writer.Close()
		_ = pipe.Close()
	}, nil
}

const (
	// maxWhole bounds an input that is kept with each of a cluster's tasks.
	maxWhole = 16 << 20
	// silence is how long a pipe may stay open with nothing in it, and still be waited for.
	silence = 2 * time.Second
)

// ErrSilent says that the input is a pipe or a socket which has neither text nor an end.
var ErrSilent = errors.New("standard input is open, but nothing has come on it; the runs get none")

// Whole returns all of the input, for runs that are stored and so must know it beforehand.
// A terminal has none.
func (in *Input) Whole(ctx context.Context) ([]byte, error) {
	info, err := in.source.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice != 0 {
		return nil, nil //nolint:nilerr // a closed input is an empty one
	}
	first, cancel := context.WithTimeout(ctx, silence)
	defer cancel()
	whole := slices.Clone(in.after(first, 0))
	if len(whole) == 0 && first.Err() != nil {
		return nil, cmp.Or(context.Cause(ctx), ErrSilent)
	}
	for more := whole; len(more) > 0; {
		if len(whole) > maxWhole {
			return nil, fault.Inputf("standard input has more than %d MB; give the scenario a file", maxWhole>>20)
		}
		more = in.after(ctx, len(whole))
		whole = append(whole, more...)
	}
	return whole, context.Cause(ctx)
}
