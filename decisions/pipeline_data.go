package decisions

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/core/store"
	"decider/internal/model"
)

// Data reports that Data has arrived, from a link or from a producer, whose Data
// has the Interest's tag. requested says whether it found a pending entry. Data
// returns the tag for what the node sends on, and whether the node is to store it.
func (c *core) Data(now time.Duration, node, face, object int32, tag model.Tag, requested bool) (model.Tag, bool) {
	pushed, event := tag.Kind() == model.Pushed, state.Data
	if pushed {
		event = state.Push
	}
	c.run.Enter(now, node, event, face)
	n, size := c.net.nodes[node], c.run.World.Catalog.SizeOf(object)
	p := c.run.Packets.Follow(now, tag.ID())
	if p == nil {
		p = c.run.Derive(c.run.Known(tag))
	}
	onward, supplied := p.Tag(model.Plain), p.Owner == packet.Detour
	if face >= 0 {
		c.crossed(face, size, p)
	} else if !supplied {
		c.produced(n, object, p)
	}
	var roundTrip time.Duration
	if requested && n.follows != 0 {
		c.forwarding.Satisfied(now, node, face, object)
		roundTrip = c.forwarding.takeRoundTrip()
	}
	keep := false
	if supplied {
		keep = c.supplied(n, object, p, requested)
	} else if pushed || (requested && c.heedsData(n)) {
		d := c.viewData(face, object, size, p)
		d.Pushed, d.Requested, d.RoundTrip = pushed, requested, roundTrip
		keep = c.receive(n, d, p)
	}
	c.run.Leave()
	return onward, keep
}

// heedsData reports whether requested Data at the node concerns a store or the strategy.
func (c *core) heedsData(n *Node) bool {
	return n.store.Capacity > 0 || n.off || n.actsOnData || c.hooks.data != nil || len(c.prefetches) > 0
}

// crossed notes that Data has come over a link.
func (c *core) crossed(face int32, size int64, p *packet.Packet) {
	p.Behind.Hops++
	p.Cost += c.run.Links.Cost(face)
	c.run.Record.DataCrossed(size)
	c.run.Packets.Arrive(c.run.Now, p.ID)
	if c.meters != nil {
		c.meters.data(face, size)
	}
}

func (c *core) viewData(face, object int32, size int64, p *packet.Packet) *Data {
	d := &c.data
	d.id, d.Object, d.Traffic = p.ID, Object(object), Traffic(c.run.World.Catalog.TrafficOf(object))
	d.Size, d.Room = size, size
	if c.scenario != nil {
		d.Room = c.scenario.Room()
	}
	d.Source, d.From, d.Consumer = c.net.nodes[p.Source], c.peer(face), c.node(p.Consumer)
	d.Hops, d.CachesPassed = int(p.Behind.Hops), int(p.Behind.Caches)
	d.PathHops, d.PathCaches = int(p.Path.Hops), int(p.Path.Caches)
	d.FromCache, d.Prefetch = p.Has(packet.FromCache), p.Has(packet.Prefetch)
	d.Pushed, d.Requested, d.Fetched, d.Overheard = false, true, false, false
	d.barred, d.hold, d.RoundTrip = false, 0, 0
	return d
}

// receive shows Data to the strategy, and reports whether the node then holds it.
func (c *core) receive(n *Node, d *Data, p *packet.Packet) bool {
	// Hooks could write to the view.
	o, pushed, in := d.Object, d.Pushed, store.Incoming{Size: d.Room}
	if n.Caches() {
		p.Behind.Caches++
	}
	if pushed || len(c.prefetches) > 0 {
		in.Marks = c.credit(n, d, p)
	}
	if c.hooks.data != nil {
		c.hooks.data.OnData(n, d)
	}
	keep := false
	if n.off && !d.barred {
		n.keepAsNFD(d, o)
		keep = true
	}
	if n.Caches() && !d.barred {
		slot := n.store.Find(int32(o))
		switch {
		case slot != store.Absent:
			n.store.Refresh(slot, c.run.Packets.DatesOf(d.id))
			n.policy.Use(n.entry(slot))
			keep = true
		case in.Size <= n.store.Capacity && c.strategy.Admit(n, d):
			if c.hooks.room != nil {
				c.offerRoom(n, d, in.Size)
			}
			in.Dates = c.run.Packets.DatesOf(d.id)
			if d.hold > 0 {
				in.HeldUntil = c.run.Now + d.hold
			}
			n.insert(o, &in)
			keep = true
		default:
			c.run.Decide(n.id, model.DecidedRefuse, int32(o), -1)
		}
	}
	switch {
	case pushed && c.hooks.push != nil:
		c.hooks.push.AfterPush(n, d, c.actionsWith(n, d))
	case !pushed && d.Requested && n.actsOnData:
		c.hooks.after.AfterData(n, d, c.actionsWith(n, d))
	default:
		return keep
	}
	return n.placeOf(o) != store.Absent
}

// credit finds out whether a push or a prefetch has brought the Data, and returns the
// marks by which a later hit on the stored copy will count toward that.
func (c *core) credit(n *Node, d *Data, p *packet.Packet) (marks store.Marks) {
	key := model.Copy{Node: n.id, Object: int32(d.Object)}
	if asked, ok := c.prefetches[key]; ok {
		d.Fetched = asked.until > c.run.Now
		marks.Fetched = d.Fetched && asked.counted
		delete(c.prefetches, key)
	}
	switch {
	case !d.Pushed || d.Overheard || !p.Has(packet.Counted):
	case d.Requested:
		c.run.Record.PushUsed()
	default:
		marks.Pushed = true
	}
	return marks
}
