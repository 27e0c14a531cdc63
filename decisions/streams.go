package decisions

import (
	"math"
	"slices"
	"time"

	"decider/internal/model"
	"decider/internal/model/route"
)

// Batched and persistent requests are subscriptions. They and their Data cross the
// links as real packets, but the table that merges them and fans the Data out is
// kept here, so that all engines share it.

// subscribeAhead is how long before a packet is made that it is subscribed to.
const subscribeAhead = 500 * time.Millisecond

type streams struct {
	StreamRequests
	all []stream
}

type stream struct {
	*model.Stream
	index  int
	made   int32
	tables map[int32]*subscriptions // by node
}

// subscriptions is one node's entry for one stream.
type subscriptions struct {
	downstream []subscription
	// These describe what the node last sent upstream.
	sent     bool
	sentAt   time.Duration
	sentLast int32
	// asked counts the packets that the node's own consumer has asked for in batches.
	asked int32
	// Bit i of seen says that packet newest-i has been here. Older ones count as seen.
	newest int32
	seen   uint64
}

type subscription struct {
	face   int32
	last   int32 // object
	expiry time.Duration
}

// relays reports whether the object is delivered by subscription.
func (s *streams) relays(world *model.World, object int32) bool {
	return s.Mode != Single && world.Catalog.StreamOf(object) != nil
}

func (c *core) startStreams() {
	if c.hooks.streams != nil {
		c.streams.StreamRequests = c.hooks.streams.StreamRequests()
	}
	r := c.streams.StreamRequests
	if r.Mode > Persistent || r.Packets < 0 || r.Packets > 1<<20 ||
		(r.Mode == Batched && r.Packets == 0) || (r.Mode == Persistent && r.Lifetime < time.Millisecond) {
		violate("asked for streams with %+v, which is not a valid setting", r)
	}
	if r.Mode == Single {
		// An Interest sent ahead waits at the producer for its packet.
		var ahead time.Duration
		for _, s := range c.world.Catalog.Streams {
			ahead = max(ahead, time.Duration(r.Packets)*s.Period)
		}
		c.packets.horizon += ahead
		return
	}
	for i := range c.world.Catalog.Streams {
		s := &c.world.Catalog.Streams[i]
		c.streams.all = append(c.streams.all, stream{Stream: s, index: i, tables: map[int32]*subscriptions{}})
		if s.Count == 0 {
			continue
		}
		for _, node := range s.Subscribers {
			c.schedule(max(0, s.Start-subscribeAhead), timer{timerSubscribe, node, i})
		}
		c.schedule(s.Start, timer{timerProduce, s.Producer, i})
	}
}

func (c *core) streamOf(object int32) *stream {
	wanted := c.world.Catalog.StreamOf(object)
	for i := range c.streams.all {
		if c.streams.all[i].Stream == wanted {
			return &c.streams.all[i]
		}
	}
	violate("object %d is not part of a subscribed stream", object)
	return nil
}

func (s *stream) at(n *Node) *subscriptions {
	if s.tables[n.id] == nil {
		s.tables[n.id] = &subscriptions{}
	}
	return s.tables[n.id]
}

// renew is a consumer's next step: the next batch, an update, or unsubscribing.
func (c *core) renew(n *Node, s *stream) {
	r, again := c.streams.StreamRequests, timer{timerSubscribe, n.id, s.index}
	c.record.InterestsSent[model.Live]++
	if r.Mode == Batched {
		t := s.at(n)
		t.asked = min(t.asked+int32(r.Packets), s.Count)
		last := s.First + t.asked - 1
		c.subscribe(n, model.AppFace, s, last, s.MadeAt(last)+c.world.Lifetime)
		if t.asked < s.Count {
			c.schedule(max(c.now, s.MadeAt(last+1)-subscribeAhead), again)
		}
		return
	}
	done := s.MadeAt(s.First+s.Count-1) + subscribeAhead
	if c.now >= done {
		c.unsubscribe(n, model.AppFace, s)
		return
	}
	c.subscribe(n, model.AppFace, s, math.MaxInt32, c.now+r.Lifetime)
	c.schedule(min(c.now+r.Lifetime/2, done), again)
}

func (c *core) subscribe(n *Node, face int32, s *stream, last int32, expiry time.Duration) {
	t, fresh := s.at(n), subscription{face, last, expiry}
	if i := slices.IndexFunc(t.downstream, func(d subscription) bool { return d.face == face }); i >= 0 {
		t.downstream[i] = fresh
	} else {
		t.downstream = append(t.downstream, fresh)
	}
	// Updates come every half lifetime. Merging those within a quarter of it leaves
	// the upstream entry a quarter to spare.
	due := c.streams.Mode == Persistent && c.now-t.sentAt >= c.streams.Lifetime/4
	if !t.sent || last > t.sentLast || due {
		t.sent, t.sentAt, t.sentLast = true, c.now, last
		c.sendUpstream(n, s, subscribe, last, expiry)
	}
}

func (c *core) unsubscribe(n *Node, face int32, s *stream) {
	t := s.at(n)
	t.downstream = slices.DeleteFunc(t.downstream, func(d subscription) bool { return d.face == face || d.expiry <= c.now })
	if len(t.downstream) == 0 && t.sent {
		t.sent = false
		c.sendUpstream(n, s, unsubscribe, 0, 0)
	}
}

func (c *core) sendUpstream(n *Node, s *stream, m message, last int32, expiry time.Duration) {
	if face := c.routes.Toward(s.Producer).Face[n.id]; face != route.None {
		p := c.packets.derive(c.now, 0)
		p.message, p.target, p.issued = m, last, expiry
		c.send(n, face, s.First, model.NewTag(p.id, model.Notice))
	}
}

// produce makes the stream's next packet, which counts as a request by each
// subscriber, and gives up on the packet that is now a lifetime old.
func (c *core) produce(s *stream) {
	object := s.First + s.made
	overdue := int64(object) - 1 - int64(c.world.Lifetime/s.Period)
	for _, node := range s.Subscribers {
		c.record.Open(c.now, node, object)
		if overdue >= int64(s.First) {
			c.record.Close(c.now, node, int32(overdue), nil)
		}
	}
	p := c.packets.derive(c.now, 0)
	p.source, p.issued = s.Producer, c.now
	c.record.Produced(s.Producer, 0)
	c.fanOut(c.net.nodes[s.Producer], model.NoFace, s, object, p)
	if s.made++; s.made < s.Count {
		c.schedule(s.MadeAt(object+1), timer{timerProduce, s.Producer, s.index})
	}
}

// firstSight notes a packet. After a route repair, old subscriptions can bring one
// twice or lead it in a circle.
func (t *subscriptions) firstSight(object int32) bool {
	if object > t.newest {
		t.newest, t.seen = object, t.seen<<(object-t.newest)
	}
	bit := uint64(1) << (t.newest - object)
	first := bit&^t.seen != 0
	t.seen |= bit
	return first
}

func (c *core) fanOut(n *Node, ingress int32, s *stream, object int32, p *packet) {
	t := s.at(n)
	if !t.firstSight(object) {
		return
	}
	for _, d := range t.downstream {
		switch {
		case d.face == ingress || d.expiry <= c.now || d.last < object:
		case d.face == model.AppFace:
			answer := c.answerOf(c.now, p, n.id)
			c.record.Close(c.now, n.id, object, &answer)
		default:
			c.record.Counts.StreamPushes++
			c.decide(n, model.DecidedRelay, object, c.peer(d.face).id)
			c.send(n, d.face, object, model.NewTag(p.id, model.Relayed))
		}
	}
}
