package bridge_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"decider/bridge"
	"decider/decisions"
	"decider/internal/metrics"
	"decider/internal/session"
	"decider/internal/testkit/enginetest"
)

// scripted sets timers for 10, 20, 30 and 40 ns, and does something at the second.
type scripted struct {
	second func(*decisions.Node, *decisions.Actions)
}

func (scripted) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (scripted) Start(net *decisions.Network) error {
	for i := 1; i <= 4; i++ {
		net.Schedule(net.Nodes()[0], time.Duration(10*i), i)
	}
	return nil
}

func (s scripted) OnTimer(n *decisions.Node, token int, act *decisions.Actions) {
	if token == 2 {
		s.second(n, act)
	}
}

type object = map[string]any

func pack(values ...any) []byte {
	message, _ := msgpack.Marshal(values)
	return message
}

func TestTimersRunAheadToTheFirstThatActs(t *testing.T) {
	wakeIn := func(after time.Duration) scripted {
		return scripted{func(_ *decisions.Node, act *decisions.Actions) { act.Schedule(after, 0) }}
	}
	for name, c := range map[string]struct {
		strategy scripted
		ran      string
	}{
		"none acts":             {scripted{func(*decisions.Node, *decisions.Actions) {}}, "3"},
		"one sends":             {scripted{func(n *decisions.Node, act *decisions.Actions) { act.Notify(n.Neighbours()[0], 0) }}, "1"},
		"a new timer is next":   {wakeIn(9), "1"},
		"a new timer ties":      {wakeIn(10), "2"},
		"a new timer is latest": {wakeIn(20), "3"},
	} {
		t.Run(name, func(t *testing.T) {
			socket := dealer(t, func(conn *bridge.Conn) error {
				setup, err := conn.Hello.Setup(1, bridge.Declared{})
				if err != nil {
					return err
				}
				core := decisions.NewCore(setup, c.strategy)
				if err = core.Start(); err == nil {
					_, err = conn.Serve(core, bridge.Options{})
				}
				return err
			})
			exchange(t, socket, pack("hello", 1, object{"network": object{
				"nodes": []object{{"name": "a"}, {"name": "b"}}, "links": []object{{"a": 0, "b": 1, "rate": 1000}}, "payload": 1, "lifetime": 1,
			}}))
			exchange(t, socket, pack("events", []string{"/x"}, nil))
			answer := unpacked(exchange(t, socket, pack("events", nil, []int{7, 10, 0, -1, 0, 0, 0}, nil, []int{20, 1, 30, 2, 40, 3}))).([]any)
			if len(answer) != 7 || fmt.Sprint(answer[4]) != c.ran {
				t.Errorf("the answer is %v; want %s timers run ahead", answer, c.ran)
			}
		})
	}
}

// restless has timers that tie with each other and with packets, and that push, drop and set more.
type restless struct{}

func (restless) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (restless) Start(net *decisions.Network) error {
	for _, n := range net.Nodes() {
		net.Schedule(n, time.Millisecond, 0)
	}
	return nil
}

func (restless) OnTimer(n *decisions.Node, _ int, act *decisions.Actions) {
	act.Schedule(time.Duration(1+n.Rand().IntN(6))*time.Millisecond, 0)
	for e := range n.Entries() {
		switch n.Rand().IntN(60) {
		case 0:
			act.Push(n.Neighbours()[0], e.Object)
		case 1:
			n.Drop(e.Object)
		case 2:
			act.Fetch(0)
		}
		break
	}
}

func init() {
	decisions.Register(decisions.Spec{Name: "restless", New: func() decisions.Strategy { return restless{} }})
}

func TestRunningAheadSavesTripsAndChangesNothing(t *testing.T) {
	const timers = 9 * 2000 / 3.5
	for _, name := range enginetest.Simulators {
		t.Run(name, func(t *testing.T) {
			for seed := range 3 {
				work := enginetest.Parse(t, fmt.Sprintf(`
seeds: [%d]
topology: {generator: grid, rows: 3, columns: 3}
catalog: {objects: 20}
workload: {rate: 50, duration: 2s}
cache: {size: 4 objects}`, 1+seed), "restless")
				on := func(name string) metrics.Summary {
					return work.On(t, enginetest.Engine(t, name, session.Options{})).Summary
				}
				got, want := on(name), on("go")
				if got.Digest != want.Digest || got.Pushes == 0 || float64(got.RoundTrips) > timers/2 {
					t.Errorf("seed %d: digest %s with %d pushes and %d round trips; want %s", 1+seed, got.Digest, got.Pushes, got.RoundTrips, want.Digest)
				}
			}
		})
	}
}
