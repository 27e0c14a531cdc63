// Package replica runs a twin. It stands in for all that is around the core in a user's
// scenario: ns-3's links, NFD, ndnSIM's applications, and ns3-scenarios/scenario, whose
// events it reports in the same order. Where it cannot know what ndnSIM would do, it says so.
package replica

import (
	"cmp"
	"context"
	"time"

	"decider/internal/engine"
	"decider/internal/idmap"
	"decider/internal/metrics"
	"decider/internal/model"
	"decider/internal/twin/recording"
)

// cancelCheck is the number of events between two looks at the context.
const cancelCheck = 1 << 14

// Options say how a run differs from the recorded one.
type Options struct {
	// Recorded holds each store's recorded size in packets, where the run has given it another. It may be nil.
	Recorded map[int32]int64
	// Policies names each node's replacement policy in NFD.
	Policies []string
	// Foresight is what the core was told beforehand, or nil.
	Foresight *Foresight
}

type simulation struct {
	Options
	core     engine.Core
	scenario engine.Scenario
	out      *engine.Outbox
	world    *model.World
	clock    clock
	silence  time.Duration
	err      error
	// These are nil unless the strategy takes part in forwarding.
	forwarding engine.Forwarding
	follows    []model.Follows // by node

	now     time.Duration
	current place
	orders  uint64
	agenda  agenda
	script  script

	nodes  []node
	faces  []face
	links  []link
	counts []model.LinkCount // by wire, and a last one for all shared media

	names   names
	classes classes
	forms   []recording.Form
	nonce   uint32

	pit    pendingTable
	timers timers
	copies *idmap.Map // a node and a name, to the copy's link tags
	held   *idmap.Map // the core's stores, by object
	inHand inHand
	// earlyData holds the tag of the last Data for each name, while we take over.
	earlyData map[int32]model.Tag

	departed      []departure
	departures    []string
	strategiesMet map[string]bool

	// These are scratch.
	pieces      []piece
	matches     []*pending
	downstreams []int32
}

type node struct {
	tables
	wires              []int32 // faces
	overhears, onRadio bool
	fifo               bool  // its store is a priority_fifo, which has a timer for each entry
	buried             int   // dead nonces so far
	managed            int64 // Data of NFD's management at the start
	position           *model.Vector
}

// face has a device or an application, or neither if it is a strategy's own.
type face struct {
	node   int32
	nfdID  int64
	device *device
	app    *application
}

func (f *face) pointToPoint() bool { return f.device == nil || !f.device.MultiAccess }
func (f *face) adHoc() bool        { return f.device != nil && f.device.AdHoc }

// Run plays a twin to a started core. departures lists the ways in which the same run on
// ndnSIM may differ, beyond what the recording has left out.
func Run(ctx context.Context, twin *recording.Twin, core engine.Core, o Options) (result *metrics.Result, departures []string, err error) {
	s, err := newSimulation(twin, core, o)
	if err != nil {
		return nil, nil, err
	}
	if s.script.Events, err = twin.Events(len(s.nodes)); err != nil {
		return nil, nil, err
	}
	defer s.script.Close()
	s.forwarding, s.follows = core.Forwarding(), core.Waits().Follows
	s.takeOver()
	for n := 0; s.err == nil && !s.script.ended; n++ {
		if n%cancelCheck == 0 && ctx.Err() != nil {
			return nil, nil, context.Cause(ctx)
		}
		s.step()
	}
	for i := range s.faces {
		if a := s.faces[i].app; a != nil && s.err == nil {
			s.stop(a)
		}
	}
	if s.err != nil {
		return nil, nil, s.err
	}
	result, err = core.Finish(s.now, s.stored(), s.counts)
	return result, s.departures, err
}

// check ends the run at its first error.
func (s *simulation) check(err error) { s.err = cmp.Or(s.err, err) }

func (s *simulation) nextPlace() place {
	s.orders += 2
	scheduled := s.now
	if s.script.takingOver {
		scheduled = s.current.scheduled
	}
	return place{scheduled, s.orders}
}

func (s *simulation) schedule(at time.Duration, where int32, p *packet) {
	s.agenda.add(at, s.nextPlace(), where, p)
}

// step runs the next event, of the recording or of our own.
func (s *simulation) step() {
	recorded, own := s.slotOfRecorded(), s.agenda.first()
	if recorded.before(own) {
		s.enter(&recorded)
		s.playRecorded()
		return
	}
	s.enter(own)
	var e event
	s.agenda.take(own, &e)
	s.dispatch(&e)
	s.obey()
}

func (s *simulation) enter(next *slot) {
	if next.at > s.now {
		s.finalizeClosing()
		s.now = next.at
	}
	s.current = next.place
}

func (s *simulation) dispatch(e *event) {
	switch e.kind {
	case interest, data, congestionNack, duplicateNack, noRouteNack:
		s.arrive(e.where, &e.packet)
	case sent:
		s.sendNext(e.where)
	case produce:
		s.produce(s.faces[e.where].app, e.name)
	case produceLast:
		s.produceLast(s.faces[e.where].app, e.name)
	case deliver:
		s.deliver(s.faces[e.where].app, &e.packet)
	case fetch:
		s.fetch(e.where, &e.packet)
	case supply:
		s.supply(e.where, &e.packet)
	case wake:
		s.core.Timer(s.now, e.tag)
	case recall:
		s.recall(e.where, &e.packet)
	case poll:
		s.poll()
	case check:
		s.checkTimeouts(s.faces[e.where].app)
	case turn:
		s.takeTurn(s.faces[e.where].app)
	}
}
