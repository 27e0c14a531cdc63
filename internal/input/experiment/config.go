package experiment

import (
	"time"

	"decider/internal/input/generate"
	"decider/internal/model"
)

// Limits on an experiment, far above real use, so that a slip of the finger is
// refused at once.
const (
	MaxObjects    = 50_000_000 // stored objects, video chunks and stream packets together
	MaxObjectSize = 100_000_000_000
	MaxCacheSize  = 1_000_000_000_000_000
	MaxDuration   = 18250 * 24 * time.Hour

	maxRequests = 10_000_000_000
	maxPayload  = 8000 // an NDN packet ends at 8,800 bytes
	maxReplicas = 1000
	maxSeeds    = 100_000
	maxPoints   = 50_000
	maxRuns     = 1_000_000
	maxExact    = 1 << 53 // whole numbers up to here survive JSON
)

// AutoHopLimit stands for a hop limit that depends on the forwarding and the graph.
const AutoHopLimit = -1

// Config is a run's settings, typed and checked.
type Config struct {
	Topology Topology
	Flood    bool
	Payload  int
	Segments Segments
	Replicas int // how many producers each object has; 0 for one
	// Freshness is nil where copies never go stale.
	Freshness *Freshness
	Workload  Workload
	Cache     Cache
	Lifetime  time.Duration
	Retries   int
	HopLimit  int // 0 for none, or AutoHopLimit
	PITLimit  int // 0 for none
	Outages   []Outage
	Churn     *Churn // nil for none
	// If Repairs is set, routes follow each outage and contact, RepairDelay after it.
	Repairs     bool
	RepairDelay time.Duration
	Measure     Measure
	// Unused lists the keys that were given, but that the other settings leave
	// without effect.
	Unused []string
}

// Topology is a file or a generator, and the roles of its nodes.
type Topology struct {
	File, Format string // Format is empty where the content decides
	// How to read the file, as topology.Options has it.
	Separator, RateUnit, DelayUnit string
	Columns                        map[string]string
	// Confirmed says that the user has seen what is ignored and assumed in the file.
	Confirmed bool
	Generator generate.Spec
	// One of Contacts and Motion may name a file, by which links come and go.
	Contacts, Motion string
	Range            float64 // metres
	Fixed            []FixedNode
	// Seed, if not 0, replaces the run's seed for the graph and the placement rules.
	Seed      uint64
	Link      model.Link // for what the file does not give
	Producers Selector
	Consumers Selector
	Hosts     Hosts
}

// Hosts says which applications leave their routers for nodes of their own.
type Hosts struct {
	Consumers, Producers bool
	Link                 model.Link // between a host and its router
}

// The groups that a placement rule chooses among, besides a mobile CDN's tiers.
const (
	AmongAny     = "any"
	AmongEdge    = "edge"
	AmongCentral = "central"
	AmongMoving  = "moving"
	AmongFixed   = "fixed"
)

// Selector picks nodes by Names, or else by a rule. The zero Selector leaves
// the choice to its user.
type Selector struct {
	Key   string   // where it was set, for messages
	Names []string // names or globs
	Among string
	Count int     // 0 for all
	Share float64 // of the group, instead of Count
	// IDs, if not nil, and Degree, if not 0, narrow the group.
	IDs    []string // as in the topology file
	Degree [2]int   // the least and the most
}

// IsAuto reports whether the selector makes no choice of its own.
func (s Selector) IsAuto() bool { return s.Names == nil && s.Among == "" }

// The ways that consumers rank objects.
const (
	RankingShared = "shared"
	RankingUser   = "user"
	RankingGroup  = "group"
)

// Workload is a trace or some classes of synthetic requests, and any streams.
type Workload struct {
	Rate float64 // requests a second, of all consumers together, but for classes with their own
	// RateEach, if not 0, is each consumer's rate. Rate is then that of one
	// consumer, until CountConsumers is told how many there are.
	RateEach float64
	// Duration and Requests end the requests, whichever comes first. 0 is no bound.
	Duration       time.Duration
	Requests       int64
	Warmup, Sample time.Duration
	// WarmupRequests, if not 0, stands in for Warmup.
	WarmupRequests int64
	Ranking        string
	Classes        []Class
	Reshuffle      *Reshuffle
	Pause          time.Duration // between a chunk's arrival and the request for the next
	Trace          *Trace
	Streams        *Streams
}

// The distributions of sizes and of freshness.
const (
	Constant    = "constant"
	Uniform     = "uniform"
	Lognormal   = "lognormal"
	Pareto      = "pareto"
	Exponential = "exponential"
)

// Sizes is a distribution of object sizes in bytes. Draws lie from Min to Max.
type Sizes struct {
	Distribution string
	Min, Max     int64
	Mean         int64   // Constant and Lognormal
	Sigma        float64 // Lognormal: the standard deviation of the logarithm
	Shape        float64 // Pareto
}

// Trace is a request log and how to read it.
type Trace struct {
	File, Format string
	Separator    string
	// Confirmed says that the user has seen what is ignored and assumed in the file.
	Confirmed bool
	Columns   map[string]string
	TimeUnit  time.Duration
	DateOrder string
	// Order is "time" or "file", or empty or "auto" to leave it to the reader.
	Order string
	// TimeScale multiplies the trace's times; 0 leaves them as they are.
	TimeScale float64
	// RateGiven says that the workload's rate is the user's, which a trace with
	// times of its own will not use.
	RateGiven bool
	// OwnSizes takes sizes from the trace if it has any. Size serves otherwise.
	OwnSizes bool
	Size     Sizes
}

// Streams describes one constant-rate stream from each producer.
type Streams struct {
	Rate        int64 // bit/s
	Size        int64 // of a packet; 0 for the mean size of the stored objects
	Start       time.Duration
	Subscribers Selector
}

