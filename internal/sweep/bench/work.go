package bench

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"time"

	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/session"
	"decider/internal/sweep"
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

// prepare returns a function that times a run, from the simulator's start to its exit.
func (b *Bench) prepare(ctx context.Context, w work) (func(session.Taps) (timing, error), error) {
	runs, err := w.runs(1)
	if err != nil {
		return nil, err
	}
	built, _, err := world.Build(runs[0])
	if err != nil {
		return nil, err
	}
	w.options.NdnSIM, w.options.Progress, w.options.Deadline = b.NdnSIM, b.Progress, session.DefaultDeadline
	engine, err := session.Prepare(ctx, w.engine, w.options)
	runtime.GC()
	return func(taps session.Taps) (timing, error) {
		began := time.Now()
		result, err := engine.Run(ctx, built, runs[0], taps)
		if err != nil {
			return timing{}, err
		}
		t := timing{Summary: result.Summary, wall: time.Since(began)}
		for _, l := range result.Links {
			t.bytes += l.Bytes
		}
		return t, nil
	}, err
}

func (b *Bench) once(ctx context.Context, w work, taps session.Taps) (timing, error) {
	run, err := b.prepare(ctx, w)
	if err != nil {
		return timing{}, err
	}
	return run(taps)
}

func secondsWithTrips(s metrics.Summary) string {
	if s.RoundTrips == 0 || s.Requests == 0 {
		return "s"
	}
	return fmt.Sprintf("s with %.2f round trips a request", float64(s.RoundTrips)/float64(s.Requests))
}

func (b *Bench) time(w work) side {
	return side{take: func(ctx context.Context) (sample, error) {
		t, err := b.once(ctx, w, session.Taps{})
		return sample{t.wall.Seconds(), secondsWithTrips(t.Summary), fmt.Sprint(t.bytes, " bytes on the links")}, err
	}}
}

func (b *Bench) perPacket(w work) side {
	return side{take: func(ctx context.Context) (sample, error) {
		t, err := b.once(ctx, w, session.Taps{})
		return sample{amount: float64(t.wall) / float64(max(t.InterestPackets+t.DataPackets+t.NackPackets+t.Notices, 1)), unit: "ns"}, err
	}}
}

// together times several runs at once.
func (b *Bench) together(w work, count int) side {
	return side{take: func(ctx context.Context) (_ sample, err error) {
		runs, errs := make([]func(session.Taps) (timing, error), count), make([]error, count)
		for i := range runs {
			if runs[i], err = b.prepare(ctx, w); err != nil {
				return sample{}, err
			}
		}
		var all sync.WaitGroup
		began := time.Now()
		for i, run := range runs {
			all.Go(func() { _, errs[i] = run(session.Taps{}) })
		}
		all.Wait()
		return sample{amount: time.Since(began).Seconds(), unit: "s"}, cmp.Or(errs...)
	}}
}

var errOneCore = fmt.Errorf("%w: this machine has one core", ErrUnavailable)

func sweepTime(w work, jobs int) side {
	const seeds = 16
	return side{take: func(ctx context.Context) (sample, error) {
		if runtime.GOMAXPROCS(0) < 2 {
			return sample{}, errOneCore
		}
		runs, err := w.runs(seeds)
		began := time.Now()
		if err == nil {
			_, err = sweep.Run(ctx, runs, sweep.Options{Jobs: jobs, Stderr: io.Discard, Session: session.Options{Deadline: session.DefaultDeadline}})
		}
		return sample{amount: time.Since(began).Seconds(), unit: "s"}, err
	}}
}
