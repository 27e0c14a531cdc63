package world

import (
	"slices"
	"strings"
	"testing"
	"time"

	"decider/internal/model"
)

func TestHostsLeaveRoutersAndRequestsAsTheyWere(t *testing.T) {
	for _, rest := range []string{
		"workload: {requests: 500, ranking: group}\ncache: {nodes: {count: 3, among: edge}}",
		"workload: {trace: nodes.csv}",
	} {
		plain := mustBuild(t, runOf(t, "topology: {nodes: 20}\n"+rest))
		hosted := mustBuild(t, runOf(t, "topology: {nodes: 20, hosts: true, host_link: {delay: 7ms}}\n"+rest))
		if want := append(slices.Clone(plain.Capacity), make([]int64, len(plain.Consumers))...); !slices.Equal(hosted.Capacity, want) {
			t.Errorf("%s: stores %v, want %v", rest, hosted.Capacity, want)
		}
		routerOf := map[int32]int32{}
		for _, l := range hosted.Graph.Links[len(plain.Graph.Links):] {
			routerOf[l.B] = l.A
			if l.Delay != 7*time.Millisecond || hosted.Graph.Nodes[l.B].Name != plain.Graph.Nodes[l.A].Name+"-host" {
				t.Errorf("%s: link %+v to %+v", rest, l, hosted.Graph.Nodes[l.B])
			}
		}
		if !slices.EqualFunc(requestsOf(t, hosted), requestsOf(t, plain), func(h, p model.Request) bool {
			h.Node = routerOf[h.Node]
			return h == p
		}) {
			t.Errorf("%s: the requests differ", rest)
		}
	}
}

func TestHostsForProducersToo(t *testing.T) {
	w := mustBuild(t, runOf(t, `topology: {generator: path, nodes: 3, hosts: all}
workload: {streams: {rate: 1Mbps, subscribers: [r2]}}
churn: {nodes: "*-host", up: 10s, down: 1s}`))
	if !slices.Equal(w.Consumers, []int32{3}) || !slices.Equal(w.Producers, []int32{4}) || w.Catalog.Origins[0] != 4 ||
		w.Capacity[0] == 0 || w.Capacity[4] != 0 || !slices.Equal(w.Catalog.Streams[0].Subscribers, []int32{3}) || w.Outages[0].Node != 3 {
		t.Errorf("consumers %v, producers %v, stores %v, streams %v", w.Consumers, w.Producers, w.Capacity, w.Catalog.Streams)
	}
}

func TestRateEachCountsTheConsumers(t *testing.T) {
	const tree = "topology: {generator: tree}\n" // eight leaves
	each := requestsOf(t, mustBuild(t, runOf(t, tree+"workload: {rate_each: 5, duration: 10s}")))
	all := requestsOf(t, mustBuild(t, runOf(t, tree+"workload: {rate: 40, duration: 10s}")))
	if len(each) < 300 || !slices.Equal(each, all) {
		t.Errorf("%d requests at 5 a second each, and %d at 40 in all", len(each), len(all))
	}
	_, _, err := Build(runOf(t, tree+"workload: {rate_each: 5, requests: 400, warmup: 20s}"))
	if err == nil || !strings.Contains(err.Error(), "nothing to measure in a workload of 10 s") {
		t.Errorf("got %v", err)
	}
}
