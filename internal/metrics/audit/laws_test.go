package audit

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"decider/decisions"
	"decider/internal/model"
	"decider/internal/world/bound"
)

// The laws here are stated apart from those that every run checks for itself.
func TestLaws(t *testing.T) {
	forSeeds(t, func(d *draft) bool {
		d.drawAll()
		l := d.play(d.build())
		if l == nil {
			return false
		}
		fs := figuresOf(t, l.result.Summary.Shown())
		sharesAreWithinOne(t, fs)
		noMoreIsUsedThanMade(t, fs)
		whatWasNotMeasuredIsAbsent(t, fs)
		loadIsWithinTheRate(t, l)
		aNodeThatIsDownAsksForNothing(t, l)
		return true
	})
}

func sharesAreWithinOne(t *testing.T, fs figures) {
	for name, value := range fs {
		isShare := strings.HasSuffix(name, "hit_ratio") || strings.HasSuffix(name, "server_load") || name == "diversity"
		if !declared(name) && (value < 0 || isShare && value > 1) {
			t.Errorf("%s is %v", name, value)
		}
	}
}

func noMoreIsUsedThanMade(t *testing.T, fs figures) {
	if fs["pushes_used"] > fs["pushes"] || fs["prefetches_used"] > fs["prefetches"] || fs["steered_hits"]+fs["fallbacks"] > fs["steered"] {
		t.Errorf("more was used than made: %v", fs)
	}
}

func whatWasNotMeasuredIsAbsent(t *testing.T, fs figures) {
	for name := range fs {
		part, isPart := strings.CutSuffix(name, "requests")
		if !isPart || declared(name) {
			continue
		}
		_, hasDelay := fs[part+"delay_ms"]
		_, hasHops := fs[part+"hops"]
		_, hasRatio := fs[part+"hit_ratio"]
		answered := fs[name] > fs[part+"timeouts"]
		if hasDelay != answered || hasHops && !answered || hasRatio && fs[name] == 0 {
			t.Errorf("with %v %s and %v time-outs: delay %v, hops %v, hit ratio %v", fs[name], name, fs[part+"timeouts"], hasDelay, hasHops, hasRatio)
		}
	}
}

func loadIsWithinTheRate(t *testing.T, l *logged) {
	for i, link := range l.result.Links {
		if rate := l.world.Graph.Links[i].Rate; link.Load != nil && *link.Load > 2*float64(rate) {
			t.Errorf("link %d of %d bit/s has a load of %v", i, rate, *link.Load)
		}
	}
}

func aNodeThatIsDownAsksForNothing(t *testing.T, l *logged) {
	subscribed := l.streams.Mode != decisions.Single
	for _, e := range l.entries {
		if e.kind == "request" && isDown(l.world, e.node, e.now) {
			t.Errorf("node %d asks for object %d at %v, while it is down", e.node, e.object, e.now)
		}
		for _, a := range e.orders {
			subscribes := subscribed && a.Kind == model.Send && a.Tag.Kind() == model.Notice && l.world.Catalog.StreamOf(a.Object) != nil
			if subscribes && isDown(l.world, a.Node, e.now) {
				t.Errorf("node %d subscribes at %v, while it is down", a.Node, e.now)
			}
		}
	}
	// So every strategy has the same requests for streams.
	var want int64
	for _, s := range l.world.Catalog.Streams {
		for i := range s.Count {
			made := s.Start + time.Duration(i)*s.Period
			for _, node := range s.Subscribers {
				if made >= l.world.Warmup && !isDown(l.world, node, made) {
					want++
				}
			}
		}
	}
	if got := l.result.Summary.Traffic["live"].Requests; got != want && l.world.Measure.Ignore == nil {
		t.Errorf("%d requests for streams, want %d", got, want)
	}
}

func TestStretchIsOneWithoutCaches(t *testing.T) {
	forSeeds(t, func(d *draft) bool {
		d.strategy, _ = decisions.Lookup("none")
		d.drawAll()
		// Both of these leave the single route.
		delete(d.root, "forwarding")
		delete(d.root, "routing")
		l := d.play(d.build())
		if l == nil || l.result.Summary.Stretch == nil {
			return false
		}
		if stretch := *l.result.Summary.Stretch; stretch != 1 {
			t.Errorf("stretch is %v", stretch)
		}
		return true
	})
}

