package decisions

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/bits"
	"reflect"
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/fault"
	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/model/route"
)

// Core applies one strategy to one run. It is for Decider's own engines: no other
// module can make one, and it may change in any release.
type Core interface {
	engine.Core
	// Network returns the view that the strategy has.
	Network() *Network
}

// NewCore builds the [Core] for a run. It calls none of the strategy's code.
func NewCore(setup model.Setup, strategy Strategy) Core { return newCore(setup, strategy) }

// core is the [engine.Core]: it applies one strategy to one run.
type core struct {
	out engine.Outbox

	now      time.Duration
	doing    activity
	strategy Strategy
	hooks    hooks
	setup    model.Setup
	world    *model.World
	net      Network
	record   *metrics.Recorder
	routes   *route.Table
	seen     *observed // nil but for a scenario that reports all that happens

	policy      PolicySpec
	policyTypes []reflect.Type // those checked for dead hooks

	faces       []face
	adjacent    *idmap.Map // a node and a neighbour, to the face between them
	linkOutages []int
	stored      *idmap.Map // a node and an object, to the slot
	storeBusy   bool
	makingRoom  bool
	objects     int
	fetching    map[model.Copy]time.Duration // prefetches, to when they lapse

	packets  ring
	overhead metrics.Overhead
	timers   timers
	watches  watches
	streams  streams

	freshness  *freshness
	future     *Future
	meters     []*LoadMeter
	aggregates map[model.Copy]aggregate
	placements placements
	transfers  transfers

	// end is the time of the workload's last request, once that is known.
	end time.Duration

	// The hooks' arguments live here, off the heap's allocation path.
	interest Interest
	data     Data
	notice   Notice
	actions  Actions
}

type face struct {
	peer *Node
	cost float64
}

// newCore builds the core for a run. It calls none of the strategy's code.
func newCore(setup model.Setup, strategy Strategy) *core {
	world := setup.World
	g := world.Graph
	c := &core{
		strategy: strategy, hooks: hooksOf(strategy), setup: setup, world: world,
		record: metrics.NewRecorder(world), routes: route.New(g),
		faces: make([]face, 2*len(g.Links)), adjacent: idmap.NewBounded(len(g.Nodes), len(g.Nodes)),
		linkOutages: make([]int, len(g.Links)),
		objects:     world.Catalog.Objects(), fetching: map[model.Copy]time.Duration{},
		packets: newRing(world, setup.Scenario),
		end:     math.MaxInt64,
	}
	c.data.core, c.aggregates, c.transfers.waiting = c, map[model.Copy]aggregate{}, map[model.Copy][]model.Tag{}
	c.record.OnEnd, c.record.Distance = setup.OnRequestEnd, c.shortestDistance
	if world.Catalog.Freshness != nil {
		c.trackFreshness(world.Catalog.FreshnessOf)
	}
	c.stored = idmap.NewCrowded(len(g.Nodes), c.objects)
	c.net = Network{core: c, nodes: make([]*Node, len(g.Nodes))}
	nodes := make([]Node, len(g.Nodes))
	for i := range nodes {
		nodes[i] = Node{core: c, id: int32(i), store: store{capacity: world.Capacity[i]}}
		c.net.nodes[i] = &nodes[i]
	}
	for f := range int32(len(c.faces)) {
		owner, peer := &nodes[g.Owner(f)], &nodes[g.Peer(f)]
		c.faces[f] = face{peer, g.Links[f>>1].Cost}
		if owner.faceTo(peer) == idmap.Absent {
			c.adjacent.Set(owner.id, peer.id, f)
			owner.neighbours = append(owner.neighbours, peer)
		}
	}
	for _, id := range world.Producers {
		nodes[id].producer = true
	}
	for _, id := range world.Consumers {
		nodes[id].consumer = true
	}
	if setup.Observed != nil {
		c.seen = newObserved(c)
	}
	return c
}

// Start starts the strategy, and leaves the first timers in Orders.
func (c *core) Start() error {
	c.enter(0, -1, eventStart, model.AppFace)
	defer c.leave()
	policy, err := LookupPolicy(c.setup.Eviction)
	if err == nil {
		c.policy, err = policy.Configure(c.setup.EvictionParams)
	}
	if err != nil {
		return err
	}
	c.scheduleWorld()
	c.scheduleRepairs()
	if err := c.startStrategy(); err != nil {
		return err
	}
	if err := c.startStores(); err != nil {
		return err
	}
	if c.seen != nil {
		c.seen.started()
	}
	c.startStreams()
	return nil
}

func (c *core) startStrategy() error {
	h, name := &c.hooks, "strategy "+c.setup.Label
	warnOfDeadHooks[hooks](c, name, c.strategy)
	if h.router != nil && c.setup.Scenario {
		return fault.Inputf("%s routes requests by way of a chosen node, which needs a world that `decider run` builds", name)
	}
	if err := c.showFuture(h.offline, name); err != nil {
		return err
	}
	if h.start != nil {
		if err := h.start.Start(&c.net); err != nil {
			return fault.Inputf("%s cannot run here: %w", name, err)
		}
	}
	return nil
}

