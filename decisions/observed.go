package decisions

import (
	"errors"
	"fmt"
	"time"

	"decider/internal/model"
)

// In a world that Decider builds, the core knows beforehand who asks for what, and
// over which links. In a user's scenario it is told, as these things show.

// observed is what the core has been told of a scenario.
type observed struct {
	*core
	model.Observed
	// room is what each packet takes of a store, since NFD's stores count packets.
	room int64

	open      map[model.Tag]openRequest
	lifetimes *Field[time.Duration]

	learned   []learned          // by object
	versions  map[int32][]int32  // a name's object, to those of its further versions
	producers map[string][]int32 // by prefix

	reserved    []int64 // by node
	unsolicited bool    // of the Data in hand
	warned      map[string]bool

	waits model.Waits // as the scenario has them
	media
	motions []motion // by node
}

// slack is how long a packet may wait in queues that we cannot see, such as a radio's.
const slack = 20 * time.Second

func newObserved(c *core) *observed {
	o := &observed{
		core: c, Observed: *c.setup.Observed, room: c.world.Catalog.Size,
		open: map[model.Tag]openRequest{}, lifetimes: addField[time.Duration](&c.packets),
		versions: map[int32][]int32{}, producers: map[string][]int32{}, warned: map[string]bool{},
		motions: make([]motion, len(c.net.nodes)),
	}
	c.packets.horizon += slack
	c.world.Graph.PeerCost, c.world.Catalog.Successors = 2, map[int32]int32{}
	c.record.RealBytes, c.record.Distance = true, o.distanceToProducer
	c.trackFreshness(func(object int32) time.Duration { return o.learned[object].freshness })
	o.startMedia()
	return o
}

// started notes what the strategy's Start has settled.
func (o *observed) started() {
	o.waits = o.Waits()
	for _, n := range o.net.nodes {
		o.reserved = append(o.reserved, o.world.Capacity[n.id]-n.store.capacity)
	}
}

// Observing returns what the scenario is to watch for.
func (c *core) Observing() (declared model.Observed, overhear []bool) {
	if c.hooks.overhearer != nil {
		for _, n := range c.net.nodes {
			overhear = append(overhear, c.hooks.overhearer.OverhearsAt(n))
		}
	}
	return c.seen.Observed, overhear
}

// Observe takes one of the events that only scenarios report, or report more fully.
func (c *core) Observe(now time.Duration, e *model.Observation) error {
	o := c.seen
	if err := o.check(e); err != nil {
		return err
	}
	n, object := c.net.nodes[e.Node], int32(e.Object)
	c.enter(now, n.id, eventScenario, model.AppFace)
	var err error
	switch e.Kind {
	case model.SawData:
		o.data(n, int32(e.Face), object, e.Tag, e.Detail)
	case model.SawLink:
		o.setLink(int32(e.Face)&^1, e.Detail != 0)
	case model.SawAsked:
		o.asked(n, object, e.Tag, time.Duration(e.Detail))
	case model.SawAskedAgain:
		err = o.askedAgain(n, e.Tag, time.Duration(e.Detail))
	case model.SawAnswered:
		err = o.answered(n, object, e.Tag, model.Tag(e.Detail))
	case model.SawUnanswered:
		err = o.unanswered(model.Tag(e.Detail), e.Tag != 0)
	case model.SawDescribed:
		c.world.Catalog.Sizes[object], o.learned[object].freshness = int64(e.Tag), time.Duration(e.Detail)
	case model.SawVersion:
		o.version(object, int32(e.Detail))
	case model.SawChunk:
		c.world.Catalog.Successors[object] = int32(e.Detail)
	case model.SawRole:
		o.takeRoles(n, e.Detail)
	case model.SawServes:
		o.serves(n, e.Text, e.Detail != 0)
	case model.SawPlaced:
		o.placed(n, object, e.Detail&model.DataUnsolicited != 0)
	case model.SawErased, model.SawUsed:
		o.touched(n, object, e.Kind == model.SawErased)
	case model.SawLimit:
		err = o.limit(n, e.Detail)
	case model.SawPolicy:
		o.changePolicy(n, e.Text)
	case model.SawManaged:
		o.managed(n, time.Duration(e.Detail))
	case model.SawLinked:
		o.linked(n, c.net.nodes[object], e.Detail != 0)
	case model.SawMoved:
		err = o.moved(n, e.Text)
	case model.SawTick:
		o.tick()
	default:
		err = fmt.Errorf("is of unknown kind %d", e.Kind)
	}
	c.leave()
	return err
}

