//go:build !linux

package child

import (
	"os"
	"os/exec"
)

// confine can do nothing here. A scenario still exits when its server has gone.
func confine(*exec.Cmd) {}

func kill(p *os.Process) { _ = p.Kill() }
