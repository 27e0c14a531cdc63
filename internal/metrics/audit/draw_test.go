package audit

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"decider/decisions"
	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/world"
	_ "decider/strategies"
)

var (
	seeds = flag.Int("seeds", 100, "how many experiments each test draws")
	first = flag.Uint64("first", 1, "the first seed")
)

type keys = map[string]any

// draft is an experiment that is being drawn.
type draft struct {
	*rand.Rand
	t        *testing.T
	seed     uint64
	strategy decisions.Spec

	root, topology, link, catalog, workload, cache, interest, measure keys
	// consumer is the name of one.
	consumer string
}

// forSeeds runs the test on each seed, with the strategies in turn. It may leave a seed
// out, but not most of them.
func forSeeds(t *testing.T, test func(d *draft) (applies bool)) {
	strategies, applied := decisions.Strategies(), 0
	for seed := *first; seed < *first+uint64(*seeds) && !t.Failed(); seed++ {
		d := newDraft(t, seed, strategies[seed%uint64(len(strategies))])
		if test(d) {
			applied++
		}
		if t.Failed() {
			t.Logf("repeat this with -first %d -seeds 1; it is %s in\n%s", seed, d.strategy.Name, d.text())
		}
	}
	t.Logf("%d of %d seeds applied", applied, *seeds)
	if !t.Failed() && *seeds >= 20 && applied < *seeds/4 {
		t.Error("that is too few")
	}
}

// newDraft returns an experiment on fast links that lose nothing, with static objects.
func newDraft(t *testing.T, seed uint64, strategy decisions.Spec) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 21)), t: t, seed: seed, strategy: strategy, measure: keys{}}
	d.link = keys{"rate": "100Mbps", "delay": fmt.Sprintf("%dus", 200+d.IntN(8000))}
	d.topology = keys{"link": d.link}
	d.catalog = keys{"objects": 5 + d.IntN(60), "size": "4kB"}
	d.workload = keys{"rate": 20 + d.IntN(80), "duration": "4s", "zipf": 1.4 * d.Float64()}
	d.cache = keys{"size": fmt.Sprintf("%dkB", 16+d.IntN(60)), "eviction": one(d, decisions.Policies()...).Name}
	d.interest = keys{}
	d.root = keys{
		"topology": d.topology, "catalog": d.catalog, "workload": d.workload, "cache": d.cache, "interest": d.interest,
		"measure": d.measure, "seeds": []uint64{seed},
	}
	return d
}

func one[T any](d *draft, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d *draft) chance(percent int) bool { return d.IntN(100) < percent }

func (d *draft) drawGraph() {
	t := d.topology
	if d.strategy.Tiered || d.chance(10) {
		t["generator"], t["stations"], t["devices"], d.consumer = "mobile-cdn", 2+d.IntN(2), 2+d.IntN(2), "device1"
		return
	}
	t["generator"], d.consumer = one(d, "path", "tree", "grid", "locality", "waxman", "barabasi-albert"), "r2"
	switch t["generator"] {
	case "tree":
		t["depth"], t["fanout"] = 2, 2+d.IntN(2)
	case "grid":
		t["rows"], t["columns"] = 2+d.IntN(2), 3
	case "path":
		t["nodes"] = 5 + d.IntN(3)
	default:
		t["nodes"] = 8 + d.IntN(6)
	}
	t["producers"] = one(d, []string{"r0"}, []string{"r0", "r3"})
	t["consumers"] = one(d, []string{"r2", "r4"}, []string{"r[1-9]"}, []string{"r*"})
}

func (d *draft) drawStores() {
	if d.chance(15) && d.topology["generator"] != "mobile-cdn" {
		d.cache["nodes"] = keys{"among": "any"} // producers too
	}
	if d.chance(15) {
		delete(d.cache, "size")
		d.cache["budget"], d.cache["placement"] = "400kB", one(d, "uniform", "degree", "betweenness", "edge")
	}
}

func (d *draft) drawTrouble() {
	if d.chance(20) {
		d.link["loss"] = 0.1 * d.Float64()
	}
	if d.chance(30) {
		d.link["rate"], d.link["queue"] = one(d, "400kbps", "1Mbps", "3Mbps"), 1+d.IntN(5)
	}
	if d.chance(50) {
		d.interest["lifetime"], d.interest["retries"] = one(d, "700ms", "1s"), d.IntN(3)
	}
	if d.chance(10) {
		d.interest["hop_limit"] = 3 + d.IntN(8)
	}
	if d.chance(25) {
		outage := keys{"node": keys{"count": 1 + d.IntN(2)}, "at": fmt.Sprintf("%dms", d.IntN(3000))}
		if d.chance(70) {
			outage["for"] = fmt.Sprintf("%dms", 1+d.IntN(2000))
		}
		d.root["outages"] = []any{outage}
	}
	if d.chance(20) {
		d.root["churn"] = keys{"up": "2s", "down": "600ms"}
	}
}

func (d *draft) drawRouting() {
	if d.chance(20) {
		d.root["forwarding"], d.workload["rate"] = "flood", 15
	}
	if d.chance(40) {
		d.root["routing"] = keys{"repair": one(d, "0s", "100ms")}
	}
}

