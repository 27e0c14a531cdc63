package decisions_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/engine"
	"decider/internal/model"
)

// watcher keeps everything, and notes what it is told of links.
type watcher struct{ links []string }

func (*watcher) Admit(*decisions.Node, *decisions.Data) bool { return true }

func (w *watcher) OnLink(n, other *decisions.Node, up bool, _ *decisions.Actions) {
	w.links = append(w.links, fmt.Sprint(n.ID(), other.ID(), up))
}

// startScenario has three nodes with no links, stores of 4 packets, and 12 names.
func startScenario(t *testing.T, policy string, s decisions.Strategy) (*decisions.Network, engine.Scenario) {
	const room = 100
	world := &model.World{
		Graph: &model.Graph{Nodes: make([]model.Node, 3)}, Capacity: []int64{4 * room, 4 * room, 4 * room},
		Catalog: model.Catalog{Size: room}, Lifetime: time.Second,
	}
	c := decisions.NewCore(model.Setup{World: world, Eviction: "lru", Scenario: &model.Scenario{Policies: []string{policy, policy, policy}}}, s)
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	for i := range 12 {
		c.Scenario().Learn(fmt.Sprint("/p/", i))
	}
	return c.Network(), c.Scenario()
}

type plainEntry struct {
	object      int32 // -1 for management's
	unsolicited bool
	stale       time.Duration
}

// plainVictim is NFD's rule, on entries in the order of their last insertion or use.
func plainVictim(entries []plainEntry, fifo bool, now time.Duration) (victim int) {
	if !fifo {
		return 0
	}
	if i := slices.IndexFunc(entries, func(e plainEntry) bool { return e.unsolicited }); i >= 0 {
		return i
	}
	earliest := now
	for i, e := range entries {
		if e.stale < earliest {
			victim, earliest = i, e.stale
		}
	}
	return victim
}

func TestAScenariosPolicyEvictsAsNFDDoes(t *testing.T) {
	for seed := range uint64(40) {
		fifo, random := seed%2 == 1, rand.New(rand.NewPCG(seed, 0))
		net, scenario := startScenario(t, map[bool]string{false: model.PolicyLRU, true: model.PolicyPriorityFIFO}[fifo], &watcher{})
		var entries []plainEntry
		for step, limit := 1, 4; step < 300; step++ {
			now, object := time.Duration(step)*time.Second, random.Int32N(12)
			freshness := time.Duration(object%3*4)*time.Second + time.Millisecond
			fresh := plainEntry{object, random.IntN(4) == 0, now + freshness}
			held := slices.IndexFunc(entries, func(e plainEntry) bool { return e.object == object })
			var err error
			choice := random.IntN(12)
			switch {
			case choice == 0:
				limit = 1 + random.IntN(6)
				err = scenario.Limit(now, 0, int64(limit))
			case choice == 1:
				entries = append(entries, plainEntry{-1, false, fresh.stale})
				err = scenario.Managed(now, 0, freshness)
			case choice < 5:
				if held >= 0 && !fifo {
					entries = append(slices.Delete(entries, held, held+1), fresh)
				}
				scenario.Used(now, 0, object)
			default:
				how := engine.Arrival{Requested: !fresh.unsolicited, Unsolicited: fresh.unsolicited}
				if held >= 0 {
					fresh.unsolicited = fresh.unsolicited && entries[held].unsolicited
					entries = slices.Delete(entries, held, held+1)
				}
				entries = append(entries, fresh)
				scenario.Described(object, 7, freshness)
				scenario.Data(now, 0, model.AppFace, object, 0, how)
			}
			if err != nil {
				t.Fatal(err)
			}
			for len(entries) > limit {
				victim := plainVictim(entries, fifo, now)
				entries = slices.Delete(entries, victim, victim+1)
			}
			for o := range int32(12) {
				if want := slices.ContainsFunc(entries, func(e plainEntry) bool { return e.object == o }); net.Nodes()[0].Has(decisions.Object(o)) != want {
					t.Fatalf("seed %d, step %d: holding object %d should be %v, of %v", seed, step, o, want, entries)
				}
			}
		}
	}
}

func TestNeighboursAreThoseHeardLately(t *testing.T) {
	w := &watcher{}
	net, scenario := startScenario(t, model.PolicyLRU, w)
	a, b, far := net.Nodes()[0], net.Nodes()[1], net.Nodes()[2]
	scenario.Linked(time.Second, 0, 1, false)
	scenario.Linked(time.Second, 1, 2, false)
	if !a.LinkUp(b) || b.LinkUp(a) || !slices.Equal(b.Neighbours(), []*decisions.Node{far}) {
		t.Errorf("hearing must go one way: %v", w.links)
	}
	scenario.Tick(2 * time.Second)
	if net.Distance(a, far) != 2 || b.Betweenness() != 1 {
		t.Errorf("distance %d, betweenness %v", net.Distance(a, far), b.Betweenness())
	}
	scenario.Link(4*time.Second, 0, false)
	scenario.Tick(4 * time.Second)
	if len(a.Neighbours()) != 0 || net.Distance(a, far) != -1 || b.Betweenness() != 0 {
		t.Errorf("a silent neighbour stayed: distance %d", net.Distance(a, far))
	}
	if want := []string{"0 1 true", "1 2 true", "0 1 false"}; !slices.Equal(w.links, want) {
		t.Errorf("OnLink heard %q", w.links)
	}
}

func TestAStoreThatIsSwitchedOffShowsNoCopy(t *testing.T) {
	const room = 100
	world := &model.World{
		Graph: &model.Graph{Nodes: make([]model.Node, 1)}, Capacity: []int64{room}, Catalog: model.Catalog{Size: room}, Lifetime: time.Second,
	}
	c := decisions.NewCore(model.Setup{World: world, Eviction: "lru", Scenario: &model.Scenario{SmallestCache: 2}}, &watcher{})
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	c.Scenario().Learn("/p/0")
	c.Scenario().Described(0, 7, time.Hour)
	c.Scenario().Data(time.Second, 0, model.AppFace, 0, 0, engine.Arrival{Requested: true})
	n := c.Network().Nodes()[0]
	if !c.Holds(model.Copy{}) || n.Has(0) || n.Fresh(0) || n.FreshFor(0) != 0 {
		t.Errorf("stored: %v; the strategy sees it: %v, and fresh: %v for %v", c.Holds(model.Copy{}), n.Has(0), n.Fresh(0), n.FreshFor(0))
	}
}
