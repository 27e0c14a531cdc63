package session

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// awaitTurn returns at once unless the file is our terminal. Then it waits for a line that is
// typed while we are in the foreground, since a read from the background would suspend us.
func awaitTurn(file *os.File) {
	const tick = 100 * time.Millisecond
	descriptor := int(file.Fd())
	for {
		typed := []unix.PollFd{{Fd: int32(descriptor), Events: unix.POLLIN}}
		ready, _ := unix.Poll(typed, int(tick.Milliseconds()))
		foreground, err := unix.IoctlGetInt(descriptor, unix.TIOCGPGRP)
		if err != nil || (ready > 0 && foreground == unix.Getpgrp()) {
			return
		}
		if ready > 0 {
			time.Sleep(tick)
		}
	}
}
