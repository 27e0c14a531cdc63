package strategytest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"decider/decisions"
	"decider/internal/fault"
	"decider/internal/model"
	"decider/internal/model/route"
)

// Scenario is a small network, drawn as text. Links carry 1 Gbit/s with a delay of
// 1 ms. An Interest lives for 2 s, and is sent again up to 3 times.
//
//	p - a - b - c     Scenario{
//	        |             Links:    "p-a-b-c b-d",
//	        d             Stores:   map[string]int64{"a": 1, "b": 2},
//	                      Requests: "c:0 c:0 d:1@2.5s",
//	                  }
type Scenario struct {
	// Links lists chains of nodes, with spaces between the chains.
	Links string
	// Producer makes every object. By default it is the first node of Links.
	Producer string
	// Stores gives the capacity in bytes of each node that caches.
	Stores map[string]int64
	// Requests lists NODE:OBJECT or NODE:OBJECT@TIME, in order of time. One without
	// a time comes 1 s after the one before it, or at 1 s. The strategy's timers
	// stop at the last.
	Requests string
	Outages  []Outage
	Flood    bool
	Seed     uint64
	Warmup   time.Duration // what happens before this is not measured

	// Size is each object's size in bytes, 1 by default, so that Stores counts
	// objects. Sizes replaces it for objects 0, 1 and so on.
	Size  int64
	Sizes []int64
	// Popularity holds the shares of objects 0, 1 and so on; others have none. If
	// it is nil, popularity is estimated from the requests.
	Popularity []float64
	// Demand does the same for each consumer. If it is nil, demand is not known.
	Demand map[string][]float64
	// Chunks, if set, makes the objects videos of that many chunks each.
	Chunks int
	Stream Stream
	// Pause is the time between a chunk's arrival and the request for the next. With
	// it, a request goes on to the end of its video.
	Pause time.Duration
	// Segment, if set, splits objects into segments of that many bytes, of which a
	// consumer waits for Window at a time, or 1. Requests names whole objects, and
	// an Outcome numbers the segments.
	Segment int64
	Window  int
	// Freshness, if set, is every object's FreshnessPeriod, in whole milliseconds.
	Freshness time.Duration
	// Repair, if set, is how long routes take to follow an outage's start or end.
	Repair time.Duration

	// Costs replaces the cost, 1, of links named as in Links: "a-b".
	Costs map[string]float64
	// Tiers and PeerCost describe a mobile CDN.
	Tiers    map[string]decisions.Tier
	PeerCost float64
}

// Outage takes a node, "a", or a link, "a-b", down. A For of 0 means for good. A
// node knows 100 ms beforehand that it will leave.
type Outage struct {
	Of      string
	At, For time.Duration
}

// Stream is a real-time stream from the producer, which starts at 1 s. Its packets
// are numbered after all other objects.
type Stream struct {
	Packets     int
	Period      time.Duration
	Subscribers []string
}

// drawing turns a Scenario into a run. It keeps the first mistake that it meets.
type drawing struct {
	Scenario
	world    *model.World
	names    []string
	requests []model.Request
	err      error
}

func (s Scenario) build() (*model.World, error) {
	d := &drawing{Scenario: s, world: &model.World{
		Seed: s.Seed, Flood: s.Flood, Warmup: s.Warmup, Graph: &model.Graph{PeerCost: s.PeerCost},
		Pause: s.Pause, Repairs: s.Repair > 0, RepairDelay: s.Repair,
		Payload: 1024, Lifetime: 2 * time.Second, Retries: 3,
	}}
	d.drawLinks()
	if len(d.world.Graph.Links) == 0 || d.err != nil {
		return nil, cmp.Or(d.err, errors.New(`the scenario has no links; give chains such as "p-a-b a-c"`))
	}
	d.describeNodes()
	d.readRequests()
	d.fillCatalog()
	d.scheduleOutages()
	d.world.HopLimit = route.FloodHopLimit(d.world)
	if s.Freshness > 0 {
		d.world.Catalog.Freshness = []time.Duration{s.Freshness}
	}
	if s.Segment > 0 {
		d.fail(d.world.Segment(s.Segment, int32(max(s.Window, 1))))
	}
	return d.world, d.err
}

func (d *drawing) fail(err error) { d.err = cmp.Or(d.err, err) }

func (d *drawing) node(name string) int32 {
	id := slices.Index(d.names, name)
	if id < 0 {
		d.fail(fault.Unknown("node", name, d.names))
	}
	return int32(max(id, 0))
}

func (d *drawing) link(name string) int32 {
	from, to, _ := strings.Cut(name, "-")
	a, b := d.node(from), d.node(to)
	id := slices.IndexFunc(d.world.Graph.Links, func(l model.Link) bool { return (l.A == a && l.B == b) || (l.A == b && l.B == a) })
	if id < 0 {
		d.fail(fmt.Errorf("there is no link %q", name))
	}
	return int32(max(id, 0))
}

