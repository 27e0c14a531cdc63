package bench

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"strings"
	"time"

	"decider/internal/engine/session"
	"decider/internal/sweep"
)

// Bench holds a benchmark's settings.
type Bench struct {
	// Scale multiplies every simulated duration. The targets hold at 1.
	Scale    float64
	Rounds   int
	NdnSIM   string
	Large    string // a topology file for the large run, or ""
	Progress io.Writer
}

// Row is one measured ratio.
type Row struct {
	Name    string  `json:"name"`
	Measure string  `json:"measure"`
	Value   float64 `json:"value"`
	// Min and Max are the target, where they are not 0.
	Min    float64 `json:"min,omitempty"`
	Max    float64 `json:"max,omitempty"`
	Detail string  `json:"detail"`
}

// Met reports whether the value is within the target.
func (r Row) Met() bool { return r.Value >= r.Min && (r.Max == 0 || r.Value <= r.Max) }

// Measure is a row to be measured.
type Measure struct {
	Row
	run func(context.Context) (float64, string, error)
}

// Take measures the row.
func (m Measure) Take(ctx context.Context) (row Row, err error) {
	m.Value, m.Detail, err = m.run(ctx)
	return m.Row, err
}

// Measures lists the benchmark's rows.
func (b *Bench) Measures() []Measure {
	on := func(engine string, seconds float64) work {
		return work{engine: engine, strategy: "lce", seconds: seconds * b.Scale}
	}
	native := func(w *work) { w.options.Native = true }
	stock := func(w *work) { w.options.Native, w.options.StockTimers = true, true }
	long, flood := on("ndnsim", 800), on("ndnsim", 20).with(func(w *work) { w.set = []string{"forwarding=flood"} })

	var list []Measure
	add := func(row Row, run func(context.Context) (float64, string, error)) {
		list = append(list, Measure{row, run})
	}
	if b.Large != "" {
		add(Row{Name: "large", Measure: "peak GB for a million objects and ten million requests", Max: 4}, b.large)
	}
	add(Row{Name: "stock", Measure: "stock native's time over the ndnsim engine's", Min: 4}, b.ratio(long.with(stock), long))
	add(Row{Name: "stock-flood", Measure: "the same with flooding", Min: 8}, b.ratio(flood.with(stock), flood))
	add(Row{Name: "bridge", Measure: "the ndnsim engine's time over mended native's", Max: 1.5}, b.ratio(long, long.with(native)))
	add(Row{Name: "lockstep", Measure: "the ns3 engine's time with --lockstep over without", Min: 2},
		b.ratio(on("ns3", 200).with(func(w *work) { w.options.Lockstep = true }), on("ns3", 200)))
	add(Row{Name: "go", Measure: "the ndnsim engine's time over the go engine's", Min: 60}, b.ratio(long, on("go", 800)))
	for _, scheme := range []work{
		{strategy: "cdbpc"}, {strategy: "cpbsc"}, {strategy: "ccmcm"}, {strategy: "dcds", set: mixedTraffic}, {strategy: "ucc", set: mobileCDN},
	} {
		lce := func(engine string, seconds float64) work {
			return on(engine, seconds).with(func(w *work) { w.set = scheme.set })
		}
		swap := func(w *work) { w.strategy = scheme.strategy }
		add(Row{Name: "packet-" + scheme.strategy, Measure: "time for each packet over lce's, go engine", Max: 5},
			b.perPacket(lce("go", 2000).with(swap), lce("go", 2000)))
		add(Row{Name: "waits-" + scheme.strategy, Measure: "time over lce's, ndnsim engine"},
			b.ratio(lce("ndnsim", 100).with(swap), lce("ndnsim", 100)))
	}
	for _, w := range []work{on("go", 4000), on("ns3", 200), on("ndnsim", 100)} {
		tenfold := w.with(func(w *work) { w.seconds *= 10 })
		add(Row{Name: "tenfold-" + w.engine, Measure: "time for ten times the requests", Max: 12}, b.ratio(tenfold, w))
		if w.engine == "ndnsim" {
			// NFD's table of management replies takes a simulated day to fill, whatever the requests.
			tenfold = w.with(func(w *work) { w.set = []string{"workload.rate=1000"} })
		}
		add(Row{Name: "memory-" + w.engine, Measure: "memory for ten times the requests", Max: memoryNoise}, b.memory(tenfold, w))
	}
	add(Row{Name: "cores", Measure: "a sweep's time with one job over two", Min: 1.7}, b.cores(on("go", 2000)))
	return list
}

func (b *Bench) ratio(over, under work) func(context.Context) (float64, string, error) {
	return func(ctx context.Context) (float64, string, error) {
		t, err := b.pair(ctx, over, under)
		if err != nil {
			return 0, "", err
		}
		sameWork := over.strategy == under.strategy && over.seconds == under.seconds
		if sameWork && t[0].bytes != t[1].bytes {
			return 0, "", fmt.Errorf("the two sides did different work: %d and %d bytes on their links", t[0].bytes, t[1].bytes)
		}
		var sides []string
		for i, w := range []work{over, under} {
			if sides = append(sides, fmt.Sprintf("%.3g s", t[i].wall.Seconds())); w.engine != "go" && !w.options.Native {
				sides[i] += fmt.Sprintf(" with %.2f round trips a request", t[i].roundTrips())
			}
		}
		return t[0].wall.Seconds() / t[1].wall.Seconds(), strings.Join(sides, ", "), nil
	}
}

func (b *Bench) perPacket(over, under work) func(context.Context) (float64, string, error) {
	return func(ctx context.Context) (float64, string, error) {
		t, err := b.pair(ctx, over, under)
		x, y := float64(t[0].wall)/t[0].packets(), float64(t[1].wall)/t[1].packets()
		return x / y, fmt.Sprintf("%.0f ns, %.0f ns", x, y), err
	}
}

func (b *Bench) cores(w work) func(context.Context) (float64, string, error) {
	const seeds = 16
	return func(ctx context.Context) (float64, string, error) {
		if runtime.GOMAXPROCS(0) < 2 {
			return 0, "", fmt.Errorf("%w: this machine has one core", ErrUnavailable)
		}
		runs, err := w.runs(seeds)
		var best [2]time.Duration
		for i := 0; i < 2*b.Rounds && err == nil; i++ {
			began := time.Now()
			_, err = sweep.Run(ctx, runs, sweep.Options{Jobs: 1 + i%2, Stderr: io.Discard, Session: session.Options{Deadline: session.DefaultDeadline}})
			if wall := time.Since(began); i < 2 || wall < best[i%2] {
				best[i%2] = wall
			}
		}
		return best[0].Seconds() / best[1].Seconds(), fmt.Sprintf("%.3g s, %.3g s", best[0].Seconds(), best[1].Seconds()), err
	}
}
