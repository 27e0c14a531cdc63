//go:build unix

package acceptance

import (
	"syscall"
	"testing"

	"decider/internal/testkit/enginetest"
)

func TestAFaultySimulatorFailsAlone(t *testing.T) {
	for _, engine := range enginetest.Simulators {
		for want, signal := range map[string]syscall.Signal{"signal: killed": syscall.SIGKILL, "silent for 2s": syscall.SIGSTOP} {
			t.Run(engine+" "+signal.String(), func(t *testing.T) {
				runFaulty(t, engine, func() {
					for _, pid := range children(t) {
						_ = syscall.Kill(pid, signal)
					}
				}, want)
			})
		}
	}
}