// Cache says which nodes cache, and how much.
type Cache struct {
	Nodes Selector
	Size  Capacity
	// FileSizes lets sizes in the topology file replace Size.
	FileSizes bool
	// Groups replace both, later groups over earlier ones. Tiers come first.
	Groups []CacheGroup
	// Budget, if not nil, is the total of all stores, and stands in for Size. Placement
	// deals what Groups leave of it.
	Budget    *Capacity
	Placement string
	Eviction  string
}

// The ways to deal a budget, besides Uniform.
const (
	ByDegree      = "degree"
	ByBetweenness = "betweenness"
	AtEdge        = "edge"
)

// CacheGroup gives some nodes a size of their own.
type CacheGroup struct {
	Nodes Selector
	Size  Capacity
}

// Capacity is a store's size in one of four measures; the others are 0.
type Capacity struct {
	Bytes    int64
	Objects  float64 // of the mean size
	Segments float64 // of the full size
	Percent  float64 // of the catalogue's bytes
}

// Outage takes the nodes that Node names down, or the link between two nodes.
type Outage struct {
	Key             string
	Node            Selector
	Link            []string
	At, For, Notice time.Duration // For 0 means for good
}

// Churn makes nodes leave and join after exponential times with these means.
type Churn struct {
	Nodes            Selector
	Up, Down, Notice time.Duration
}

// sectionKeys lists the keys of each fixed section of the file.
var sectionKeys = map[string][]string{
	"": {"version", "engine", "seeds", "strategies", "sweep", "scenario", "figures",
		"topology", "forwarding", "routing", "catalog", "workload", "cache", "interest", "outages", "churn", "measure"},
	"topology": {"file", "format", "generator", "seed", "link", "producers", "consumers", "hosts", "host_link",
		"separator", "columns", "rate_unit", "delay_unit", "override", "confirmed", "contacts", "motion", "range", "fixed",
		"nodes", "degree", "radius", "far", "beta", "transit_domains", "transit_nodes", "stubs", "stub_nodes",
		"fanout", "depth", "rows", "stations", "devices", "costs"},
	"topology.link":      {"rate", "delay", "queue", "loss"},
	"topology.host_link": {"rate", "delay", "queue", "loss"},
	"topology.override":  {"rate", "delay", "queue", "loss"},
	"topology.columns":   {"from", "to", "rate", "delay", "weight", "queue", "loss"},
	"topology.costs":     {"device", "station", "core", "internet", "peer"},
	"catalog":            {"objects", "size", "payload", "segment", "freshness", "replicas"},
	"scenario":           {"command", "vars", "dir", "files", "twin", "tiers", "video", "neighbour_timeout", "smallest_cache"},
	"measure":            {"ignore", "groups", "cold"},
	"routing":            {"repair"},
	"workload": {"rate", "rate_each", "duration", "requests", "warmup", "sample", "zipf", "q", "ranking", "reshuffle", "shot_noise",
		"type", "chunks", "correlation", "pause", "mix", "streams", "trace", "format", "columns", "time_unit", "time_scale", "date_order", "order",
		"separator", "confirmed"},
	"workload.reshuffle":  {"every", "at", "top"},
	"workload.shot_noise": {"arrivals", "lifetime"},
	"workload.columns":    {"time", "node", "client", "object", "size", "repeat"},
	"workload.streams":    {"rate", "size", "start", "subscribers"},
	"cache":               {"size", "budget", "placement", "eviction", "nodes", "tiers", "groups"},
	"cache.tiers":         {model.TierDevice, model.TierStation, model.TierCore},
	"interest":            {"lifetime", "retries", "hop_limit", "pit_limit", "window"},
	"churn":               {"nodes", "up", "down", "notice"},
}

// resolve checks a tree of settings. It also returns them with the defaults
// filled in, in a form that resolves to the same Config again.
func resolve(tree map[string]any) (*Config, map[string]any, error) {
	root := openRoot(tree)
	catalog, interest := root.section("catalog"), root.section("interest")
	c := &Config{
		Topology:  readTopology(root.section("topology")),
		Flood:     root.choice("forwarding", "shortest-path", "flood") == "flood",
		Segments:  readSegments(catalog, interest),
		Freshness: readFreshness(catalog),
		Workload:  readWorkload(root.section("workload"), catalog),
		Lifetime:  interest.milliseconds("lifetime", 2*time.Second, time.Millisecond, time.Hour),
		Retries:   interest.integer("retries", 3, 0, 100),
		Outages:   readOutages(root),
		Churn:     readChurn(root.section("churn")),
		Measure:   readMeasure(root.section("measure")),
	}
	c.Cache = readCache(root.section("cache"), c.Topology.File != "")
	groupClasses(root, &c.Measure, c.Workload.Classes)
	if catalog.has("replicas") {
		c.Replicas = catalog.integer("replicas", 1, 1, maxReplicas)
	}
	c.HopLimit, interest.resolved["hop_limit"] = AutoHopLimit, auto
	if !interest.isAuto("hop_limit") {
		c.HopLimit = interest.integer("hop_limit", 0, 0, model.MaxHopLimit)
	}
	if interest.has("pit_limit") {
		c.PITLimit = interest.integer("pit_limit", 0, 0, 1<<30)
	}
	c.Payload = int(c.Segments.Size)
	if c.Payload == 0 {
		c.Payload = catalog.integer("payload", 1024, 1, maxPayload)
	}
	routing := root.section("routing")
	if !routing.isOff("repair") || (c.Topology.Changes() && !routing.has("repair")) {
		c.Repairs, c.RepairDelay = true, routing.duration("repair", 0, 0, MaxDuration)
	}
	c.Unused = root.finish()
	return c, root.resolved, root.err
}
