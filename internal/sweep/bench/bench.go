package bench

import (
	"fmt"
	"io"
	"os"
	"runtime"

	"decider/bridge"
)

// Bench holds a benchmark's settings. Close it after the last row.
type Bench struct {
	// Scale multiplies every simulated duration. The targets hold at 1.
	Scale    float64
	Rounds   int
	NdnSIM   string
	Large    string // a topology file for the large run, or ""
	Release  string // another release's decider program, or ""
	Progress io.Writer

	scratch  string // a folder, once one is needed
	scenario string // the compiled scenario with stock applications
}

// Close removes what the rows have left.
func (b *Bench) Close() error { return os.RemoveAll(b.scratch) }

func (b *Bench) folder() (path string, err error) {
	if b.scratch == "" {
		b.scratch, err = os.MkdirTemp("", "decider-bench-")
	}
	return b.scratch, err
}

// Measures lists the benchmark's rows.
func (b *Bench) Measures() []Measure {
	var list []Measure
	if b.Large != "" {
		list = append(list, row(Row{Name: "large", Measure: "peak GB for a million objects and ten million requests", Max: 4}, b.large()))
	}
	if b.Release != "" {
		list = append(list, b.releaseRow())
	}
	for _, rows := range [][]Measure{b.bridgeRows(), b.scenarioRows(), {b.twinRow(), b.motionRow()}, b.schemeRows(), b.growthRows()} {
		list = append(list, rows...)
	}
	for i := range list {
		list[i].rounds = b.Rounds
	}
	return list
}

func row(r Row, sides ...side) Measure { return Measure{Row: r, sides: sides} }

// alike is a row whose sides must do the same work.
func alike(r Row, over, under side) Measure {
	return Measure{Row: r, sides: []side{over, under}, sameWork: true}
}

func (b *Bench) lce(engine string, seconds float64, set ...string) work {
	return work{engine: engine, strategy: "lce", seconds: seconds * b.Scale, set: set}
}

func (b *Bench) bridgeRows() []Measure {
	native := func(w work) side {
		return b.time(w.with(func(w *work) { w.options.Native, w.options.NoSpeedups = true, true }))
	}
	stock := func(w work) side {
		s := native(w.with(func(w *work) { w.options.StockTimers = true }))
		s.once = true
		return s
	}
	long, short, flood, ns3 := b.lce("ndnsim", 800), b.lce("ndnsim", 200), b.lce("ndnsim", 20, "forwarding=flood"), b.lce("ns3", 200)
	return []Measure{
		row(Row{Name: "trip-sleeping", Measure: "a round trip's time over a bare Unix socket's, both sides sleeping", Max: 1.5},
			b.trips(bridge.PollNever), b.bareTrips("sleeping")),
		row(Row{Name: "trip-polling", Measure: "the same, both sides polling", Max: 1.5}, b.trips(bridge.PollAlways), b.bareTrips("polling")),
		alike(Row{Name: "stock", Measure: "stock native's time over the ndnsim engine's", Min: 6}, stock(long), b.time(long)),
		alike(Row{Name: "stock-flood", Measure: "the same with flooding", Min: 9}, stock(flood), b.time(flood)),
		alike(Row{Name: "bridge", Measure: "the ndnsim engine's time over fixed native's", Max: 1.3}, b.time(short), native(short)),
		alike(Row{Name: "lockstep", Measure: "the ns3 engine's time with --lockstep over without"},
			b.time(ns3.with(func(w *work) { w.options.Lockstep = true })), b.time(ns3)),
		alike(Row{Name: "go", Measure: "the ndnsim engine's time over the go engine's"}, b.time(short), b.time(b.lce("go", 200))),
	}
}

func (b *Bench) schemeRows() (list []Measure) {
	for _, scheme := range []struct {
		name        string
		set         []string
		alone, busy float64
	}{
		{"cdbpc", nil, 3, 4}, {"cpbsc", nil, 0, 0}, {"ccmcm", nil, 3, 4}, {"dcds", mixedTraffic, 0, 0}, {"ucc", mobileCDN, 0, 0},
	} {
		swap := func(w *work) { w.strategy = scheme.name }
		fast, slow := b.lce("go", 1000, scheme.set...), b.lce("ndnsim", 100, scheme.set...)
		list = append(list,
			row(Row{Name: "packet-" + scheme.name, Measure: "time for each packet over lce's, go engine", Max: 5},
				b.perPacket(fast.with(swap)), b.perPacket(fast)),
			row(Row{Name: "waits-" + scheme.name, Measure: "time over lce's, ndnsim engine", Max: scheme.alone},
				b.time(slow.with(swap)), b.time(slow)))
		cores := runtime.GOMAXPROCS(0)
		if scheme.busy > 0 {
			list = append(list, row(Row{Name: "busy-" + scheme.name, Measure: "the same with a run on every core", Max: scheme.busy},
				b.together(slow.with(swap), cores), b.together(slow, cores)))
		}
	}
	for _, objects := range []int{1000, 5000} {
		// A fifth of a second for each object of a store fills it early in the run.
		w := b.lce("go", float64(objects)/5, "workload.rate=1000",
			fmt.Sprintf("cache.size=%d objects", objects), fmt.Sprint("catalog.objects=", 20*objects))
		list = append(list, row(Row{Name: fmt.Sprint("stores-", objects), Measure: "ccmcm's time for each packet over lce's, with stores of that size", Max: 4},
			b.perPacket(w.with(func(w *work) { w.strategy = "ccmcm" })), b.perPacket(w)))
	}
	return list
}

func (b *Bench) growthRows() (list []Measure) {
	for _, w := range []work{b.lce("go", 4000), b.lce("ns3", 200), b.lce("ndnsim", 100)} {
		lasting := func(times float64) work { return w.with(func(w *work) { w.seconds *= times }) }
		list = append(list, row(Row{Name: "tenfold-" + w.engine, Measure: "time for ten times the requests", Max: 12},
			b.time(lasting(5)), b.time(lasting(0.5))))
		tenfold := lasting(10)
		if w.engine == "ndnsim" {
			// NFD's table of management replies takes a simulated day to fill, whatever the requests.
			tenfold = w.with(func(w *work) { w.set = []string{"workload.rate=1000"} })
		}
		list = append(list, row(Row{Name: "memory-" + w.engine, Measure: "memory for ten times the requests", Max: memoryNoise},
			b.memory(tenfold), b.memory(w)))
	}
	w := b.lce("go", 1000)
	return append(list, row(Row{Name: "cores", Measure: "a sweep's time with one job over two", Min: 1.7}, sweepTime(w, 1), sweepTime(w, 2)))
}
