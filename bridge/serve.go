package bridge

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
)

// maxNameBytes bounds the names that one run of a user's own scenario can teach.
const maxNameBytes = 1 << 30

// Options are a run's settings that only a co-simulation has.
type Options struct {
	Lockstep bool
	// Native has ndnSIM use its own LRU and report no events, as a yardstick. Of the
	// results only Hits, the hits of all stores together, and the link counts hold.
	Native  bool
	Polling Polling
}

// run is the server's state of one co-simulation.
type run struct {
	core engine.Core
	feed *engine.Feed
	out  encoder
	// observes says that the client may report kinds from firstObserved on.
	observes    bool
	observation model.Observation

	// watched lists changes for a client that waits only at watched misses, or is nil.
	watched *[]model.Copy

	now        time.Duration
	nameBytes  int
	stores     []model.Copy
	reported   *idmap.Map
	roundTrips int64
}

// Serve answers the client from a started core until the client finishes.
func (c *Conn) Serve(core engine.Core, o Options) (*metrics.Result, error) {
	feed, err := core.Feed()
	if err != nil {
		return nil, err
	}
	defer func() { _ = feed.Close() }()

	r := &run{core: core, feed: feed, reported: idmap.New(), observes: c.Hello.Network != nil && c.Hello.Network.Observes}
	if c.Hello.Watches {
		r.watched = core.FollowWatches()
	}
	w := c.welcomeFor(core, o)
	w.WaitWatched = r.watched != nil
	var in decoder
	var m message
	for reply := r.out.welcome(w); ; r.roundTrips++ {
		if err := c.reply(reply); err != nil {
			return nil, err
		}
		data, err := c.receive()
		if err == nil {
			err = in.decode(data, &m)
		}
		if err != nil {
			return nil, err
		}
		switch m.kind {
		case "events":
			reply, err = r.answer(&m, c.Hello.Network != nil, c.Hello.Polls && c.socket.choosePolling(o.Polling))
		case "more":
			reply, err = r.more()
		case "finish":
			result, err := r.finish(&m, o)
			if err != nil {
				return nil, err
			}
			return result, c.reply(r.out.done())
		}
		if err != nil {
			return nil, err
		}
	}
}

func (r *run) more() ([]byte, error) {
	requests, err := r.feed.Next()
	return r.out.requests(r.feed.End(), requests, &r.core.World().Catalog), err
}

func (r *run) answer(m *message, mayName, poll bool) ([]byte, error) {
	core := r.core
	for _, name := range m.names {
		// The constant covers what a name takes besides its text.
		if r.nameBytes += len(name) + 32; !mayName || r.nameBytes > maxNameBytes {
			return nil, errors.New("the client sent more names than it may")
		}
		core.Learn(name)
	}
	for i := range m.events {
		if err := r.handle(&m.events[i]); err != nil {
			return nil, err
		}
	}
	ran, err := r.runAhead(m.upcoming)
	if err != nil {
		return nil, err
	}
	// An object may have been removed and admitted again within the batch.
	removed := slices.DeleteFunc(core.Outbox().Removed, core.Holds)
	p := pace{ranAhead: ran, poll: poll}
	if r.watched != nil {
		p.watched, p.watches, *r.watched = *r.watched, core.Watches, (*r.watched)[:0]
	}
	reply := r.out.answer(core.NextID(), core.Outbox().Orders, removed, p)
	core.Outbox().Orders, core.Outbox().Removed = core.Outbox().Orders[:0], core.Outbox().Removed[:0]
	return reply, nil
}

// runAhead runs the upcoming timers until the client has something to do, or a new
// timer is due before the next of them. It returns how many it ran.
func (r *run) runAhead(upcoming []event) (int, error) {
	out, seen, earliest := r.core.Outbox(), 0, time.Duration(math.MaxInt64)
	for i := range upcoming {
		for ; seen < len(out.Orders); seen++ {
			if out.Orders[seen].Kind != model.Wake {
				return i, nil
			}
			earliest = min(earliest, out.Orders[seen].At)
		}
		// At the same time, the older timer is first.
		if earliest < upcoming[i].time {
			return i, nil
		}
		if err := r.handle(&upcoming[i]); err != nil {
			return i, err
		}
	}
	return len(upcoming), nil
}

func (r *run) handle(e *event) error {
	if err := r.take(e); err != nil {
		return fmt.Errorf("the client's event at %d ns %w", int64(e.time), err)
	}
	return nil
}

