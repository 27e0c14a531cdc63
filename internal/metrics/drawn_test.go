package metrics_test

import (
	"math"
	"testing"
	"time"

	"decider/decisions"
	_ "decider/strategies"
	"decider/strategytest"
)

type scenario = strategytest.Scenario

func want(t *testing.T, o *strategytest.Outcome, metrics map[string]float64) {
	t.Helper()
	for name, value := range metrics {
		o.Want(name, value)
	}
}

// about allows for the microseconds that packets take to be sent.
func about(t *testing.T, o *strategytest.Outcome, ms map[string]float64) {
	t.Helper()
	for name, value := range ms {
		if got := o.Metric(name); math.Abs(got-value) > 0.1 {
			t.Errorf("%s is %v, want about %v", name, got, value)
		}
	}
}

// p - a - [b] - c
func TestAlongAPath(t *testing.T) {
	o := strategytest.Run(t, "lce", nil, scenario{
		Links: "p-a-b-c", Stores: map[string]int64{"b": 100}, Sizes: []int64{10, 70}, Requests: "c:0 c:0 c:0 c:1",
	})
	want(t, o, map[string]float64{
		"hit_ratio": 0.5, "server_load": 0.5, "producer_data": 2, "byte_hit_ratio": 0.2,
		"interest_hops": 2, "total_interest_hops": 8, "stretch": (1 + 1.0/3) / 2,
	})
	about(t, o, map[string]float64{"delay_p50_ms": 2, "delay_p95_ms": 6, "delay_p99_ms": 6})
}

// p - [a] - c
//
//	\_ b ___/
func TestAProducerThatAnswersSecondIsStillLoaded(t *testing.T) {
	o := strategytest.Run(t, "lce", nil, scenario{
		Links: "p-a-c p-b-c", Stores: map[string]int64{"a": 1}, Flood: true, Requests: "c:0 c:0 c:0 c:0",
	})
	want(t, o, map[string]float64{"hit_ratio": 0.75, "server_load": 1})
}

func TestAJoinedRequestLoadsTheServerWithoutMoreData(t *testing.T) {
	o := strategytest.Run(t, "none", nil, scenario{Links: "p-a-c a-d", Requests: "c:0@1s d:0@1.0005s"})
	want(t, o, map[string]float64{"aggregated": 1, "server_load": 1, "producer_data": 1, "total_interest_hops": 3})
}

// astray sends each of c's Interests to d, which has nothing.
type astray struct{ net *decisions.Network }

func (s *astray) Start(net *decisions.Network) error        { s.net = net; return nil }
func (*astray) Admit(*decisions.Node, *decisions.Data) bool { return false }
func (*astray) SteersAt(n *decisions.Node) bool             { return n.Name() == "c" }
func (s *astray) Steer(*decisions.Node, *decisions.Interest) *decisions.Node {
	s.net.Counter("tries").Add(1)
	s.net.Gauge("clock").Set(s.net.Now().Seconds())
	return s.net.Nodes()[3]
}

// p - a - c
//
//	 |
//	[d]
func TestAFailedDetourCounts(t *testing.T) {
	spec := decisions.Spec{Name: "astray", New: func() decisions.Strategy { return &astray{} }}
	o := strategytest.Run(t, spec, nil, scenario{
		Links: "p-a-c a-d", Stores: map[string]int64{"d": 1}, Requests: "c:0 c:0 c:0", Warmup: 1500 * time.Millisecond,
	})
	want(t, o, map[string]float64{"hops": 2, "interest_hops": 6, "stretch": 2, "counters.tries": 2, "gauges.clock": 3})
}

// p - [a] - [b] - c
func TestDiversity(t *testing.T) {
	o := strategytest.Run(t, "lce", nil, scenario{Links: "p-a-b-c", Stores: map[string]int64{"a": 3, "b": 1}, Requests: "c:0 c:1 c:2"})
	o.Want("diversity", 0.75)
}

func TestLinkLoad(t *testing.T) {
	o := strategytest.Run(t, "lce", nil, scenario{Links: "p-a-c", Stores: map[string]int64{"a": 1024}, Size: 1024, Requests: "c:0 c:0 c:0"})
	// Of four exchanges, three cross a-c. The last ends 2 ms after the third second.
	bits := o.Metric("transfer_cost")
	for name, value := range map[string]float64{"link_load_peak_bps": 0.75 * bits / 3.002, "link_load_mean_bps": 0.5 * bits / 3.002} {
		if got := o.Metric(name); math.Abs(got/value-1) > 1e-4 {
			t.Errorf("%s is %v, want %v", name, got, value)
		}
	}
}

func TestAnOutageShowsInTheSharesAndNotInTheDelay(t *testing.T) {
	o := strategytest.Run(t, "lce", nil, scenario{
		Links: "p-a-c", Stores: map[string]int64{"a": 9}, Sizes: []int64{1, 2}, Requests: "c:0 c:0 c:1",
		Outages: []strategytest.Outage{{Of: "p-a", At: 1500 * time.Millisecond}},
	})
	want(t, o, map[string]float64{"timeouts": 1, "server_load": 1.0 / 3, "byte_hit_ratio": 0.25})
	about(t, o, map[string]float64{"delay_p99_ms": 4})
}

func TestCompletionCoversAllSegments(t *testing.T) {
	// Four segments, two at a time, take two round trips of 4 ms.
	o := strategytest.Run(t, "none", nil, scenario{Links: "p-a-c", Size: 400, Segment: 100, Window: 2, Requests: "c:0"})
	about(t, o, map[string]float64{"delay_ms": 4, "completion_ms": 8})
}

func TestAgeCountsFromTheProducer(t *testing.T) {
	// The Data is made at 1.002 s, and arrives at 1.004 s and, from the cache, at 2.002 s.
	o := strategytest.Run(t, "lce", nil, scenario{Links: "p-a-c", Stores: map[string]int64{"a": 1}, Freshness: 5 * time.Second, Requests: "c:0 c:0"})
	about(t, o, map[string]float64{"age_ms": (2 + 1000) / 2})
}