func (d *drawing) drawLinks() {
	g := d.world.Graph
	for chain := range strings.FieldsSeq(d.Links) {
		names := strings.Split(chain, "-")
		for i, name := range names {
			if name == "" || len(names) == 1 || (i > 0 && name == names[i-1]) {
				d.fail(fmt.Errorf(`%q is not a chain of nodes such as "a-b-c"`, chain))
			}
			if !slices.Contains(d.names, name) {
				d.names, g.Nodes = append(d.names, name), append(g.Nodes, model.Node{Name: name})
			}
			if i > 0 {
				g.Links = append(g.Links, model.Link{
					A: d.node(names[i-1]), B: d.node(name), Rate: 1e9, Delay: time.Millisecond, Queue: 100, Weight: 1, Cost: 1,
				})
			}
		}
	}
}

func (d *drawing) describeNodes() {
	d.world.Producers = []int32{d.node(cmp.Or(d.Producer, d.names[0]))}
	d.world.Capacity = make([]int64, len(d.names))
	for _, name := range slices.Sorted(maps.Keys(d.Stores)) {
		d.world.Capacity[d.node(name)] = d.Stores[name]
	}
	for _, name := range slices.Sorted(maps.Keys(d.Tiers)) {
		d.world.Graph.Nodes[d.node(name)].Tier = string(d.Tiers[name])
	}
	for _, name := range slices.Sorted(maps.Keys(d.Costs)) {
		d.world.Graph.Links[d.link(name)].Cost = d.Costs[name]
	}
}

func (d *drawing) consumer(name string) int32 {
	id := d.node(name)
	if !slices.Contains(d.world.Consumers, id) {
		d.world.Consumers = append(d.world.Consumers, id)
	}
	return id
}

func (d *drawing) readRequests() {
	var last time.Duration
	for word := range strings.FieldsSeq(d.Requests) {
		what, when, timed := strings.Cut(word, "@")
		name, number, _ := strings.Cut(what, ":")
		object, err := strconv.ParseUint(number, 10, 20)
		at := last + time.Second
		if timed && err == nil {
			at, err = time.ParseDuration(when)
		}
		if err != nil || at < last {
			d.fail(fmt.Errorf(`%q is not a request such as "c:0" or "c:0@2.5s", in order of time`, word))
			return
		}
		r := model.Request{At: at, Node: d.consumer(name), Object: int32(object), Chunks: 1}
		if d.Pause > 0 && d.Chunks > 0 {
			r.Chunks = int32(d.Chunks) - r.Object%int32(d.Chunks)
		}
		d.requests, last = append(d.requests, r), at
	}
	d.world.Requests = func() (model.RequestSource, error) { return &listed{d.requests}, nil }
}

func (d *drawing) fillCatalog() {
	c, objects := &d.world.Catalog, max(1, len(d.Sizes), len(d.Popularity))
	for _, r := range d.requests {
		objects = max(objects, int(r.Object)+1)
	}
	if d.Chunks > 0 {
		objects = (objects + d.Chunks - 1) / d.Chunks * d.Chunks
		c.Videos = []model.VideoRange{{Count: int32(objects), Chunks: int32(d.Chunks)}}
	}
	c.Origins, c.Size, c.Sizes = slices.Repeat(d.world.Producers, objects), max(d.Size, 1), d.Sizes
	if d.Popularity != nil {
		d.world.Popularity = func(object int32) float64 { return share(d.Popularity, object) }
	}
	if d.Demand != nil {
		for _, name := range slices.Sorted(maps.Keys(d.Demand)) {
			d.consumer(name)
		}
		d.world.Demand = func() (model.DemandFunc, error) {
			return func(node, object int32) float64 { return share(d.Demand[d.names[node]], object) }, nil
		}
	}
	if d.Stream.Packets > 0 {
		stream := model.Stream{
			Producer: d.world.Producers[0], First: int32(objects), Count: int32(d.Stream.Packets),
			Size: c.Size, Start: time.Second, Period: d.Stream.Period,
		}
		if stream.Period <= 0 {
			d.fail(errors.New("the stream needs a Period"))
		}
		for _, name := range d.Stream.Subscribers {
			stream.Subscribers = append(stream.Subscribers, d.consumer(name))
		}
		c.Streams = []model.Stream{stream}
	}
}

func share(shares []float64, object int32) float64 {
	if int(object) < len(shares) {
		return shares[object]
	}
	return 0
}

func (d *drawing) scheduleOutages() {
	for _, o := range d.Outages {
		outage := model.Outage{Node: -1, Link: -1, Start: o.At, Notice: 100 * time.Millisecond}
		if o.For > 0 {
			outage.End = o.At + o.For
		}
		if strings.Contains(o.Of, "-") {
			outage.Link = d.link(o.Of)
		} else {
			outage.Node = d.node(o.Of)
		}
		d.world.Outages = append(d.world.Outages, outage)
	}
}

type listed struct{ rest []model.Request }

func (l *listed) Read(buf []model.Request) (int, error) {
	if len(l.rest) == 0 {
		return 0, io.EOF
	}
	n := copy(buf, l.rest)
	l.rest = l.rest[n:]
	return n, nil
}

func (l *listed) Close() error { return nil }