func (c *core) startStores() error {
	for _, n := range c.net.nodes {
		if n.scope(); n.Caches() {
			if err := c.startPolicy(n); err != nil {
				return err
			}
		}
	}
	return nil
}

// scope asks the strategy whether it acts at the node.
func (n *Node) scope() {
	h := &n.core.hooks
	n.steers = h.steer != nil && (h.steering == nil || h.steering.SteersAt(n))
	n.routes = h.router != nil && n.consumer
	n.actsOnData = h.after != nil && (h.acting == nil || h.acting.ActsOnDataAt(n))
}

func (c *core) startPolicy(n *Node) error {
	s, name := &n.store, "the replacement policy of strategy "+c.setup.Label
	if c.hooks.replacer != nil {
		s.policy = c.hooks.replacer.Replacement(n)
	}
	if s.policy == nil {
		if s.native = c.seen.nativeAt(n); s.native != nil {
			s.policy = s.native
			return nil
		}
		s.policy, name = c.policy.New(n), "replacement policy "+c.policy.Name
	}
	if t := reflect.TypeOf(s.policy); !slices.Contains(c.policyTypes, t) {
		c.policyTypes = append(c.policyTypes, t)
		warnOfDeadHooks[policyHooks](c, name, s.policy)
	}
	s.policyHooks = policyHooks{as[IncomingObserver](s.policy), as[Offline](s.policy)}
	return c.showFuture(s.offline, name)
}

// shortestDistance ignores repairs, so that a way round an outage shows as stretch.
func (c *core) shortestDistance(node, object int32) int32 {
	if producer := c.world.Catalog.OriginOf(object); producer >= 0 {
		return c.routes.Intact(producer).Hops[node]
	}
	return -1
}

// World returns the run's description.
func (c *core) World() *model.World { return c.world }

// Routes returns the paths that the engine has to forward along.
func (c *core) Routes() *route.Table { return c.routes }

// Waits returns the events whose answers can change what happens next.
func (c *core) Waits() model.Waits {
	h := &c.hooks
	w := model.Waits{Hit: h.hit != nil}
	for _, n := range c.net.nodes {
		w.Miss = append(w.Miss, n.steers || n.routes)
		w.Data = append(w.Data, n.actsOnData || (n.Caches() && (h.room != nil || h.evict != nil)))
	}
	return w
}

// NextID returns the id that the next packet will get.
func (c *core) NextID() uint64 { return c.packets.next }

// Learn gives the next object id to a name in a user's own scenario.
func (c *core) Learn(name string) {
	c.net.names = append(c.net.names, name)
	if c.objects++; c.seen != nil {
		c.seen.learn(name)
	}
}

func (c *core) Network() *Network        { return &c.net }
func (c *core) Outbox() *engine.Outbox   { return &c.out }
func (c *core) Objects() int             { return c.objects }
func (c *core) Name(object int32) string { return c.net.Name(Object(object)) }

func (c *core) Feed() (*engine.Feed, error) {
	ahead := -1
	if c.streams.Mode == Single {
		ahead = c.streams.Packets
	}
	return engine.NewFeed(c.world, ahead, func(end time.Duration) { c.end = end })
}

// Holds reports whether the copy is stored.
func (c *core) Holds(held model.Copy) bool { return c.net.nodes[held.Node].Has(Object(held.Object)) }

// decide adds a step to the node's history.
func (c *core) decide(n *Node, kind model.DecisionKind, object, peer int32) {
	step := uint64(kind)<<56 | uint64(peer+1)<<32 | uint64(uint32(object))
	n.digest = bits.RotateLeft64((n.digest^step)*0x9e3779b97f4a7c15, 29)
	if c.setup.OnDecision != nil {
		c.report(n, kind, object, peer)
	}
}

func (c *core) report(n *Node, kind model.DecisionKind, object, peer int32) {
	d := model.Decision{At: c.now, Node: n.id, Kind: kind, Object: object, Peer: peer, Event: c.doing.event.String(), From: -1}
	if from := c.peer(c.doing.face); from != nil {
		d.From = from.id
	}
	c.setup.OnDecision(d)
}

func (c *core) digest() string {
	histories := slices.Grow([]byte(nil), 8*len(c.net.nodes))
	for _, n := range c.net.nodes {
		histories = binary.BigEndian.AppendUint64(histories, n.digest)
	}
	sum := sha256.Sum256(histories)
	return hex.EncodeToString(sum[:8])
}

// node returns nil for a negative id.
func (c *core) node(id int32) *Node {
	if id < 0 {
		return nil
	}
	return c.net.nodes[id]
}

// peer returns nil for a face that is not a link's.
func (c *core) peer(face int32) *Node {
	if face < 0 {
		return nil
	}
	return c.faces[face].peer
}
