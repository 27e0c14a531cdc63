package bench

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"time"

	"decider/internal/input/generate"
	"decider/internal/session"
)

// motionRow sets 200 vehicles, whose links change about 95 times a second, against a still
// graph with as many links at a time and shorter routes. Four nodes produce, and the rest consume.
func (b *Bench) motionRow() Measure {
	const nodes = 200
	w := b.lce("go", 1000, "topology.consumers={among: any}")
	still := w.with(func(w *work) {
		w.set = append([]string{fmt.Sprint("topology.nodes=", nodes), "topology.degree=13", "topology.producers=[r0, r1, r2, r3]"}, w.set...)
	})
	trace := generate.Waypoints{Nodes: nodes, Side: 2000, Seconds: w.seconds, Speeds: []generate.Range{{Min: 5, Max: 20}}}
	moving := side{take: func(ctx context.Context) (sample, error) {
		path, err := b.newFile(trace.Trace(1))
		if err != nil {
			return sample{}, err
		}
		return b.fromFiles(ctx, w.with(func(w *work) {
			w.set = append([]string{"topology={motion: " + strconv.Quote(path) + ", range: 250, producers: ['0', '1', '2', '3']}"}, w.set...)
		}))
	}}
	return alike(Row{Name: "motion", Measure: "time of 200 moving nodes over a still network's, with reading the trace", Max: 20},
		moving, side{take: func(ctx context.Context) (sample, error) { return b.fromFiles(ctx, still) }})
}

// newFile has a path of its own each time, so that no round finds it read already.
func (b *Bench) newFile(text []byte) (string, error) {
	dir, err := b.folder()
	if err == nil {
		dir, err = os.MkdirTemp(dir, "input-")
	}
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "trace")
	return path, os.WriteFile(path, text, 0o600)
}

// fromFiles times a run with the building of its world.
func (b *Bench) fromFiles(ctx context.Context, w work) (sample, error) {
	runtime.GC()
	began := time.Now()
	t, err := b.once(ctx, w, session.Taps{})
	return sample{time.Since(began).Seconds(), fmt.Sprintf("s at %.1f hops", t.Hops), fmt.Sprint(t.Requests, " requests")}, err
}