func (r *run) take(e *event) error {
	if e.time < r.now {
		return errors.New("is earlier than the one before")
	}
	if r.now = e.time; r.observes {
		if handled, err := r.observe(e); handled || err != nil {
			return err
		}
	}
	if err := r.check(e); err != nil {
		return err
	}
	r.apply(e)
	return nil
}

func (r *run) check(e *event) error {
	g := r.core.World().Graph
	onLink := e.face >= 0 && e.face < int64(2*len(g.Links))
	switch {
	case e.kind < 0 || e.kind > eventTransfer || e.kind == eventTransfer && !r.core.World().Transfers():
		return fmt.Errorf("is of unknown kind %d", e.kind)
	case e.kind == eventTimer:
		return nil
	case !onLink && (e.face != int64(model.AppFace) || e.kind == eventLink || e.kind == eventMessage):
		return fmt.Errorf("names unknown face %d", e.face)
	case e.kind == eventLink:
		return nil
	case e.node < 0 || e.node >= int64(len(g.Nodes)):
		return fmt.Errorf("names unknown node %d", e.node)
	case onLink && int64(g.Owner(int32(e.face))) != e.node:
		return fmt.Errorf("names face %d, which is not node %d's", e.face, e.node)
	case e.object < 0 || e.object >= int64(r.core.Objects()):
		return fmt.Errorf("names unknown object %d", e.object)
	case e.kind == eventInterest && (e.detail < 0 || e.detail > int64(model.Hit)):
		return fmt.Errorf("has unknown outcome %d", e.detail)
	case e.kind == eventTransfer && (e.detail < 0 || e.detail > int64(r.core.Objects())-e.object):
		return fmt.Errorf("asks for %d objects from object %d on", e.detail, e.object)
	case e.kind == eventHolds, e.kind == eventInterest && e.detail == int64(model.Hit):
		held := model.Copy{Node: int32(e.node), Object: int32(e.object)}
		if !r.core.Holds(held) {
			return fmt.Errorf("finds object %d in the store of %q, which the core's does not hold", e.object, g.Nodes[e.node].Name)
		}
		// Where objects go stale in a world of ours, every Interest has MustBeFresh.
		if e.kind == eventInterest && r.core.World().Catalog.Freshness != nil && !r.core.HoldsFresh(e.time, held) {
			return fmt.Errorf("finds object %d fresh in the store of %q, and the core's copy is stale", e.object, g.Nodes[e.node].Name)
		}
	}
	return nil
}

func (r *run) apply(e *event) {
	core, node, face, object, tag := r.core, int32(e.node), int32(e.face), int32(e.object), model.Tag(e.tag)
	switch e.kind {
	case eventRequest:
		core.Request(e.time, node, object)
	case eventTransfer:
		core.Transfer(e.time, node, object, int32(e.detail), tag)
	case eventRetransmit:
		core.Retransmit(e.time, node, object)
	case eventInterest:
		core.Interest(e.time, node, face, object, tag, model.Lookup(e.detail))
	case eventData:
		// The client has stored the Data provisionally, so a refusal is a removal.
		if _, keep := core.Data(e.time, node, face, object, tag, e.detail&1 != 0); !keep && core.World().Capacity[node] > 0 {
			core.Outbox().Removed = append(core.Outbox().Removed, model.Copy{Node: node, Object: object})
		}
	case eventMessage:
		core.Message(e.time, node, face, object, tag)
	case eventDelivered:
		core.Delivered(e.time, node, object, tag)
	case eventGaveUp:
		core.GaveUp(e.time, node, object)
	case eventTimer:
		core.Timer(e.time, tag)
	case eventLink:
		core.Link(e.time, face, e.detail != 0)
	case eventHolds:
		if r.reported.Get(node, object) == idmap.Absent {
			r.reported.Set(node, object, 0)
			r.stores = append(r.stores, model.Copy{Node: node, Object: object})
		}
	}
}

func (r *run) finish(m *message, o Options) (*metrics.Result, error) {
	if links := len(r.core.World().Graph.Links); len(m.counts) != links && !r.observes {
		return nil, fmt.Errorf("the client counted %d links, and there are %d", len(m.counts), links)
	}
	result, err := r.core.Finish(max(m.time, r.now), r.stores, m.counts)
	if err != nil {
		return nil, err
	}
	if result.Summary.RoundTrips = r.roundTrips; o.Native {
		result.Summary.Hits = m.nativeHits
	}
	return result, nil
}
