// Package bench measures Decider's speed as ratios: each pair runs side by side, in
// one process, on the same topology and requests.
package bench

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"decider/internal/engine/session"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/world"
)

const reference = `
topology: {generator: locality, nodes: 50, producers: {count: 1}, consumers: {count: 20}}
catalog: {objects: 2000}
workload: {zipf: 0.8, rate: 100}
cache: {size: 100 objects, eviction: lru}
`

// The two schemes that the reference work would leave idle get what they need added.
var (
	mixedTraffic = []string{
		"catalog.size=10kB", "workload.streams={rate: 800kbps, subscribers: 5}",
		"workload.mix=[{type: static, objects: 1000}, {type: video, objects: 100, share: 0.2}]",
	}
	mobileCDN = []string{
		"topology={generator: mobile-cdn, stations: 5, devices: 10}", "workload.ranking=user", "catalog.objects=1000",
		"cache.tiers={device: 10 objects, station: 20 objects, core: 100 objects}",
	}
)

// work is one side of a pair.
type work struct {
	engine, strategy string
	options          session.Options
	seconds          float64
	set              []string
}

func (w work) with(change func(*work)) work {
	change(&w)
	return w
}

func (w work) runs(seeds int) ([]experiment.Run, error) {
	text := reference
	if slices.Equal(w.set, mobileCDN) {
		text = "workload: {zipf: 0.8, rate: 100}"
	}
	e, err := experiment.Parse("the reference work", []byte(text), experiment.Overrides{
		Engine: w.engine, Strategies: []string{w.strategy}, Seeds: seeds, IgnoreEnv: true,
		Set: append([]string{fmt.Sprintf("workload.duration=%gs", w.seconds)}, w.set...),
	})
	if err != nil {
		return nil, err
	}
	return e.Runs(), nil
}

type timing struct {
	metrics.Summary
	wall  time.Duration
	bytes int64 // on all links
}

func (t timing) packets() float64 {
	return float64(t.InterestPackets + t.DataPackets + t.NackPackets + t.Notices)
}

func (t timing) roundTrips() float64 { return float64(t.RoundTrips) / float64(t.Requests) }

// once times a run, from the simulator's start to its exit.
func (b *Bench) once(ctx context.Context, w work, taps session.Taps) (timing, error) {
	runs, err := w.runs(1)
	if err != nil {
		return timing{}, err
	}
	sc, _, err := world.Build(runs[0])
	if err != nil {
		return timing{}, err
	}
	w.options.NdnSIM, w.options.Progress, w.options.Deadline = b.NdnSIM, b.Progress, session.DefaultDeadline
	engine, err := session.Prepare(ctx, w.engine, w.options)
	if err != nil {
		return timing{}, err
	}
	runtime.GC()
	began := time.Now()
	result, err := engine.Run(ctx, sc, runs[0], taps)
	if err != nil {
		return timing{}, err
	}
	t := timing{Summary: result.Summary, wall: time.Since(began)}
	for _, l := range result.Links {
		t.bytes += l.Bytes
	}
	return t, nil
}

// pair runs both sides in turn, and keeps the fastest run of each: other work on
// the machine only ever adds time.
func (b *Bench) pair(ctx context.Context, first, second work) (best [2]timing, err error) {
	for round := range b.Rounds {
		for i, w := range []work{first, second} {
			// Stock timers take so long that noise hardly shows.
			if round > 0 && w.options.StockTimers {
				continue
			}
			t, err := b.once(ctx, w, session.Taps{})
			if err != nil {
				return best, err
			}
			if round == 0 || t.wall < best[i].wall {
				best[i] = t
			}
		}
	}
	return best, nil
}