func (o *observed) check(e *model.Observation) error {
	const century, mostPackets = int64(100 * 365 * 24 * time.Hour), 1 << 30
	within := func(v int64, from int64, below int) bool { return v >= from && v < int64(below) }
	ok := within(e.Node, 0, len(o.net.nodes))
	named := within(e.Object, 0, o.objects)
	timed := e.Detail >= 0 && e.Detail <= century
	switch e.Kind {
	case model.SawData:
		ok = ok && named && (e.Face == int64(model.AppFace) ||
			within(e.Face, 0, len(o.faces)) && int64(o.faces[e.Face^1].peer.id) == e.Node)
	case model.SawLink:
		ok = ok && within(e.Face, 0, len(o.faces))
	case model.SawAsked, model.SawAskedAgain:
		ok = ok && named && timed
	case model.SawDescribed:
		ok = ok && named && timed && e.Tag < mostPackets
	case model.SawAnswered, model.SawPlaced, model.SawErased, model.SawUsed:
		ok = ok && named
	case model.SawVersion:
		ok = ok && named && within(e.Detail, 0, int(e.Object))
	case model.SawChunk:
		ok = ok && named && within(e.Detail, -1, o.objects)
	case model.SawLimit:
		ok = ok && within(e.Detail, 0, mostPackets+1)
	case model.SawManaged:
		ok = ok && timed
	case model.SawLinked:
		ok = ok && e.Face == int64(len(o.faces)) && within(e.Object, 0, len(o.net.nodes))
	}
	if !ok {
		return fmt.Errorf("of kind %d has a node, face, object or value that is out of range", e.Kind)
	}
	return nil
}

func (o *observed) takeRoles(n *Node, roles int64) {
	if roles&model.RoleConsumer != 0 && !n.consumer {
		n.consumer, o.world.Consumers = true, append(o.world.Consumers, n.id)
	}
	if roles&model.RoleProducer != 0 && !n.producer {
		n.producer, o.world.Producers = true, append(o.world.Producers, n.id)
	}
	o.rescope()
}

// rescope asks the strategy again where it acts, and tells the scenario where to wait.
func (o *observed) rescope() {
	for _, n := range o.net.nodes {
		n.scope()
	}
	waits, flag := o.Waits(), map[bool]int32{true: 1}
	for i, miss := range waits.Miss {
		if miss != o.waits.Miss[i] || waits.Data[i] != o.waits.Data[i] {
			o.order(model.Action{Kind: model.SetWaits, Node: int32(i), Face: flag[miss], Back: flag[waits.Data[i]]})
		}
	}
	o.waits = waits
}

// finish leaves the world as the results are to show it: with its wires as its links,
// and with stores in the bytes of the Data that was seen.
func (o *observed) finish(counts []model.LinkCount) ([]model.LinkCount, error) {
	graph := *o.world.Graph
	graph.Links = o.wires()
	if len(counts) != len(graph.Links)+1 {
		return nil, errors.New("the client's counts are not one for each wire and one for shared media")
	}
	o.world.Graph, o.record.Broadcast = &graph, counts[len(graph.Links)]
	var bytes, sized int64
	for _, size := range o.world.Catalog.Sizes {
		bytes, sized = bytes+size, sized+min(size, 1)
	}
	if sized > 0 {
		o.world.Catalog.Size = bytes / sized
		for i := range o.world.Capacity {
			o.world.Capacity[i] = o.world.Capacity[i] / o.room * o.world.Catalog.Size
		}
	}
	return counts[:len(graph.Links)], nil
}
