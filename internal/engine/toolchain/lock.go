package toolchain

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/gofrs/flock"
)

// lock waits while another process compiles this build. It only saves work: each
// compiles in a folder of its own, so on a file system without locks all go ahead.
func (b Build) lock(ctx context.Context, progress io.Writer) (unlock func(), err error) {
	lock := flock.New(b.Dir + ".lock")
	if got, err := lock.TryLock(); !got && err == nil {
		fmt.Fprintf(progress, "Waiting for another decider to compile the %s engine.\n", b.Engine)
		if got, _ := lock.TryLockContext(ctx, 200*time.Millisecond); !got && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	return func() { _ = lock.Close() }, nil
}
