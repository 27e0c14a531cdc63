package decisions_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"decider/decisions"
	"decider/strategytest"
)

// onRequest has a function for each request.
type onRequest struct {
	always
	do func(*decisions.Node, decisions.Object)
}

func (s onRequest) OnRequest(n *decisions.Node, o decisions.Object) { s.do(n, o) }

func requestsOf(t *testing.T, drawn scenario) ([]string, *strategytest.Outcome) {
	var heard []string
	o := strategytest.Run(t, specOf(onRequest{do: func(n *decisions.Node, o decisions.Object) {
		net := n.Network()
		first, index, count := net.Chunk(o)
		heard = append(heard, fmt.Sprintf("%v %s is %d of %d from %d", net.Now().Round(time.Millisecond), net.Name(o), index, count, first))
	}}), nil, drawn)
	return heard, o
}

func TestSegmentsAreFetchedUnderAWindow(t *testing.T) {
	got, o := requestsOf(t, scenario{Links: "p-c", Requests: "c:1", Sizes: []int64{100, 450}, Segment: 100, Window: 2})
	want := []string{
		"1s 1/seg=0 is 0 of 5 from 1", "1s 1/seg=1 is 1 of 5 from 1",
		"1.002s 1/seg=2 is 2 of 5 from 1", "1.002s 1/seg=3 is 3 of 5 from 1", "1.004s 1/seg=4 is 4 of 5 from 1",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%q\nwant\n%q", got, want)
	}
	if ms := o.Metric("completion_ms"); math.Abs(ms-6) > 0.01 {
		t.Errorf("the object took %v ms, want three round trips of 2", ms)
	}
}

func TestATransferThatLosesASegmentAsksForNoMore(t *testing.T) {
	_, o := requestsOf(t, scenario{
		Links: "p-c", Requests: "c:0", Size: 1000, Segment: 100, Window: 2,
		Outages: []strategytest.Outage{{Of: "p-c", At: 1002500 * time.Microsecond}},
	})
	o.Want("interests_sent", 4+2*3)
	// The six segments that it never asked for are lost too.
	o.Want("requests", 10)
	o.Want("timeouts", 8)
	o.Want("failed_transfers", 1)
}

func TestAViewerPausesBetweenChunks(t *testing.T) {
	got, _ := requestsOf(t, scenario{Links: "p-c", Requests: "c:3", Chunks: 3, Pause: 10 * time.Second})
	if want := []string{"1s 3 is 0 of 3 from 3", "11.002s 4 is 1 of 3 from 3", "21.004s 5 is 2 of 3 from 3"}; !slices.Equal(got, want) {
		t.Errorf("got\n%q\nwant\n%q", got, want)
	}
}

func TestTimersGoOnWhileAViewerDoes(t *testing.T) {
	o := strategytest.Run(t, specOf(ticker{}), nil, scenario{Links: "p-c", Requests: "c:0", Chunks: 3, Pause: 10 * time.Second})
	o.Want("ticks", 21)
}