func (d *draft) drawContent() {
	if d.chance(30) {
		d.catalog["size"] = keys{"min": "1kB", "max": "12kB"}
	}
	if d.chance(25) {
		d.catalog["freshness"] = one[any](d, "1s", keys{"min": "20ms", "max": "3s"})
	}
	if d.chance(25) {
		d.workload["mix"] = []any{keys{"type": "video", "objects": 6, "chunks": 4}, keys{"type": "static"}}
		d.workload["pause"] = one(d, "0s", "150ms")
	}
	if d.chance(25) {
		d.workload["streams"] = keys{"rate": "160kbps", "size": "2kB", "start": one(d, "0s", "1s")}
	}
	switch d.IntN(10) {
	case 0:
		d.workload["ranking"] = one(d, "user", "group")
	case 1:
		d.workload["reshuffle"] = keys{"every": "1s"}
	case 2:
		d.workload["shot_noise"] = keys{"arrivals": 8, "lifetime": "1s"}
	case 3:
		d.drawTrace()
	}
}

// drawTrace has names with prefixes, and many requests at the same instant.
func (d *draft) drawTrace() {
	text := "time,object\n"
	for i := range 150 {
		text += fmt.Sprintf("%.1f,/%s/%d\n", float64(i/4)/10, one(d, "good", "good", "goodbye", "evil"), d.IntN(12))
	}
	file := filepath.Join(d.t.TempDir(), "trace.csv")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		d.t.Fatal(err)
	}
	for _, key := range []string{"rate", "zipf", "mix", "pause"} {
		delete(d.workload, key)
	}
	delete(d.catalog, "objects")
	d.workload["trace"] = file
}

func (d *draft) drawSegments() {
	if d.chance(25) {
		d.catalog["segment"], d.interest["window"] = one(d, "1kB", "3kB"), 1+d.IntN(4)
	} else if d.chance(30) {
		d.catalog["payload"] = 1 + d.IntN(2000)
	}
}

func (d *draft) drawMeasure() {
	if d.chance(50) {
		d.workload["warmup"] = one(d, fmt.Sprintf("%dms", 1+d.IntN(2000)), fmt.Sprintf("%d requests", 1+d.IntN(30)))
	}
	if d.chance(20) {
		d.measure["ignore"] = one[any](d, []string{"/evil", "/r3"}, keys{"consumers": []string{d.consumer}})
	}
	if d.chance(40) {
		d.measure["groups"] = keys{
			"named": keys{"prefixes": []string{"/good", "/r0/", "/origin/1"}},
			"near":  keys{"consumers": []string{"*[12]"}},
			"both":  keys{"prefixes": []string{"/good", "/r0"}, "consumers": []string{d.consumer}},
		}
	}
}

// drawAll draws every part of the model.
func (d *draft) drawAll() {
	d.drawGraph()
	d.drawStores()
	d.drawTrouble()
	d.drawRouting()
	d.drawContent()
	d.drawSegments()
	d.drawMeasure()
	if d.chance(15) && d.topology["generator"] != "mobile-cdn" {
		d.topology["hosts"] = one(d, "consumers", "all")
	}
	d.drawReplicas()
	d.drawClasses()
}

func (d *draft) drawReplicas() {
	if d.topology["generator"] != "mobile-cdn" && d.chance(30) {
		d.topology["producers"], d.catalog["replicas"] = []string{"r0", "r1", "r3"}, 2+d.IntN(2)
	}
}

// drawClasses has two classes ask for the same objects at one node, where that is allowed.
func (d *draft) drawClasses() {
	if d.workload["trace"] != nil || !d.chance(40) {
		return
	}
	mix, _ := d.workload["mix"].([]any)
	polluter := keys{"name": "polluter", "rate": 25, "zipf": 0.3, "start": one(d, "0s", "1s"), "consumers": d.consumer}
	if d.catalog["segment"] == nil && d.workload["shot_noise"] == nil {
		polluter["objects"] = "honest"
	}
	d.workload["mix"] = append(mix, keys{"name": "honest"}, polluter, keys{"name": "flood", "type": "missing", "share": 0.2, "stop": "3s"})
	if d.chance(20) {
		d.measure["ignore"] = keys{"classes": one(d, "polluter", "flood")}
	}
}

// params varies the choices that take a strategy down another path of the core.
func (d *draft) params() keys {
	turn := int(d.seed) / len(decisions.Strategies())
	switch d.strategy.Name {
	case "hash-routing":
		return keys{"delivery": []string{"symmetric", "asymmetric", "multicast"}[turn%3]}
	case "cdbpc":
		return keys{"period": "300ms"}
	}
	return nil
}

func (d *draft) text() string {
	text, err := json.Marshal(d.root)
	if err != nil {
		d.t.Fatal(err)
	}
	return string(text)
}

// build returns nil for the few draws that leave nothing to measure.
func (d *draft) build() *model.World {
	e, err := experiment.Parse("drawn.yaml", []byte(d.text()), experiment.Overrides{Strategies: []string{"lce"}, IgnoreEnv: true})
	if err != nil {
		d.t.Error(err)
		return nil
	}
	built, _, err := world.Build(e.Runs()[0])
	if !d.usable(err) {
		return nil
	}
	return built
}

// usable fails the test on any error but those that a draw may rightly meet.
func (d *draft) usable(err error) bool {
	excused := []string{"leaves nothing to measure", "cannot run here", "could not be counted apart"}
	if err != nil && !slices.ContainsFunc(excused, func(text string) bool { return strings.Contains(err.Error(), text) }) {
		d.t.Error(err)
	}
	return err == nil
}
