package decisions

import (
	"time"

	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/model"
)

// Message reports that a notice or relayed Data has arrived on a link.
func (c *core) Message(now time.Duration, node, face, object int32, tag model.Tag) {
	c.run.Enter(now, node, state.Notice, face)
	defer c.run.Leave()
	n, id := c.net.nodes[node], c.run.Known(tag)
	switch {
	case id == 0:
	case tag.Kind() == model.Relayed:
		c.relayed(n, face, object, id)
	default:
		c.notified(n, face, object, id)
	}
}

func (c *core) notified(n *Node, face, object int32, id uint64) {
	c.meters.interest(face)
	switch c.run.Packets.At(id).Owner {
	case packet.Detour:
		p := c.run.Derive(id)
		p.Behind.Hops++
		c.run.Crossed(p)
		c.detours.OnInterest(n.id, face, object, p)
	case packet.Steering:
		p := c.run.Derive(id)
		c.run.CountOnce(id)
		c.bounced(n, face, object, p)
	case packet.Stream:
		c.streams.OnInterest(n.id, face, object, id)
	default:
		if c.hooks.notice != nil {
			c.showNotice(n, face, object, id)
		}
	}
}

func (c *core) showNotice(n *Node, face, object int32, id uint64) {
	if !c.watches.notices || c.watches.set.Has(n.id, object) {
		c.notice = Notice{Packet{c.run.Derive(id).ID}, Object(object), c.peer(face)}
		c.hooks.notice.OnNotice(n, &c.notice, c.actionsAt(n))
		return
	}
	// A simulator has not waited for this notice, so it may not even take a packet id.
	c.notice = Notice{Packet{id}, Object(object), c.peer(face)}
	before := c.actionsSoFar()
	c.hooks.notice.OnNotice(n, &c.notice, c.actionsAt(n))
	if c.actionsSoFar() != before {
		violate("acted on a notice about %s, which the node does not watch, after ActOnlyOnWatchedNotices", c.net.Name(Object(object)))
	}
}

// actionsSoFar returns a number that every action raises, while the outbox is not emptied.
func (c *core) actionsSoFar() uint64 {
	return c.run.Packets.NextID() + uint64(len(c.run.Out.Orders)+c.watches.begun)
}

func (c *core) relayed(n *Node, face, object int32, parent uint64) {
	p := c.run.Derive(parent)
	c.crossed(face, c.run.World.Catalog.SizeOf(object), p)
	switch p.Owner {
	case packet.Placement:
		c.courier.OnData(n.id, object, p)
	case packet.Detour:
		c.detours.OnData(n.id, face, object, p)
	case packet.Stream:
		c.streams.OnData(n.id, face, object, p)
	default:
		violate("the engine relayed packet %d, which is not to be relayed", parent)
	}
}
