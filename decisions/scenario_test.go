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
func startScenario(t *testing.T, policy string, s decisions.Strategy) (*decisions.Network, engine.Core) {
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
	return c.Network(), c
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
		net, core := startScenario(t, map[bool]string{false: model.PolicyLRU, true: model.PolicyPriorityFIFO}[fifo], &watcher{})
		scenario := core.Scenario()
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
	net, core := startScenario(t, model.PolicyLRU, w)
	scenario := core.Scenario()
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

// steerer sends node 0's misses to node 1, which pushes object 2 back on each hit.
type steerer struct{ watcher }

func (*steerer) Steer(n *decisions.Node, _ *decisions.Interest) *decisions.Node {
	return n.Network().Nodes()[1]
}

func (*steerer) AfterHit(_ *decisions.Node, i *decisions.Interest, act *decisions.Actions) {
	act.Push(i.From, 2)
}

// NFD's link reliability does that in ndnSIM 2.8, when an acknowledgement is lost.
func TestAPacketThatALinkDeliversTwiceCountsOnce(t *testing.T) {
	const now, near, far = time.Second, 0, 1
	_, core := startScenario(t, model.PolicyLRU, &steerer{})
	scenario, out := core.Scenario(), core.Outbox()
	scenario.Linked(now, 0, 1, true)
	scenario.Tick(now)
	for _, object := range []int32{1, 2} {
		scenario.Described(object, 7, time.Hour)
		scenario.Placed(now, 1, object, false)
	}
	// twice delivers the packets that have been ordered so far.
	twice := func(kind model.ActionKind, deliver func(model.Tag)) {
		orders := out.Orders
		out.Orders = nil
		for _, order := range slices.Repeat(orders, 2) {
			if order.Kind == kind {
				deliver(order.Tag)
			}
		}
	}
	steer := func(object int32, atTarget model.Lookup) {
		core.Interest(now, 0, model.AppFace, object, scenario.Asked(now, 0, object, engine.Ask{Lifetime: time.Second}), model.Miss)
		twice(model.Steer, func(tag model.Tag) { core.Interest(now, 1, far, object, tag, atTarget) })
	}
	steer(0, model.Miss)
	twice(model.Send, func(tag model.Tag) { core.Message(now, 0, near, 0, tag) })
	steer(1, model.Hit)
	twice(model.Send, func(tag model.Tag) { scenario.Data(now, 0, near, 2, tag, engine.Arrival{Requested: true}) })

	result, err := core.Finish(2*now, []model.Copy{{Node: 0, Object: 2}, {Node: 1, Object: 1}, {Node: 1, Object: 2}}, make([]model.LinkCount, 2))
	if err != nil {
		t.Fatal(err)
	}
	if s := result.Summary; s.Steered != 2 || s.Fallbacks != 1 || s.SteeredHits != 1 || s.Pushes != 2 || s.PushesUsed != 2 {
		t.Errorf("%d steered, %d fallbacks, %d steered hits; %d of %d pushes used", s.Steered, s.Fallbacks, s.SteeredHits, s.PushesUsed, s.Pushes)
	}
}
