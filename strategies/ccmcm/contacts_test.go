package ccmcm

import (
	"math"
	"strconv"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/engine/goengine"
	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/testkit/testfile"
	"decider/internal/world"
)

// watched notes what the scheme knows of the centre's neighbours at the last request.
type watched struct {
	*scheme
	stabilities map[string]float64
	centrality  float64
}

func (w *watched) OnRequest(centre *decisions.Node, _ decisions.Object) {
	w.stabilities, w.centrality = map[string]float64{}, centre.EgoBetweenness()
	for _, neighbour := range centre.Neighbours() {
		w.stabilities[neighbour.Name()] = w.stability(centre, neighbour)
	}
}

func TestStabilityAndCentralityFollowContacts(t *testing.T) {
	contacts := testfile.New(t, "contacts", "c,steady,0,inf\nc,new,17,inf\nc,fickle,0,12\nc,fickle,14,inf\nc,gone,0,15\nsteady,new,18,inf\n")
	requests := testfile.New(t, "requests", "time,node,object\n0,c,a\n20,c,a\n")
	e, err := experiment.Parse("test", []byte("topology: {producers: steady}"), experiment.Overrides{
		Strategies: []string{"ccmcm"}, IgnoreEnv: true,
		Set: []string{"topology.contacts=" + strconv.Quote(contacts), "workload.trace=" + strconv.Quote(requests)},
	})
	if err != nil {
		t.Fatal(err)
	}
	built, _, err := world.Build(e.Runs()[0])
	if err != nil {
		t.Fatal(err)
	}
	w := &watched{scheme: &scheme{Threshold: 0.9, Period: 10 * time.Second, IndexEntry: 0.001}}
	core := decisions.NewCore(model.Setup{World: built, Eviction: "lru"}, w)
	if err := core.Start(); err != nil {
		t.Fatal(err)
	}
	if _, err := goengine.Run(t.Context(), core); err != nil {
		t.Fatal(err)
	}
	want := map[string]float64{"steady": 1, "new": 0.3, "fickle": 0.8}
	for name, share := range want {
		if math.Abs(w.stabilities[name]-share) > 1e-6 || len(w.stabilities) != len(want) {
			t.Fatalf("the stabilities are %v, want %v", w.stabilities, want)
		}
	}
	if w.centrality != 2 {
		t.Errorf("the centre joins two pairs of its neighbours, not %v", w.centrality)
	}
}
