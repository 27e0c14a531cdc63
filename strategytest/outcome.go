package strategytest

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/fault"
	"decider/internal/model"
)

// Run plays the scenario to its end. It stops the test if the scenario is drawn
// wrongly, or the strategy fails.
func Run[S Strategy](t testing.TB, strategy S, params Params, scenario Scenario) *Outcome {
	t.Helper()
	outcome, err := Try(t, strategy, params, scenario)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

// Try is Run for a test that expects an error.
func Try[S Strategy](t testing.TB, strategy S, params Params, scenario Scenario) (*Outcome, error) {
	s, err := subjectOf(t, strategy, params)
	if err != nil {
		return nil, err
	}
	world, err := scenario.build()
	if err != nil {
		return nil, err
	}
	p, err := s.play(world)
	if err != nil {
		return nil, err
	}
	return &Outcome{t, world.Graph, p}, withinCapacity(world, p.history)
}

// Play is Run outside a test, as in an Example. Where a test would fail, it panics.
// The strategy's Folder is the caller's to remove.
func Play[S Strategy](strategy S, params Params, scenario Scenario) *Outcome {
	return Run(noTest{}, strategy, params, scenario)
}

// noTest has the methods of a test that this package calls.
type noTest struct{ testing.TB }

func (noTest) Helper()                           {}
func (noTest) Fatal(args ...any)                 { panic(fmt.Sprint(args...)) }
func (noTest) Errorf(format string, args ...any) { panic(fmt.Sprintf(format, args...)) }

func (t noTest) TempDir() string {
	dir, err := os.MkdirTemp("", "strategytest")
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// Outcome is the state after a scenario. Its Want methods fail the test that ran it.
type Outcome struct {
	t     testing.TB
	graph *model.Graph
	played
}

// Node returns the node of that name, as the run left it.
func (o *Outcome) Node(name string) *decisions.Node {
	o.t.Helper()
	var names []string
	for _, n := range o.net.Nodes() {
		if n.Name() == name {
			return n
		}
		names = append(names, n.Name())
	}
	o.t.Fatal(fault.Unknown("node", name, names))
	return nil
}

// Folder returns the folder that [decisions.Network.Folder] gave the strategy, or "" if
// it never asked.
func (o *Outcome) Folder() string { return o.folder }

// Copies lists every store that is not empty, by name, with its objects in rising
// order: "a:0,2 b:1".
func (o *Outcome) Copies() string {
	var stores []string
	for _, n := range o.net.Nodes() {
		var objects []string
		for object := range decisions.Object(o.net.Objects()) {
			if n.Has(object) {
				objects = append(objects, strconv.Itoa(int(object)))
			}
		}
		if objects != nil {
			stores = append(stores, n.Name()+":"+strings.Join(objects, ","))
		}
	}
	slices.Sort(stores)
	return strings.Join(stores, " ")
}

// WantCopies asserts the contents of all stores, written as Copies does, with the
// stores in any order.
func (o *Outcome) WantCopies(want string) {
	o.t.Helper()
	if got := o.Copies(); got != strings.Join(slices.Sorted(strings.FieldsSeq(want)), " ") {
		o.t.Errorf("the copies are %q, want %q; the decisions were:\n%s", got, want, o.recent())
	}
}

// Metric returns one of the strategy's counters or gauges, or a number of `decider run
// --json`: "hits", "total_hops", "pushes", "traffic.live.delay_ms" and so on.
func (o *Outcome) Metric(name string) float64 {
	o.t.Helper()
	var tree map[string]any
	text, err := json.Marshal(o.result.Summary)
	if err == nil {
		err = json.Unmarshal(text, &tree)
	}
	if err != nil {
		o.t.Fatal(err)
	}
	metrics := map[string]float64{}
	maps.Copy(metrics, o.result.Summary.Gauges)
	for counter, n := range o.result.Summary.Counters {
		metrics[counter] = float64(n)
	}
	flatten(metrics, "", tree)
	value, ok := metrics[name]
	if !ok {
		o.t.Fatal(fault.Unknown("metric", name, slices.Collect(maps.Keys(metrics))))
	}
	return value
}

func flatten(into map[string]float64, prefix string, tree map[string]any) {
	for key, value := range tree {
		switch v := value.(type) {
		case float64:
			into[prefix+key] = v
		case map[string]any:
			flatten(into, prefix+key+".", v)
		}
	}
}

// Want asserts a Metric, to within rounding.
func (o *Outcome) Want(metric string, want float64) {
	o.t.Helper()
	if got := o.Metric(metric); !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
		o.t.Errorf("%s is %v, want %v; the decisions were:\n%s", metric, got, want, o.recent())
	}
}

// Decisions lists, in order, the steps of the given kinds, or all steps: "a admit 0",
// "a push 0 b". The kinds are miss, join, hit, admit, refuse, evict, drop, steer,
// fall-back, push, notify, fetch, relay, decline, forward, hold, discard and nack.
func (o *Outcome) Decisions(kinds ...string) []string {
	o.t.Helper()
	var known, steps []string
	for kind := model.DecidedMiss; kind <= model.DecidedNack; kind++ {
		known = append(known, kind.String())
	}
	for _, kind := range kinds {
		if !slices.Contains(known, kind) {
			o.t.Fatal(fault.Unknown("kind of decision", kind, known))
		}
	}
	for _, d := range o.history {
		if len(kinds) == 0 || slices.Contains(kinds, d.Kind.String()) {
			steps = append(steps, describe(o.graph, d))
		}
	}
	return steps
}

// WantDecisions asserts all the steps of one kind, in order.
func (o *Outcome) WantDecisions(kind string, want ...string) {
	o.t.Helper()
	if got := o.Decisions(kind); !slices.Equal(got, want) {
		o.t.Errorf("the %s decisions are %q, want %q", kind, got, want)
	}
}

// recent shows as much of the end of the history as helps in a failure's message.
func (o *Outcome) recent() string {
	const shown = 40
	var text strings.Builder
	for _, d := range o.history[max(0, len(o.history)-shown):] {
		text.WriteString("  " + d.At.String() + "\t" + describe(o.graph, d) + "\n")
	}
	return text.String()
}
