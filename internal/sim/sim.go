// Package sim is the Go engine: a packet-level, deterministic simulator whose
// links follow ns-3's point-to-point model and whose forwarder follows NFD's.
package sim

import (
	"context"
	"time"

	"decider/decisions"
	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
)

// cancelCheck is the number of events between two looks at the context.
const cancelCheck = 1 << 14

type engine struct {
	core *decisions.Core
	sc   *model.Scenario

	now     time.Duration
	current uint64 // the order of the event being run
	orders  uint64
	agenda  agenda
	stopped bool

	faces  []face
	counts []model.LinkCount
	// Each node has these two faces besides its links'. They sort after those.
	consumerFace, producerFace int32
	facesOf                    [][]int32
	nextHop                    [][]int32 // by producer, then by node

	store *idmap.Map
	pit   pendingTable
	dead  deadNonces
	apps  consumers
}

// Run moves the packets of a started core's scenario until every request has ended.
func Run(ctx context.Context, core *decisions.Core) (*metrics.Result, error) {
	feed, err := core.Feed()
	if err != nil {
		return nil, err
	}
	defer func() { _ = feed.Close() }()

	e := newEngine(core, feed)
	e.obey()
	e.makeRequests()
	for ev, n := new(event), 0; !e.stopped; n++ {
		if n%cancelCheck == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		e.agenda.take(ev)
		if ev.at > e.now {
			e.finalizeBefore(ev.at)
			e.now = ev.at
		}
		e.current = ev.order
		e.dispatch(ev)
	}
	if e.apps.err != nil {
		return nil, e.apps.err
	}
	var stores []model.Copy
	e.store.Each(func(node, object, _ int32) { stores = append(stores, model.Copy{Node: node, Object: object}) })
	return core.Finish(e.now, stores, e.counts)
}

func newEngine(core *decisions.Core, feed *decisions.Feed) *engine {
	sc := core.Scenario()
	nodes, links := len(sc.Graph.Nodes), len(sc.Graph.Links)
	e := &engine{
		core: core, sc: sc, faces: newFaces(sc), counts: make([]model.LinkCount, links),
		consumerFace: int32(2 * links), producerFace: int32(2*links + 1),
		facesOf: core.Routes().Faces, nextHop: make([][]int32, nodes),
		store: idmap.NewCrowded(nodes, sc.Catalog.Objects()),
		pit:   pendingTable{index: idmap.NewBounded(nodes, sc.Catalog.Objects())},
		dead:  deadNonces{index: idmap.New()},
		apps:  consumers{feed: feed, index: idmap.New()},
	}
	if !sc.Flood {
		for _, producer := range sc.Producers {
			e.nextHop[producer] = core.Routes().Toward(producer).Face
		}
	}
	return e
}

func (e *engine) schedule(at time.Duration, where int32, p packet) {
	e.orders++
	e.agenda.add(at, e.orders, where, p)
}

// scheduleFar is schedule for an event of no node, which many nearer ones will pass.
func (e *engine) scheduleFar(at time.Duration, p packet) {
	e.orders++
	e.agenda.addFar(event{at: at, order: e.orders, packet: p})
}

func (e *engine) dispatch(ev *event) {
	switch ev.kind {
	case interest, data, duplicateNack, noRouteNack:
		e.arrive(ev.where, &ev.packet)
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
	case wake:
		e.core.Timer(e.now, ev.tag)
		e.obey()
	case drain:
		e.stopIfDrained()
	}
}

// obey carries out what the core has decided.
func (e *engine) obey() {
	if len(e.core.Removed) > 0 {
		for _, c := range e.core.Removed {
			e.store.Delete(c.Node, c.Object)
		}
		e.core.Removed = e.core.Removed[:0]
	}
	if len(e.core.Orders) > 0 {
		for i := range e.core.Orders {
			e.carryOut(&e.core.Orders[i])
		}
		e.core.Orders = e.core.Orders[:0]
	}
}

func (e *engine) carryOut(a *model.Action) {
	p := packet{tag: a.Tag, object: a.Object, origin: a.Origin}
	switch a.Kind {
	case model.Steer: // onMiss has seen to it
	case model.Release:
		e.release(a, &p)
	case model.Send:
		if p.kind = data; a.Tag.Kind() == model.Notice {
			p.kind = interest
		}
		e.transmit(a.Face, &p)
	case model.Fetch:
		p.kind = fetch
		e.schedule(e.now, a.Node, p)
	case model.Wake:
		p.kind = wake
		e.scheduleFar(a.At, p)
	case model.LinkDown, model.LinkUp:
		e.faces[a.Face].down = a.Kind == model.LinkDown
		e.faces[a.Face^1].down = a.Kind == model.LinkDown
	case model.ResetCounts:
		clear(e.counts)
	}
}
