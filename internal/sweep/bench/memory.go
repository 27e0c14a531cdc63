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

	"decider/internal/engine/session"
)

// ErrUnavailable is wrapped by the error of a row that this machine cannot measure.
var ErrUnavailable = errors.New("cannot be measured here")

// memoryNoise is what counts as no growth.
const memoryNoise = 1.1

// memory compares what is held as the last request ends: this process's live heap,
// and the peak resident size of the simulator.
func (b *Bench) memory(over, under work) func(context.Context) (float64, string, error) {
	return func(ctx context.Context) (float64, string, error) {
		var held [2]float64
		for i, w := range []work{over, under} {
			left, err := b.once(ctx, w.with(func(w *work) { w.engine = "go" }), session.Taps{})
			if err != nil {
				return 0, "", err
			}
			var probe error
			_, err = b.once(ctx, w, session.Taps{OnRequestEnd: func(uint32, time.Duration) {
				if left.Requests--; left.Requests == 0 {
					held[i], probe = heldNow(w.engine != "go")
				}
			}})
			if err = errors.Join(err, probe); err != nil {
				return 0, "", err
			}
		}
		return held[0] / held[1], fmt.Sprintf("%.1f MB, %.1f MB", held[0]/1e6, held[1]/1e6), nil
	}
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
func (b *Bench) large(ctx context.Context) (float64, string, error) {
	t, err := b.once(ctx, work{engine: "go", strategy: "lce", seconds: 1000 * b.Scale, set: []string{
		"topology.file=" + b.Large, "topology.producers={count: 10}", "topology.consumers={among: edge}",
		"catalog.objects=1000000", "workload.rate=10000", "cache.size=1000 objects",
	}}, session.Taps{})
	if err != nil {
		return 0, "", err
	}
	peak, err := peakResident("self")
	return peak / 1e9, fmt.Sprintf("%d requests in %.3g s", t.Requests, t.wall.Seconds()), err
}