func TestNoStrategyBeatsABoundThatIsDrawn(t *testing.T) {
	forSeeds(t, func(d *draft) bool {
		d.drawGraph()
		d.drawStores()
		d.drawMeasure()
		if d.chance(40) {
			d.drawTrouble()
		}
		if d.chance(20) {
			d.link["loss"] = 0.05 + 0.1*d.Float64()
		}
		// With equal popularity every strategy is near the bound, so a small excess shows.
		if d.chance(50) {
			d.workload["zipf"] = 0
		}
		if d.chance(30) {
			d.catalog["size"], d.workload["ranking"] = keys{"min": "1kB", "max": "12kB"}, one(d, "shared", "user")
		}
		d.catalog["objects"], d.workload["rate"], d.workload["duration"] = 300+d.IntN(700), 20, "50s"
		d.drawReplicas()
		if d.chance(30) {
			d.workload["mix"] = []any{
				keys{"name": "honest"}, keys{"rate": 10, "objects": "honest", "zipf": 2, "consumers": d.consumer},
			}
		}
		// What reads the future is not bound.
		if d.cache["eviction"] == "belady" || d.strategy.Knowledge == decisions.Clairvoyant {
			return false
		}
		world := d.build()
		if world == nil {
			return false
		}
		b, err := bound.Of(world)
		if err != nil {
			return false
		}
		l := d.play(world)
		if l == nil || !bound.Holds(l.result.Summary) {
			return false
		}
		s, limit := l.result.Summary, b.OnPath
		if slices.ContainsFunc(l.entries, steers) {
			limit = b.Anywhere
		}
		// One run in a million is five standard errors above its expectation.
		noise := 5*math.Sqrt(limit*(1-limit)/float64(s.Requests)) + 0.002
		if s.HitRatio > limit+noise {
			t.Errorf("the hit ratio is %.4f, and the bound %.4f", s.HitRatio, limit)
		}
		return true
	})
}

func steers(e entry) bool {
	return slices.ContainsFunc(e.decisions, func(d model.Decision) bool { return d.Kind == model.DecidedSteer || d.Kind == model.DecidedForward })
}

// A leaf asks, and so gains copies, until its link fails. The others do not need it.
func TestANodeThatRepairHasCutOffCostsNoRequest(t *testing.T) {
	forSeeds(t, func(d *draft) bool {
		if d.strategy.Name == "wayward" {
			return false // it drops Interests itself
		}
		link := []string{"r2", "r6"}
		d.topology["generator"], d.topology["depth"] = "tree", 2
		if d.strategy.Tiered || d.chance(20) {
			link = []string{"station0", "device0"}
			d.topology["generator"], d.topology["stations"], d.topology["devices"] = "mobile-cdn", 2, 3
			delete(d.topology, "depth")
		}
		// Steered Interests that meet can wait for each other, so requests come singly.
		d.link["delay"], d.workload["rate"], d.workload["duration"], d.workload["warmup"] = "10us", 2, "100s", "50s"
		d.link["rate"] = "10Gbps"
		d.measure["ignore"] = keys{"consumers": link[1:]}
		d.root["outages"], d.root["routing"] = []any{keys{"link": link, "at": "40s"}}, keys{"repair": one(d, "0s", "1s")}
		l := d.play(d.build())
		if l == nil {
			return false
		}
		if s := l.result.Summary; s.Timeouts > 0 || s.Retransmissions > 0 || s.Requests == 0 {
			t.Errorf("%d time-outs and %d retransmissions in %d requests", s.Timeouts, s.Retransmissions, s.Requests)
		}
		return true
	})
}

func TestOneSegmentAnObjectIsAsNoSegments(t *testing.T) {
	forSeeds(t, func(d *draft) bool {
		d.drawAll()
		delete(d.catalog, "segment")
		delete(d.interest, "window")
		d.catalog["size"], d.catalog["payload"] = "2kB", 2000
		whole := d.play(d.build())
		delete(d.catalog, "payload")
		d.catalog["segment"] = "2kB"
		split := d.play(d.build())
		if whole == nil || split == nil {
			return false
		}
		got, want := figuresOf(t, split.result.Summary.Shown()), figuresOf(t, whole.result.Summary.Shown())
		for name := range got {
			if strings.HasSuffix(name, "completion_ms") || strings.HasSuffix(name, "failed_transfers") {
				delete(got, name)
			}
		}
		compare(t, got, want)
		return true
	})
}
