package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"decider/internal/session"
)

// memoryNoise is what counts as no growth.
const memoryNoise = 1.1

// memory is what is held as the last request ends: this process's live heap, and
// the peak resident size of the simulator.
func (b *Bench) memory(w work) side {
	return side{once: true, take: func(ctx context.Context) (sample, error) {
		left, err := b.once(ctx, w.with(func(w *work) { w.engine = "go" }), session.Taps{})
		if err != nil {
			return sample{}, err
		}
		var held float64
		var probe error
		_, err = b.once(ctx, w, session.Taps{OnRequestEnd: func(uint32, time.Duration) {
			left.Requests--
			if left.Requests == 0 {
				held, probe = heldNow(w.engine != "go")
			}
		}})
		return sample{amount: held / 1e6, unit: "MB"}, errors.Join(err, probe)
	}}
}

func heldNow(withChild bool) (float64, error) {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if !withChild {
		return float64(stats.HeapAlloc), nil
	}
	lists, _ := filepath.Glob("/proc/self/task/*/children")
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		if children := strings.Fields(string(text)); len(children) > 0 {
			peak, err := peakResident(children[0])
			return float64(stats.HeapAlloc) + peak, err
		}
	}
	return 0, fmt.Errorf("%w: /proc does not list child processes", ErrUnavailable)
}

func peakResident(pid string) (float64, error) {
	status, _ := os.ReadFile(filepath.Join("/proc", pid, "status"))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kib float64
	if _, err := fmt.Sscan(rest, &kib); err != nil {
		return 0, fmt.Errorf("%w: /proc does not give a process's peak size", ErrUnavailable)
	}
	return kib * 1024, nil
}

// large comes first, because a process's peak size never falls.
func (b *Bench) large() side {
	w := b.lce("go", 1000, "topology.file="+b.Large, "topology.producers={count: 10}", "topology.consumers={among: edge}",
		"catalog.objects=1000000", "workload.rate=10000", "cache.size=1000 objects")
	return side{once: true, take: func(ctx context.Context) (sample, error) {
		t, err := b.once(ctx, w, session.Taps{})
		if err != nil {
			return sample{}, err
		}
		peak, err := peakResident("self")
		return sample{amount: peak / 1e9, unit: fmt.Sprintf("GB, %d requests in %.3g s", t.Requests, t.wall.Seconds())}, err
	}}
}
