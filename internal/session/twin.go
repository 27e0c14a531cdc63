package session

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"

	"github.com/vmihailenco/msgpack/v5"

	"decider/bridge"
	"decider/internal/engine"
	"decider/internal/fault"
	"decider/internal/input/experiment"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/twin"
	"decider/internal/twin/recording"
	"decider/internal/twin/replica"
)

// TwinVersion stands for the engine of a run on a twin.
const TwinVersion = "a twin, on decider " + model.Version

// Network returns what the scenario has said of its nodes and links, under the protocol's keys.
func (c Client) Network() (json.RawMessage, error) {
	packed, err := msgpack.Marshal(c.conn.Hello.Network)
	if err != nil {
		return nil, err
	}
	var plain any
	if err := msgpack.Unmarshal(packed, &plain); err != nil {
		return nil, err
	}
	return json.Marshal(plain)
}

// helloOf undoes Network.
func helloOf(t *recording.Twin) (hello bridge.Hello, err error) {
	decoder := json.NewDecoder(bytes.NewReader(t.Network))
	decoder.UseNumber()
	var plain any
	if err := decoder.Decode(&plain); err != nil {
		return hello, err
	}
	packed, err := msgpack.Marshal(withNumbers(plain))
	if err != nil {
		return hello, err
	}
	if err := msgpack.Unmarshal(packed, &hello.Network); err != nil {
		return hello, err
	}
	_, err = hello.World(t.Seed)
	return hello, err
}

// withNumbers tells whole numbers from others, as MessagePack does and JSON does not.
func withNumbers(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for key := range v {
			v[key] = withNumbers(v[key])
		}
	case []any:
		for i := range v {
			v[i] = withNumbers(v[i])
		}
	case json.Number:
		if whole, err := v.Int64(); err == nil {
			return whole
		}
		fraction, _ := v.Float64() // too large a one is infinite, which the hello's own check refuses
		return fraction
	}
	return value
}

// RunTwin runs one strategy on a twin. The strategy learns the catalogue as it would in the
// scenario. Only one that cannot start so is told it beforehand, and the future too.
func RunTwin(ctx context.Context, t *recording.Twin, run experiment.Run, taps Taps, o Options) (twin.Outcome, error) {
	hello, err := helloOf(t)
	if err != nil {
		return twin.Outcome{}, fault.Inputf("%s: network: %w", filepath.Join(t.Dir, recording.DescriptionFile), err)
	}
	r := twinRun{twin: t, hello: hello, run: run, options: o}
	outcome, started, err := r.try(ctx, taps, nil)
	if started || !errors.Is(err, model.ErrNoCatalogue) {
		return outcome, err
	}
	foresight, err := replica.Foresee(t, len(hello.Network.Nodes))
	if err != nil {
		return outcome, err
	}
	outcome, _, err = r.try(ctx, taps, foresight)
	return outcome, err
}

type twinRun struct {
	twin    *recording.Twin
	hello   bridge.Hello
	run     experiment.Run
	options Options
}

func (r twinRun) try(ctx context.Context, taps Taps, foresight *replica.Foresight) (outcome twin.Outcome, started bool, err error) {
	setup, err := setupOf(r.hello, r.run)
	if err != nil {
		return outcome, false, err
	}
	how := replica.Options{Foresight: foresight}
	for _, n := range r.hello.Network.Nodes {
		how.Policies = append(how.Policies, n.Policy)
	}
	if how.Recorded, err = r.resize(setup.World, setup.Scenario.SmallestCache); err != nil {
		return outcome, false, err
	}
	if foresight != nil {
		foresight.Show(&setup)
	}
	log := &heldLog{to: taps.Log}
	if taps.Log != nil {
		taps.Log = log
	}
	departures := make(chan []string, 1) // a run that was given up on may end later
	result, err := decide(ctx, setup, r.run, taps, r.options.Deadline, func(core engine.Core) (*metrics.Result, error) {
		started = true
		if err := log.release(); err != nil {
			return nil, err
		}
		return supervise(ctx, core, r.options.Deadline, func(ctx context.Context) (*metrics.Result, error) {
			result, found, err := replica.Run(ctx, r.twin, core, how)
			departures <- found
			return result, err
		})
	})
	if err != nil {
		return outcome, started, err
	}
	return twin.Outcome{Strategy: r.run.Strategy.Label, Result: result, Departures: <-departures, Foresaw: foresight != nil}, true, nil
}

// resize gives the run's cache.size to each store that is a cache, and returns their recorded sizes.
func (r twinRun) resize(world *model.World, smallestCache int64) (recorded map[int32]int64, err error) {
	const largest = 1 << 30
	size, given, err := r.run.StoreSize()
	if !given || err != nil {
		return nil, err
	}
	room := world.Catalog.Size
	packets := int64(math.Round(size.Objects+size.Percent/100*float64(len(r.twin.Names)))) + size.Bytes/room
	if packets > largest {
		return nil, fault.Inputf("cache.size is %d packets, and a scenario's store has at most %d", packets, largest)
	}
	recorded = map[int32]int64{}
	for node, capacity := range world.Capacity {
		if capacity >= smallestCache*room {
			recorded[int32(node)], world.Capacity[node] = capacity/room, packets*room
		}
	}
	if len(recorded) == 0 {
		return nil, fault.Inputf("cache.size resizes the stores that the scenario has, and it has none of %d packets or more", smallestCache)
	}
	return recorded, nil
}

// heldLog keeps the beginning of a decision log back until the run has started.
type heldLog struct {
	to       io.Writer
	held     bytes.Buffer
	released bool
}

func (l *heldLog) Write(p []byte) (int, error) {
	if l.released {
		return l.to.Write(p)
	}
	return l.held.Write(p)
}

func (l *heldLog) release() error {
	l.released = true
	if _, err := l.held.WriteTo(l.to); err != nil {
		return fmt.Errorf("writing the decision log: %w", err)
	}
	return nil
}
