package decisions

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/fault"
	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/model/route"
)

func init() {
	engine.NewCore = func(setup model.Setup, strategy any) engine.Core { return newCore(setup, strategy.(Strategy)) }
}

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

	faces       []face
	adjacent    *idmap.Map // a node and a neighbour, to the face between them
	linkOutages []int
	stored      *idmap.Map // a node and an object, to the slot
	storeBusy   bool
	objects     int
	fetching    map[model.Copy]time.Duration // prefetches, to when they lapse

	packets  ring
	overhead metrics.Overhead
	timers   timers
	streams  streams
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

// hooks holds the optional interfaces that the strategy has.
type hooks struct {
	request  RequestObserver
	interest InterestObserver
	answer   AnswerObserver
	data     DataObserver
	store    StoreObserver
	steer    Steerer
	fallback FallbackObserver
	hit      HitHandler
	room     RoomMaker
	after    DataHandler
	push     PushHandler
	evict    EvictionHandler
	notice   NoticeHandler
	timer    TimerHandler
	link     LinkHandler
	leave    LeaveHandler
}

func as[T any](s Strategy) T {
	hook, _ := s.(T)
	return hook
}

func hooksOf(s Strategy) hooks {
	return hooks{
		as[RequestObserver](s), as[InterestObserver](s), as[AnswerObserver](s), as[DataObserver](s),
		as[StoreObserver](s), as[Steerer](s), as[FallbackObserver](s), as[HitHandler](s),
		as[RoomMaker](s), as[DataHandler](s), as[PushHandler](s), as[EvictionHandler](s),
		as[NoticeHandler](s), as[TimerHandler](s), as[LinkHandler](s), as[LeaveHandler](s),
	}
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
	c.record.OnEnd = setup.OnRequestEnd
	c.stored = idmap.NewCrowded(len(g.Nodes), c.objects)
	c.net = Network{core: c, nodes: make([]*Node, len(g.Nodes)), counters: map[string]*Counter{}}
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
	return c
}

// Start starts the strategy, and leaves the first timers in Orders.
func (c *core) Start() error {
	c.enter(0, -1, eventStart, model.AppFace)
	defer c.leave()
	policy, err := LookupPolicy(c.setup.Eviction)
	if err != nil {
		return err
	}
	c.scheduleWorld()
	if s := as[Starter](c.strategy); s != nil {
		if err := s.Start(&c.net); err != nil {
			return fault.Inputf("strategy %s cannot run here: %w", c.setup.Label, err)
		}
	}
	replacer, steering, acting := as[Replacer](c.strategy), as[SteeringScope](c.strategy), as[DataScope](c.strategy)
	for _, n := range c.net.nodes {
		n.steers = c.hooks.steer != nil && (steering == nil || steering.SteersAt(n))
		n.actsOnData = c.hooks.after != nil && (acting == nil || acting.ActsOnDataAt(n))
		if n.Caches() && replacer != nil {
			n.store.policy = replacer.Replacement(n)
		}
		if n.Caches() && n.store.policy == nil {
			n.store.policy = policy.New(n)
		}
	}
	c.startStreams()
	return nil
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
		w.Miss = append(w.Miss, n.steers)
		w.Data = append(w.Data, n.actsOnData || (n.Caches() && (h.room != nil || h.evict != nil)))
	}
	return w
}

// NextID returns the id that the next packet will get.
func (c *core) NextID() uint64 { return c.packets.next }

// Learn gives the next object id to a name in a user's own scenario.
func (c *core) Learn(name string) {
	c.net.names = append(c.net.names, name)
	c.objects++
}

func (c *core) View() any                { return &c.net }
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

// Finish checks the engine's stores against the core's, and returns the results.
func (c *core) Finish(now time.Duration, stores []model.Copy, links []model.LinkCount) (*metrics.Result, error) {
	if err := c.compareStores(stores); err != nil {
		return nil, err
	}
	// A user's own scenario stops without draining. What it asked for in its last
	// moments has neither been answered nor timed out, and is not counted.
	since := now
	if c.setup.Scenario {
		since -= c.world.Lifetime
	}
	for _, open := range c.record.Unfinished(since) {
		if !c.setup.Scenario && !c.streams.relays(c.world, open.Object) {
			return nil, fmt.Errorf("the engine stopped before the request for object %d at %q had ended",
				open.Object, c.node(open.Node).Name())
		}
		c.record.Close(now, open.Node, open.Object, nil)
	}
	result := c.record.Result(links, c.overhead)
	result.Summary.Digest = c.digest()
	if len(c.net.counters) > 0 {
		result.Summary.Counters = map[string]int64{}
		for name, counter := range c.net.counters {
			result.Summary.Counters[name] = counter.n
		}
	}
	return result, nil
}

func (c *core) compareStores(stores []model.Copy) error {
	seen := make([][]bool, len(c.net.nodes)) // by slot
	for i, n := range c.net.nodes {
		seen[i] = make([]bool, len(n.store.slots))
	}
	for _, held := range stores {
		slot := c.node(held.Node).slotOf(Object(held.Object))
		if slot == idmap.Absent {
			return fmt.Errorf("the engine's store at %q holds object %d, and the core's does not", c.node(held.Node).Name(), held.Object)
		}
		seen[held.Node][slot] = true
	}
	for _, n := range c.net.nodes {
		for i, slot := range n.store.slots {
			if slot.filled && !seen[n.id][i] {
				return fmt.Errorf("the core's store at %q holds object %d, and the engine's does not", n.Name(), slot.object)
			}
		}
	}
	return nil
}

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
