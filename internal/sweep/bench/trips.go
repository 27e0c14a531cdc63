package bench

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"decider/bridge"
	"decider/decisions"
	"decider/internal/engine/toolchain"
	"decider/internal/session"
)

// The sides in this file run ns3-scenarios/bench/round_trip.cpp.

const tripsPerRound = 50_000

func (b *Bench) build(ctx context.Context, name string) (toolchain.Build, error) {
	return toolchain.Ready(ctx, name, b.NdnSIM, b.Progress)
}

// roundTrips runs the program that times them, which is the same for both simulators.
func (b *Bench) roundTrips(ctx context.Context, way string, env ...string) (sample, error) {
	build, err := b.build(ctx, toolchain.NdnSIM)
	if errors.Is(err, toolchain.ErrMissing) {
		build, err = b.build(ctx, toolchain.NS3)
	}
	if err != nil {
		return sample{}, err
	}
	cmd := exec.CommandContext(ctx, filepath.Join(build.Dir, "bin", "round-trip"), way, strconv.Itoa(max(int(tripsPerRound*b.Scale), 1)))
	cmd.Env = append(cmd.Environ(), env...)
	text, err := cmd.CombinedOutput()
	if err != nil {
		return sample{}, fmt.Errorf("%w: %s", err, text)
	}
	nanoseconds, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
	return sample{amount: nanoseconds / 1000, unit: "µs"}, err
}

func (b *Bench) bareTrips(way string) side {
	return side{take: func(ctx context.Context) (sample, error) { return b.roundTrips(ctx, way) }}
}

func (b *Bench) trips(polling bridge.Polling) side {
	return side{take: func(ctx context.Context) (sample, error) {
		if polling == bridge.PollAlways && runtime.GOMAXPROCS(0) < 2 {
			return sample{}, errOneCore
		}
		dir, err := b.folder()
		if err != nil {
			return sample{}, err
		}
		listener, err := bridge.Listen("ipc://" + filepath.Join(dir, "s"))
		if err != nil {
			return sample{}, fmt.Errorf("%w: %w", ErrUnavailable, err)
		}
		served := make(chan error, 1)
		go func() { served <- answerTrips(listener, polling) }()
		s, err := b.roundTrips(ctx, "bridge", "DECIDER_ENDPOINT="+listener.Endpoint())
		_ = listener.Close()
		if err != nil {
			return s, err
		}
		return s, <-served
	}}
}

// answerTrips serves one client under lce.
func answerTrips(listener *bridge.Listener, polling bridge.Polling) error {
	raw, err := listener.Accept()
	if err != nil {
		return err
	}
	defer func() { _ = raw.Close() }()
	conn, err := bridge.Open(raw, session.DefaultDeadline)
	if err != nil {
		return err
	}
	setup, err := conn.Hello.Setup(1, bridge.Declared{})
	if err != nil {
		return err
	}
	lce, err := decisions.Lookup("lce")
	if err != nil {
		return err
	}
	core := decisions.NewCore(setup, lce.New())
	if err := core.Start(); err != nil {
		return err
	}
	_, err = conn.Serve(core, bridge.Options{Polling: polling})
	return err
}
