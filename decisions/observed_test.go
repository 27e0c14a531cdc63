package decisions

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"decider/internal/model"
)

// watcher keeps everything, and notes what it is told of links.
type watcher struct{ links []string }

func (*watcher) Admit(*Node, *Data) bool { return true }

func (w *watcher) OnLink(n, other *Node, up bool, _ *Actions) {
	w.links = append(w.links, fmt.Sprint(n.ID(), other.ID(), up))
}

// observedCore has three nodes with no links, stores of 4 packets, and 12 names.
func observedCore(t *testing.T, policy string, s Strategy) (*core, func(time.Duration, model.Observation)) {
	const room = 100
	world := &model.World{
		Graph: &model.Graph{Nodes: make([]model.Node, 3)}, Capacity: []int64{4 * room, 4 * room, 4 * room},
		Catalog: model.Catalog{Size: room}, Lifetime: time.Second,
	}
	c := newCore(model.Setup{World: world, Scenario: true, Observed: &model.Observed{Policies: []string{policy, policy, policy}}}, s)
	if err := c.startStores(); err != nil {
		t.Fatal(err)
	}
	c.seen.started()
	for i := range 12 {
		c.Learn(fmt.Sprint("/p/", i))
	}
	return c, func(now time.Duration, e model.Observation) {
		t.Helper()
		if err := c.Observe(now, &e); err != nil {
			t.Fatal(err)
		}
	}
}

type plainEntry struct {
	object      int64 // -1 for management's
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
		c, observe := observedCore(t, map[bool]string{false: model.PolicyLRU, true: model.PolicyPriorityFIFO}[fifo], &watcher{})
		var entries []plainEntry
		for step, limit := 1, 4; step < 300; step++ {
			now, object := time.Duration(step)*time.Second, random.Int64N(12)
			freshness := time.Duration(object%3*4)*time.Second + time.Millisecond
			fresh := plainEntry{object, random.IntN(4) == 0, now + freshness}
			held := slices.IndexFunc(entries, func(e plainEntry) bool { return e.object == object })
			switch choice := random.IntN(12); {
			case choice == 0:
				limit = 1 + random.IntN(6)
				observe(now, model.Observation{Kind: model.SawLimit, Detail: int64(limit)})
			case choice == 1:
				entries = append(entries, plainEntry{-1, false, fresh.stale})
				observe(now, model.Observation{Kind: model.SawManaged, Detail: int64(freshness)})
			case choice < 5:
				if held >= 0 && !fifo {
					entries = append(slices.Delete(entries, held, held+1), fresh)
				}
				observe(now, model.Observation{Kind: model.SawUsed, Object: object})
			default:
				flags := map[bool]int64{false: model.DataRequested, true: model.DataUnsolicited}[fresh.unsolicited]
				if held >= 0 {
					fresh.unsolicited = fresh.unsolicited && entries[held].unsolicited
					entries = slices.Delete(entries, held, held+1)
				}
				entries = append(entries, fresh)
				observe(now, model.Observation{Kind: model.SawDescribed, Object: object, Tag: 7, Detail: int64(freshness)})
				observe(now, model.Observation{Kind: model.SawData, Face: -1, Object: object, Detail: flags})
			}
			for len(entries) > limit {
				victim := plainVictim(entries, fifo, now)
				entries = slices.Delete(entries, victim, victim+1)
			}
			for o := range int64(12) {
				if want := slices.ContainsFunc(entries, func(e plainEntry) bool { return e.object == o }); c.node(0).Has(Object(o)) != want {
					t.Fatalf("seed %d, step %d: holding object %d should be %v, of %v", seed, step, o, want, entries)
				}
			}
		}
	}
}

func TestNeighboursAreThoseHeardLately(t *testing.T) {
	w := &watcher{}
	c, observe := observedCore(t, model.PolicyLRU, w)
	a, b, far := c.node(0), c.node(1), c.node(2)
	observe(time.Second, model.Observation{Kind: model.SawLinked, Node: 0, Face: 0, Object: 1})
	observe(time.Second, model.Observation{Kind: model.SawLinked, Node: 1, Face: 2, Object: 2})
	if !a.LinkUp(b) || b.LinkUp(a) || !slices.Equal(b.Neighbours(), []*Node{far}) {
		t.Errorf("hearing must go one way: %v", w.links)
	}
	observe(2*time.Second, model.Observation{Kind: model.SawTick})
	if c.net.Distance(a, far) != 2 || b.Betweenness() != 1 {
		t.Errorf("distance %d, betweenness %v", c.net.Distance(a, far), b.Betweenness())
	}
	observe(4*time.Second, model.Observation{Kind: model.SawLink, Face: 0})
	observe(4*time.Second, model.Observation{Kind: model.SawTick})
	if len(a.Neighbours()) != 0 || c.net.Distance(a, far) != -1 || b.Betweenness() != 0 {
		t.Errorf("a silent neighbour stayed: distance %d", c.net.Distance(a, far))
	}
	if want := []string{"0 1 true", "1 2 true", "0 1 false"}; !slices.Equal(w.links, want) {
		t.Errorf("OnLink heard %q", w.links)
	}
}

// A client's mistakes must come back as errors, whatever the order of its events.
func TestWrongObservationsAreRefused(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	small := func() int64 { return random.Int64N(7) - 1 }
	c, _ := observedCore(t, model.PolicyPriorityFIFO, &watcher{})
	refused := 0
	for step := range 20_000 {
		e := model.Observation{
			Kind: model.ObservationKind(20 + random.IntN(21)), Node: small(), Face: small(), Object: 3 * small(),
			Tag: model.Tag(8 * random.IntN(40)), Detail: small(), Text: []string{"", "/p", "1 2 3 4 5 6"}[random.IntN(3)],
		}
		if e.Kind > model.SawTick+1 {
			e.Kind = []model.ObservationKind{model.SawData, model.SawLink}[e.Kind%2]
		}
		if c.Observe(time.Duration(step), &e) != nil {
			refused++
		}
	}
	if refused < 5000 || refused > 19_000 {
		t.Errorf("%d of 20000 events were refused", refused)
	}
}
