package world

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/input/units"
	"decider/internal/model"
	"decider/internal/world/workload"
)

var (
	traceScans = memo[*workload.Scan]{size: 2}
	zipfLaws   = memo[*workload.Zipf]{size: 4}
)

func (b *builder) scanTrace() error {
	w := b.config.Workload
	if w.Trace == nil {
		b.seconds = w.Seconds()
		return nil
	}
	t := *w.Trace
	t.Size = experiment.Sizes{} // a sweep over sizes needs no new scan
	var err error
	clock := b.contacts.clock()
	b.scan, err = traceScans.getFile(t.File, []any{t, w.Rate, w.Duration, w.Requests, clock}, func() (*workload.Scan, error) {
		return workload.ScanTrace(w, clock)
	})
	if err != nil {
		return err
	}
	b.seconds = b.scan.Seconds
	b.passOn(t.File, b.scan.Notes)
	if !t.Confirmed {
		b.warnOfDoubts(t.File, b.scan.Account, "trace", "workload")
		if b.contacts != nil && b.scan.Shifted {
			b.warnf("%s: its times do not fit those of %s, so its first request is made at the run's start; if that is right, set workload.confirmed: true",
				t.File, b.contacts.path)
		}
	}
	return w.CheckMeasures(b.seconds)
}

// end returns when streams and churn stop.
func (b *builder) end() time.Duration {
	if d := b.config.Workload.Duration; d > 0 && b.seconds == d.Seconds() {
		return d
	}
	return time.Duration(b.seconds * 1e9)
}

func (b *builder) buildRequests() error {
	if w := &b.config.Workload; w.RateEach > 0 {
		if err := w.CountConsumers(len(b.Consumers)); err != nil {
			return err
		}
		b.seconds = w.Seconds()
	}
	w := b.config.Workload
	if b.scan != nil {
		replay := &workload.Replay{Scan: b.scan, Settings: w, Seed: b.Seed, NodeOf: b.clientNodes(), Consumers: b.Consumers}
		b.Catalog = b.scan.Catalog(w.Trace, b.Producers, b.Seed)
		b.Requests, b.Demand = replay.Requests, sync.OnceValues(replay.Demand)
		return nil
	}
	laws := make([]*workload.Zipf, len(w.Classes))
	for i, c := range w.Classes {
		if c.ShotNoise != nil || c.Missing {
			continue
		}
		var err error
		laws[i], err = zipfLaws.get(fmt.Sprint(c.Objects, c.Zipf, c.Q), func() (*workload.Zipf, error) {
			return workload.NewZipf(c.Objects, c.Zipf, c.Q), nil
		})
		if err != nil {
			return err
		}
	}
	if expected := w.Expected(b.seconds); w.Streams == nil && w.Requests == 0 && expected < 1 {
		b.warnf("workload.rate and workload.duration make %.2g requests on average, so a run may have none", expected)
	}
	synthetic := workload.NewSynthetic(w, laws, workload.Askers{All: b.Consumers, Groups: b.rankings, ByClass: b.classConsumers()}, b.Seed)
	b.Catalog = synthetic.Catalog(b.Producers)
	b.Requests = synthetic.Requests
	if synthetic.Changes() {
		b.PopularityAt = synthetic.PopularityAt
	} else {
		b.Popularity = synthetic.Popularity
	}
	if r := w.Reshuffle; r != nil && (r.Every >= b.end() || len(r.At) > 0 && r.At[0] >= b.end()) {
		b.warnf("workload.reshuffle does not come before the end of the workload, at %s", units.FormatDuration(b.end()))
	}
	b.Demand = func() (model.DemandFunc, error) { return synthetic.Demand, nil }
	return b.measureClasses(synthetic.Classes())
}

func (b *builder) drawFreshness() error {
	if f := b.config.Freshness; f != nil {
		b.Catalog.Freshness = workload.DrawFreshness(*f, len(b.Catalog.Origins), b.Seed)
	}
	return nil
}

// segment comes after all that numbers whole objects.
func (b *builder) segment() error {
	b.meanSize = b.Catalog.Size
	if s := b.config.Segments; s.Size > 0 {
		if err := b.Segment(s.Size, int32(s.Window)); err != nil {
			return fault.Inputf("catalog.segment: %w", err)
		}
	}
	return nil
}

func (b *builder) addStreams() error {
	s := b.config.Workload.Streams
	if s == nil {
		return nil
	}
	size := cmp.Or(s.Size, b.Catalog.Size)
	period := math.Round(float64(size) * 8e9 / float64(s.Rate))
	if period < 1 || period > float64(experiment.MaxDuration) {
		return fault.Inputf("workload.streams: packets of %s at %s would come %.3g s apart",
			units.FormatSize(size), units.FormatRate(s.Rate), float64(size)*8/float64(s.Rate))
	}
	if s.Start >= b.end() {
		b.warnf("workload.streams.start is not before the end of the workload, at %s, so there are no streams", units.FormatDuration(b.end()))
		return nil
	}
	first := b.Catalog.Objects()
	count := int((b.end()-s.Start-1)/time.Duration(period)) + 1
	if total := float64(first) + float64(count)*float64(len(b.Producers)); total > experiment.MaxObjects {
		return fault.Inputf("workload.streams: %.3g objects and stream packets in all; the limit is %d", total, experiment.MaxObjects)
	}
	for i, producer := range b.Producers {
		subscribers, err := b.nodes.chooseOr(s.Subscribers, b.Consumers, b.Consumers, model.Rand(b.Seed, "subscribers", i))
		if err != nil {
			return err
		}
		if b.hostOf != nil && s.Subscribers.Names != nil {
			for i, v := range subscribers {
				subscribers[i] = b.consumerAt(v)
			}
			subscribers = slices.Compact(slices.Sorted(slices.Values(subscribers)))
		}
		if others := without(subscribers, b.Consumers); len(others) > 0 {
			return fault.Inputf("%s: %q is not a consumer", s.Subscribers.Key, b.Graph.Nodes[others[0]].Name)
		}
		b.Catalog.Streams = append(b.Catalog.Streams, model.Stream{
			Producer: producer, First: int32(first + i*count), Count: int32(count),
			Size: size, Start: s.Start, Period: time.Duration(period), Subscribers: subscribers,
		})
	}
	return nil
}
