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
		c.bounced(n, face, object, c.run.Derive(id))
	case packet.Stream:
		c.streams.OnInterest(n.id, face, object, id)
	default:
		if c.hooks.notice != nil {
			c.notice = Notice{Packet{c.run.Derive(id).ID}, Object(object), c.peer(face)}
			c.hooks.notice.OnNotice(n, &c.notice, c.actionsAt(n))
		}
	}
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
