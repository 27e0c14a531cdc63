package decisions

import (
	"math"
	"reflect"
	"slices"
	"time"

	"decider/internal/core/detour"
	"decider/internal/core/outage"
	"decider/internal/core/placement"
	"decider/internal/core/scenario"
	"decider/internal/core/state"
	"decider/internal/core/store"
	"decider/internal/core/stream"
	"decider/internal/core/transfer"
	"decider/internal/engine"
	"decider/internal/fault"
	"decider/internal/idmap"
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

// core is the pipeline between an engine and the strategy's hooks.
type core struct {
	run      state.Run
	strategy Strategy
	hooks    hooks
	net      Network

	// Each of these parts is nil in a run that has no use for it.
	scenario  *scenario.Observer
	outages   *outage.Schedule
	detours   *detour.Forwarder
	streams   *stream.Relay
	transfers *transfer.Table
	courier   *placement.Courier
	future    *Future
	meters    meters

	forwarding *forwarding

	replacement replacement
	prefetches  map[model.Copy]prefetch // those under way
	watches     watches
	onTimer     state.Handler
	// countsWarmup says that a scenario's warm-up is a count of requests, which has yet to be reached.
	countsWarmup bool
	// streamsAhead is how many packets ahead single Interests ask for streams.
	streamsAhead int
	// end is the time of the workload's last request, once that is known.
	end time.Duration

	// askedForCatalog tells why a strategy may have refused to start.
	askedForCatalog bool

	// The hooks' arguments live here, off the heap's allocation path.
	interest Interest
	data     Data
	notice   Notice
	actions  Actions
}

// NewCore builds the [Core] for a run. It calls none of the strategy's code.
func NewCore(setup model.Setup, strategy Strategy) Core {
	c := &core{strategy: strategy, hooks: hooksOf(strategy), prefetches: map[model.Copy]prefetch{}, end: math.MaxInt64}
	c.run.Open(setup)
	c.net = Network{core: c, nodes: c.newNodes()}
	c.data.core, c.onTimer = c, c.strategyTimer
	if setup.Scenario != nil {
		c.scenario = scenario.New(&c.run, scenarioPipeline{c})
	}
	if len(setup.World.Outages) > 0 || setup.World.Graph.Changing() {
		c.outages = outage.New(&c.run, c.outageHooks())
	}
	if c.hooks.router != nil {
		c.detours = detour.New(&c.run, detourPipeline{c})
	}
	c.forwarding = newForwarding(c)
	if setup.World.Transfers() {
		c.transfers = transfer.New(&c.run, c.abandoned)
	}
	return c
}

func (c *core) newNodes() []*Node {
	world, links := c.run.World, &c.run.Links
	nodes, all := make([]Node, len(world.Graph.Nodes)), make([]*Node, len(world.Graph.Nodes))
	for i := range int32(len(nodes)) {
		nodes[i] = Node{core: c, id: i, store: c.run.Stores.At(i)}
		all[i] = &nodes[i]
	}
	for face := range links.Faces() {
		owner, peer := all[links.Owner(face)], all[links.Peer(face)]
		if owner.faceTo(peer) == face {
			owner.neighbours = append(owner.neighbours, peer)
		}
	}
	for _, id := range world.Producers {
		nodes[id].producer = true
	}
	for _, id := range world.Consumers {
		nodes[id].consumer = true
	}
	return all
}

// Start starts the strategy, and leaves the first timers in the outbox.
func (c *core) Start() error {
	c.run.Enter(0, -1, state.Start, model.AppFace)
	defer c.run.Leave()
	if err := c.replacement.choose(&c.run.Setup); err != nil {
		return err
	}
	if err := c.startMeasuring(); err != nil {
		return err
	}
	if c.outages != nil {
		c.outages.Start()
	}
	if c.scenario != nil {
		if err := c.scenario.SwitchOffSmallStores(); err != nil {
			return err
		}
	}
	if err := c.startStrategy(); err != nil {
		return err
	}
	if err := c.startStores(); err != nil {
		return err
	}
	if c.scenario != nil {
		c.scenario.Started(c.Waits())
	}
	c.startStreams()
	return nil
}

func (c *core) startStrategy() error {
	h, name := &c.hooks, "strategy "+c.run.Setup.Label
	warnOfDeadHooks[hooks](c, name, c.strategy)
	if h.router != nil && !c.net.CatalogKnown() {
		return fault.Inputf("%s routes requests by way of a chosen node, which needs a world that `decider run` builds; %w", name, model.ErrNoCatalogue)
	}
	if err := c.showFuture(h.offline, name); err != nil {
		return err
	}
	if h.start == nil {
		return nil
	}
	switch err := h.start.Start(&c.net); {
	case err != nil && c.askedForCatalog && !c.net.CatalogKnown():
		return fault.Inputf("%s cannot run here: %w; %w", name, err, model.ErrNoCatalogue)
	case err != nil:
		return fault.Inputf("%s cannot run here: %w", name, err)
	}
	return nil
}

func (c *core) startStores() error {
	for _, n := range c.net.nodes {
		n.scope()
		if !n.Caches() {
			continue
		}
		if err := c.startPolicy(n); err != nil {
			return err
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
	if f := n.core.forwarding; f != nil {
		n.follows = f.followsAt(n)
	}
}

func (c *core) startPolicy(n *Node) error {
	name := "the replacement policy of strategy " + c.run.Setup.Label
	if c.hooks.replacer != nil {
		n.policy = c.hooks.replacer.Replacement(n)
	}
	if n.policy == nil && c.scenario != nil {
		n.nfd = c.scenario.OpenPolicy(n.id)
	}
	if n.nfd != nil {
		n.policy = nfdPolicy{n.nfd}
		return nil
	}
	r := &c.replacement
	if n.policy == nil {
		n.policy, name = r.spec.New(n), "replacement policy "+r.spec.Name
	}
	if t := reflect.TypeOf(n.policy); !slices.Contains(r.checked, t) {
		r.checked = append(r.checked, t)
		warnOfDeadHooks[policyHooks](c, name, n.policy)
	}
	n.policyHooks = policyHooks{as[IncomingObserver](n.policy), as[Offline](n.policy)}
	return c.showFuture(n.offline, name)
}

// Waits returns the events whose answers can change what happens next.
func (c *core) Waits() model.Waits {
	h := &c.hooks
	w := model.Waits{Hit: h.hit != nil || c.countsWarmup}
	for _, n := range c.net.nodes {
		w.Miss = append(w.Miss, n.steers || n.routes || c.countsWarmup || n.follows&(model.Leads|model.Counts) != 0)
		w.Data = append(w.Data, n.actsOnData || (n.Caches() && (h.room != nil || h.evict != nil)))
		if c.forwarding != nil {
			w.Follows = append(w.Follows, n.follows)
		}
	}
	return w
}

func (c *core) Network() *Network        { return &c.net }
func (c *core) World() *model.World      { return c.run.World }
func (c *core) Routes() *route.Table     { return c.run.Routes }
func (c *core) Outbox() *engine.Outbox   { return &c.run.Out }
func (c *core) Copies() *idmap.Map       { return c.run.Stores.Index() }
func (c *core) NextID() uint64           { return c.run.Packets.NextID() }
func (c *core) Objects() int             { return c.run.Objects }
func (c *core) Name(object int32) string { return c.net.Name(Object(object)) }

func (c *core) Progress() (steps uint64, busy bool)       { return c.run.Progress() }
func (c *core) Where() string                             { return c.run.Where() }
func (c *core) Explain(recovered any, stack []byte) error { return c.run.Explain(recovered, stack) }

func (c *core) Scenario() engine.Scenario {
	if c.scenario == nil {
		return nil
	}
	return c.scenario
}

func (c *core) Forwarding() engine.Forwarding {
	if c.forwarding == nil {
		return nil
	}
	return c.forwarding
}

func (c *core) Feed() (*engine.Feed, error) {
	return engine.NewFeed(c.run.World, c.streamsAhead, func(end time.Duration) { c.end = end })
}

func (c *core) Holds(held model.Copy) bool {
	return c.net.nodes[held.Node].placeOf(Object(held.Object)) != store.Absent
}

// node returns nil for a negative id.
func (c *core) node(id int32) *Node {
	if id < 0 {
		return nil
	}
	return c.net.nodes[id]
}

// peer returns nil for a face that is not a link's.
func (c *core) peer(face int32) *Node { return c.node(c.run.Links.Peer(face)) }

// violate ends the run because the strategy has broken the contract.
func violate(format string, args ...any) { state.Violate(format, args...) }

func (c *core) mustBeStarting(what string) {
	if c.run.Doing.Event != state.Start {
		violate("called %s outside Start", what)
	}
}
