package bridge

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"decider/internal/engine"
	"decider/internal/fault"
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
	// scenario is nil for a client that runs a world of ours.
	scenario engine.Scenario
	// plain is nil unless the client is a scenario that does not observe.
	plain *plainScenario

	// watched lists changes for a client that waits only at watched misses, or is nil.
	watched *[]model.Copy
	watches func(model.Copy) bool
	holds   func(model.Copy) bool
	spare   *spareRooms // may be nil

	now        time.Duration
	nameBytes  int
	stores     []model.Copy
	reported   *idmap.Map
	roundTrips int64
}

func newRun(core engine.Core, feed *engine.Feed, hello Hello) *run {
	r := &run{core: core, feed: feed, scenario: core.Scenario(), reported: idmap.New(), watches: core.Watches, holds: core.Holds}
	if r.scenario != nil && !hello.Network.Observes {
		r.plain = newPlainScenario(core)
	}
	r.spare = newSpareRooms(core, hello)
	if hello.Watches {
		r.watched = core.FollowWatches()
	}
	return r
}

// Serve answers the client from a started core until the client finishes.
func (c *Conn) Serve(core engine.Core, o Options) (*metrics.Result, error) {
	feed, err := core.Feed()
	if err != nil {
		return nil, err
	}
	defer func() { _ = feed.Close() }()

	r := newRun(core, feed, c.Hello)
	if world := core.World(); r.plain != nil && (world.Warmup > 0 || world.Measure.Skip > 0) {
		return nil, fault.Inputf("workload.warmup needs a scenario that is compiled with this release; compile it again")
	}
	if err := c.Hello.canRun(core); err != nil {
		return nil, err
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
			reply, err = r.answer(&m, c.Hello.Polls && c.socket.choosePolling(o.Polling))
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

func (r *run) answer(m *message, poll bool) ([]byte, error) {
	core := r.core
	for _, name := range m.names {
		if err := r.learn(name); err != nil {
			return nil, err
		}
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
	p := pace{ranAhead: ran, poll: poll}
	if r.spare != nil {
		p.spare = r.spare.update(core.Outbox())
	}
	// An object may have been removed and admitted again within the batch.
	removed := slices.DeleteFunc(core.Outbox().Removed, r.holds)
	if r.watched != nil {
		p.watched, p.watches = *r.watched, r.watches
		*r.watched = (*r.watched)[:0]
	}
	reply := r.out.answer(core.NextID(), core.Outbox().Orders, removed, p)
	core.Outbox().Orders, core.Outbox().Removed = core.Outbox().Orders[:0], core.Outbox().Removed[:0]
	return reply, nil
}

func (r *run) learn(name string) error {
	// The constant covers what a name takes besides its text.
	r.nameBytes += len(name) + 32
	switch {
	case r.scenario == nil || r.nameBytes > maxNameBytes:
		return errors.New("the client sent more names than it may")
	case r.plain != nil:
		r.plain.learn(name)
	default:
		r.scenario.Learn(name)
	}
	return nil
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

func (r *run) finish(m *message, o Options) (*metrics.Result, error) {
	observes := r.scenario != nil && r.plain == nil
	if links := len(r.core.World().Graph.Links); len(m.counts) != links && !observes {
		return nil, fmt.Errorf("the client counted %d links, and there are %d", len(m.counts), links)
	}
	if r.plain != nil {
		m.counts = append(m.counts, model.LinkCount{}) // it has no shared media
	}
	result, err := r.core.Finish(max(m.time, r.now), r.stores, m.counts)
	if err != nil {
		return nil, err
	}
	result.Summary.RoundTrips = r.roundTrips
	if o.Native {
		result.Summary.Hits = m.nativeHits
	}
	return result, nil
}
