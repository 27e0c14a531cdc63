package engines

import (
	"fmt"
	"slices"
	"time"

	"decider/decisions"
	"decider/internal/input/experiment"
	"decider/internal/model"
	"decider/internal/world"
)

// base mixes every kind of traffic, so that every mechanism of every strategy acts.
// Its rate divides no frame evenly, so the engines' rounding is tested too.
const base = `
topology:
  link: {rate: 73Mbps, delay: 1ms}
catalog: {size: {min: 2kB, max: 18kB}}
workload:
  rate: 200
  mix:
    - {type: static, share: 0.8, objects: 150}
    - {type: video, share: 0.2, objects: 20, chunks: 4, correlation: 0.8}
interest: {lifetime: 200ms, retries: 2}
`

const (
	stores  = "cache.size=100kB"
	streams = "workload.streams={rate: 400kbps, subscribers: 3, start: 600ms}"
	churn   = "churn={nodes: {count: 4, among: any}, up: 800ms, down: 200ms, notice: 20ms}"
	// idleGap outlasts an Interest, so each request has the network to itself.
	idleGap = 250 * time.Millisecond
)

// condition is a state of the network.
type condition struct {
	name string
	set  []string
	// requests is the number in a quick check.
	requests int
	// anyPolicy gives each strategy another replacement policy, so that all have a turn.
	anyPolicy bool
	// flat is set too, unless the topology is a mobile CDN.
	flat []string
	// input is nil where no file is read.
	input *input
}

var conditions = []condition{
	{name: "idle", requests: 40, set: []string{stores}},
	{name: "loaded", requests: 500, set: []string{stores, streams, "workload.rate=400"}},
	{name: "congested", requests: 400, set: []string{stores, streams, "workload.rate=400", "topology.link.rate=730kbps", "topology.link.queue=4"}},
	{name: "outage", requests: 300, set: []string{stores, streams, churn, "topology.link.loss=0.01"}},
	{name: "segments", requests: 60, anyPolicy: true, flat: []string{"topology.hosts=all"}, set: []string{
		"catalog.segment=4kB", "interest.window=2", "workload.pause=30ms", "topology.link.loss=0.01",
		"cache.budget=20%", "cache.placement=degree",
	}},
	{name: "stale", requests: 300, anyPolicy: true, set: []string{
		stores, streams, "catalog.freshness={min: 5ms, max: 400ms}", "workload.rate=400",
		"workload.mix=[{type: static, shot_noise: {arrivals: 30, lifetime: 500ms}}, {type: video, objects: 10, chunks: 4}]",
	}},
	{name: "repair", requests: 250, set: []string{stores, streams, churn, "routing.repair=50ms", "workload.reshuffle={every: 400ms}"}},
	{name: "classes", requests: 300, set: []string{
		stores, streams, "interest.pit_limit=20",
		"workload.mix=[{name: honest, objects: 100}, {type: video, share: 0.2, objects: 10, chunks: 3}, " +
			"{name: polluter, rate: 60, objects: honest, zipf: 0, consumers: {count: 2}, start: 200ms}, " +
			"{name: flood, rate: 150, type: missing, consumers: {count: 2}, start: 300ms, stop: 700ms}]",
	}, flat: []string{
		"topology.producers=[r0, r5, r9]", "catalog.replicas=2", "outages=[{node: r0, at: 400ms, for: 350ms}]", "routing.repair=50ms",
	}},
	{name: "contacts", requests: 250, input: &input{"topology.contacts", contacts}, set: []string{stores, streams, churn, "routing.repair=20ms"}},
	{name: "motion", requests: 300, input: &input{"topology.motion", traffic}, set: []string{stores, "topology.range=200"}, flat: []string{
		"topology.fixed=[{node: r0, x: 150, y: 0}, {node: r1, x: 750, y: 0}]", "topology.consumers={among: moving}", "catalog.replicas=2",
	}},
}

var forwardings = []string{"shortest-path", "flood"}

// Case is one strategy in one condition.
type Case struct {
	Strategy   string `json:"strategy"`
	Forwarding string `json:"forwarding"`
	Condition  string `json:"condition"`
	Seed       uint64 `json:"seed"`

	set    []string
	input  *input
	tiered bool
}

// Cases lists all conditions for the strategies. A full check has four times the
// requests of a quick one.
func Cases(strategies []decisions.Spec, seeds int, quick bool) []Case {
	var cases []Case
	policies := decisions.Policies()
	for i, spec := range strategies {
		graph := []string{"topology.generator=locality", "topology.nodes=12", "topology.degree=3", "topology.producers={count: 2}", "topology.consumers={count: 5}"}
		if spec.Tiered {
			graph = []string{"topology.generator=mobile-cdn", "topology.stations=3", "topology.devices=3"}
		}
		for _, forwarding := range forwardings {
			for _, c := range conditions {
				if !quick {
					c.requests *= 4
				}
				if !spec.Tiered {
					c.set = slices.Concat(c.set, c.flat)
				}
				if c.anyPolicy {
					c.set = append(slices.Clip(c.set), "cache.eviction="+policies[i%len(policies)].Name)
				}
				for seed := range uint64(seeds) {
					set := append([]string{"forwarding=" + forwarding, fmt.Sprint("workload.requests=", c.requests)}, graph...)
					cases = append(cases, Case{spec.Name, forwarding, c.name, seed + 1, append(set, c.set...), c.input, spec.Tiered})
				}
			}
		}
	}
	return cases
}

func (c Case) build(strategy string) (experiment.Run, *model.World, error) {
	if c.input != nil {
		setting, remove, err := c.input.write(c.Seed, c.tiered)
		if err != nil {
			return experiment.Run{}, nil, err
		}
		defer remove()
		c.set = append(slices.Clip(c.set), setting)
	}
	e, err := experiment.Parse("the engine check", []byte(base), experiment.Overrides{Strategies: []string{strategy}, Set: c.set, IgnoreEnv: true})
	if err != nil {
		return experiment.Run{}, nil, err
	}
	run := e.Runs()[0]
	run.Seed = c.Seed
	built, _, err := world.Build(run)
	if err != nil || c.Condition != "idle" {
		return run, built, err
	}
	w := *built
	w.Requests = func() (model.RequestSource, error) {
		source, err := built.Requests()
		return &spaced{RequestSource: source}, err
	}
	return run, &w, nil
}

// spaced puts idleGap between requests, which a Poisson process cannot promise.
type spaced struct {
	model.RequestSource
	at time.Duration
}

func (s *spaced) Read(buf []model.Request) (int, error) {
	n, err := s.RequestSource.Read(buf)
	for i := range buf[:n] {
		s.at += idleGap
		buf[i].At = s.at
	}
	return n, err
}
