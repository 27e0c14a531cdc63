// Package placement carries the copies that a controller places at a charge, from
// their producers to their stores.
package placement

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/model"
)

// Courier sends copies one after another, at the rate of the slowest link on each one's way.
type Courier struct {
	run *state.Run
	// keep stores a copy that has reached its node.
	keep         func(node, object int32, p *packet.Packet)
	destinations packet.Column[int32]
	queue        []model.Copy
	sending      bool
	onDue        state.Handler
}

// New returns a courier with nothing to send.
func New(run *state.Run, keep func(node, object int32, p *packet.Packet)) *Courier {
	c := &Courier{run: run, keep: keep}
	c.onDue = c.sendNext
	c.destinations.Join(&run.Packets)
	return c
}

// Add queues a copy. It is left out if no route leads to its node when its turn comes.
func (c *Courier) Add(wanted model.Copy) {
	c.queue = append(c.queue, wanted)
	if !c.sending {
		c.sending = true
		c.run.Schedule(c.run.Now, c.onDue, -1, 0)
	}
}

func (c *Courier) sendNext(int32, int) {
	if len(c.queue) == 0 {
		c.sending = false
		return
	}
	run, next := c.run, c.queue[0]
	c.queue = c.queue[1:]
	producer := run.Routes.Nearest(next.Node, run.World.Catalog.OriginOf(next.Object))
	if run.Routes.Toward(next.Node).Hops[producer] < 0 {
		run.Schedule(run.Now, c.onDue, -1, 0)
		return
	}
	run.Schedule(run.Now+c.slowestLink(producer, next.Node)+1, c.onDue, -1, 0)

	p := run.Derive(0)
	p.Owner, p.Source = packet.Placement, producer
	*c.destinations.At(p.ID) = next.Node
	run.Packets.Date(p, run.DatesOfNew(next.Object))
	run.Packets.Carry(p.ID)
	run.Pushed(p)
	run.Decide(producer, model.DecidedPush, next.Object, next.Node)
	c.OnData(producer, next.Object, p)
}

// slowestLink returns the longest that Data takes to be sent on the way between two nodes.
func (c *Courier) slowestLink(from, to int32) (longest time.Duration) {
	world, faces := c.run.World, c.run.Routes.Toward(to).Face
	frame := model.FramesIn(world).Data
	for at := from; at != to; at = c.run.Links.Peer(faces[at]) {
		longest = max(longest, model.SendingTime(frame, world.Graph.Links[faces[at]>>1].Rate))
	}
	return longest
}

// OnData stores a copy that has reached its node, and sends any other on.
func (c *Courier) OnData(node, object int32, p *packet.Packet) {
	c.run.Doing.Node, c.run.Doing.Event = node, state.Push
	if destination := *c.destinations.At(p.ID); node == destination {
		c.keep(node, object, p)
	} else {
		c.run.Carry(node, destination, object, p.Tag(model.Relayed))
	}
}
