// Package goengine is the Go engine: a packet-level, deterministic simulator whose
// links follow ns-3's point-to-point model and whose forwarder follows NFD's.
package goengine

import (
	"context"
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
)

// cancelCheck is the number of events between two looks at the context.
const cancelCheck = 1 << 14

type simulation struct {
	core  engine.Core
	out   *engine.Outbox
	world *model.World

	now     time.Duration
	current uint64 // the order of the event being run
	orders  uint64
	stopped bool

	faces   []face
	bytes   frameBytes
	onFrame func(Frame) // may be nil
	// Each node has these two faces besides its links'. They sort after those.
	consumerFace, producerFace int32
	facesOf, flooded           [][]int32 // by node: all faces, and those in contact
	nextHop                    [][]int32 // by producer, then by node

	mustBeFresh bool
	// These are nil unless the core takes part in forwarding.
	forwarding engine.Forwarding
	followed   []model.Follows // by node

	store *idmap.Map // the core's
	pit   pendingTable
	dead  deadNonces
	apps  consumers

	agenda agenda
}

// Run moves the packets of a started core's scenario until every request has ended.
func Run(ctx context.Context, core engine.Core) (*metrics.Result, error) { return run(ctx, core, nil) }

func run(ctx context.Context, core engine.Core, onFrame func(Frame)) (*metrics.Result, error) {
	feed, err := core.Feed()
	if err != nil {
		return nil, err
	}
	defer func() { _ = feed.Close() }()

	e := newSimulation(core, feed)
	e.onFrame = onFrame
	e.obey()
	e.makeRequests()
	for !e.stopped {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		e.runEvents(cancelCheck)
	}
	if e.apps.err != nil {
		return nil, e.apps.err
	}
	var stores []model.Copy
	e.store.Each(func(node, object, _ int32) { stores = append(stores, model.Copy{Node: node, Object: object}) })
	return core.Finish(e.now, stores, e.linkCounts())
}

func (e *simulation) runEvents(most int) {
	for ; most > 0 && !e.stopped; most-- {
		ev := e.agenda.takeNear()
		if ev == nil {
			ev = e.agenda.takeFar()
		}
		if ev.at > e.now {
			if len(e.pit.closing) > 0 {
				e.finalizeClosed()
			}
			if ev.at > e.pit.nextTimeout {
				e.expireBefore(ev.at)
			}
			e.now = ev.at
		}
		e.current = ev.order
		if ev.kind < packetKinds {
			e.arrive(ev.where, &ev.packet)
		} else {
			e.dispatch(ev)
		}
	}
}

func newSimulation(core engine.Core, feed *engine.Feed) *simulation {
	world := core.World()
	nodes, links := len(world.Graph.Nodes), len(world.Graph.Links)
	e := &simulation{
		core: core, out: core.Outbox(), world: world, faces: newFaces(world), bytes: frameBytesIn(world),
		consumerFace: int32(2 * links), producerFace: int32(2*links + 1),
		facesOf: core.Routes().Faces, nextHop: make([][]int32, nodes),
		mustBeFresh: world.Catalog.Freshness != nil,
		store:       core.Copies(),
		pit:         newPendingTable(),
		dead:        deadNonces{index: idmap.NewSparse()},
		apps:        consumers{feed: feed, index: idmap.NewSparse()},
	}
	e.forwarding, e.followed = core.Forwarding(), core.Waits().Follows
	e.flooded = floodedFaces(world, e.facesOf)
	if !world.Flood {
		for _, producer := range world.Producers {
			e.nextHop[producer] = slices.Clone(core.Routes().ToProducers(producer).Face)
		}
	}
	return e
}

func (e *simulation) schedule(at time.Duration, where int32, p *packet) {
	e.orders++
	e.agenda.add(at, e.orders, where, p)
}

// scheduleFar is schedule for an event of no node, which many nearer ones will pass.
func (e *simulation) scheduleFar(at time.Duration, p *packet) {
	e.orders++
	e.agenda.addFar(at, e.orders, 0, p)
}

// dispatch runs an event that is no packet's arrival.
func (e *simulation) dispatch(ev *event) {
	switch ev.kind {
	case sent:
		e.sendNext(ev.where)
	case nextRequest:
		e.makeRequests()
	case produce:
		e.onData(ev.where, e.producerFace, &ev.packet)
	case deliver:
		e.onDelivery(ev.where, &ev.packet)
	case retry:
		e.retryDue()
	case fetch:
		e.fetch(ev.where, &ev.packet)
	case segment:
		e.apps.ordered--
		e.request(ev.where, ev.object, 0, ev.tag)
	case wake:
		e.agenda.timerTaken(ev.order)
		e.core.Timer(e.now, ev.tag)
		e.obey()
	case recall:
		e.recall(ev.where, &ev.packet)
	case drain:
		e.stopIfDrained()
	}
}

// obey carries out what the core has decided.
func (e *simulation) obey() {
	e.out.Removed = e.out.Removed[:0]
	if len(e.out.Orders) > 0 {
		e.emptyOutbox()
	}
}

func (e *simulation) emptyOutbox() {
	// An Interest that an order sends may add a timer to the list.
	for i := 0; i < len(e.out.Orders); i++ {
		e.carryOut(&e.out.Orders[i])
	}
	e.out.Orders = e.out.Orders[:0]
}

func (e *simulation) carryOut(a *model.Action) {
	p := &packet{tag: a.Tag, object: a.Object, origin: a.Origin}
	switch a.Kind {
	case model.Steer: // the pipeline has seen to it
	case model.Release:
		e.release(a, p)
	case model.Send:
		p.kind = data
		if a.Tag.Kind() == model.Notice {
			p.kind = interest
		}
		e.transmit(a.Face, p)
	case model.Fetch:
		p.kind = fetch
		e.schedule(e.now, a.Node, p)
	case model.Wake:
		e.orders++
		e.agenda.addTimer(timer{a.At, e.orders, a.Tag})
	case model.LinkDown, model.LinkUp:
		e.faces[a.Face].down = a.Kind == model.LinkDown
		e.faces[a.Face^1].down = a.Kind == model.LinkDown
	case model.Contact:
		e.contact(a)
	case model.ResetCounts:
		e.resetCounts()
	case model.Store: // the stores are the core's
	case model.Route:
		e.nextHop[a.Origin][a.Node] = a.Face
	case model.Ask:
		p.kind = segment
		e.apps.ordered++
		e.schedule(a.At, a.Node, p)
	case model.Forward:
		e.forwardChosen(a, p)
	case model.Discard, model.Nack:
		e.discard(a, p)
	case model.Recall:
		p.kind = recall
		e.schedule(a.At, a.Node, p)
	case model.Supply:
		p.kind = produce
		e.schedule(e.now, a.Node, p)
	}
}
