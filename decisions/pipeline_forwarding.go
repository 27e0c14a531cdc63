package decisions

import (
	"slices"
	"time"

	"decider/internal/core/occupancy"
	"decider/internal/core/packet"
	"decider/internal/core/state"
	"decider/internal/core/upstream"
	"decider/internal/model"
	"decider/internal/model/route"
)

// forwarding is the pipeline at the nodes where the core takes part in forwarding. It is
// the [engine.Forwarding].
type forwarding struct {
	*core
	upstream *upstream.Table
	// occupancy is nil unless pending Interests have a limit.
	occupancy *occupancy.Table

	queues []int // by face
	// hops are those that a scenario has reported for its next event, or else scratch.
	hops []route.Hop
	// roundTrip is that of the Data which is being received.
	roundTrip time.Duration
	choice    Forwarding
}

// newForwarding returns nil if the run has no use for it.
func newForwarding(c *core) *forwarding {
	if c.hooks.follows() == 0 && c.run.World.PITLimit == 0 {
		return nil
	}
	f := &forwarding{core: c}
	if c.run.World.PITLimit > 0 {
		f.occupancy = occupancy.New(&c.run)
	}
	var onTimeout func(node, face, object int32)
	if c.hooks.timeout != nil {
		onTimeout = f.timedOut
	}
	f.upstream = upstream.New(&c.run, onTimeout)
	if c.hooks.follows()&model.Leads != 0 {
		// A pending Interest may be sent on at any time of its life.
		c.run.Packets.Horizon += c.run.World.Lifetime
	}
	return f
}

// followsAt asks the strategy whether it forwards at the node.
func (f *forwarding) followsAt(n *Node) (follows model.Follows) {
	if f.hooks.forwards == nil || f.hooks.forwards.ForwardsAt(n) {
		follows = f.hooks.follows()
	}
	if f.occupancy != nil {
		follows |= model.Counts
	}
	return follows
}

// onInterest stands in for the rest of [core.Interest].
func (f *forwarding) onInterest(n *Node, face, object int32, p *packet.Packet, lookup model.Lookup, steered bool) model.Lookup {
	first, id := len(f.run.Out.Orders), p.ID
	declined := lookup == model.Hit && !f.serves(n, face, object, p)
	if declined {
		lookup = model.Miss
		f.run.Record.Declined()
		f.run.Decide(n.id, model.DecidedDecline, object, -1)
	}
	if f.occupancy != nil && face < 0 && !p.Has(packet.Retransmitted|packet.Prefetch) {
		f.occupancy.Requested()
	}
	switch {
	case lookup == model.Hit:
		f.showInterest(n, face, object, p, lookup)
		f.hit(n, object, p, steered)
		f.Closed(f.run.Now, n.id, object)
	case steered && p.Steer.To == n.id:
		if lookup == model.Joined {
			f.hasRoom(n, object, lookup)
		}
		f.turnBack(n, face, object, p)
	default:
		f.showInterest(n, face, object, p, lookup)
		f.missed(n, object, p, lookup)
		f.onMiss(n, face, object, id, lookup, steered)
	}
	if declined && !f.hasSteered(first) {
		f.steerFirst(first, model.Action{Node: n.id, Face: model.UsualFace, Tag: model.NewTag(id, model.Plain)})
	}
	f.hops = f.hops[:0]
	return lookup
}

func (f *forwarding) serves(n *Node, face, object int32, p *packet.Packet) bool {
	if n.follows&model.Vets == 0 || n.off || f.tooLate(face, p) {
		return true
	}
	return f.hooks.filter.Serve(n, f.viewInterest(face, object, p, model.Hit))
}

// tooLate reports whether a scenario's application sent the Interest before the strategy had started.
func (f *forwarding) tooLate(face int32, p *packet.Packet) bool {
	return f.scenario != nil && f.run.Now == 0 && face < 0 && p.Has(packet.Retransmitted)
}

func (f *forwarding) hasRoom(n *Node, object int32, lookup model.Lookup) bool {
	return f.occupancy == nil || f.occupancy.Admit(n.id, object, lookup)
}

func (f *forwarding) onMiss(n *Node, face, object int32, id uint64, lookup model.Lookup, steered bool) {
	first, p := len(f.run.Out.Orders), f.run.Packets.At(id)
	if !f.hasRoom(n, object, lookup) {
		f.intercept(first, n)
		f.run.OrderFor(object, model.Action{Kind: model.Discard, Node: n.id, Back: face})
		f.run.Record.Discarded()
		f.run.Decide(n.id, model.DecidedDiscard, object, -1)
		return
	}
	f.lead(n, face, object, p, lookup, steered)
	if n.follows&model.Leads == 0 || f.tooLate(face, p) {
		return
	}
	e := f.upstream.Arrived(n.id, object, lookup, f.lifetimeOf(p))
	earlier, earlierBack := e.Packet, e.Back
	e.Packet, e.Back = id, face
	switch {
	case f.hasSteered(first) || f.hooks.forwarder == nil:
	case lookup == model.Joined && !e.Repeats(f.run.Now):
		if e.Led {
			f.intercept(first, n)
		}
	default:
		choice := f.offer(n, e, object)
		f.hooks.forwarder.Forward(n, &f.interest, choice)
		if !choice.chosen() {
			return
		}
		f.intercept(first, n)
		f.carryOut(choice, face)
		if choice.drop && lookup == model.Joined {
			e.Packet, e.Back = earlier, earlierBack
		}
	}
}

func (f *forwarding) hasSteered(first int) bool {
	orders := f.run.Out.Orders
	return len(orders) > first && orders[first].Kind == model.Steer
}

// intercept keeps the packet in hand from ordinary forwarding.
func (f *forwarding) intercept(first int, n *Node) {
	f.steerFirst(first, model.Action{Node: n.id, Face: model.NoFace})
}

// steerFirst puts a steer ahead of the orders that the event's hooks have given.
func (f *forwarding) steerFirst(first int, steer model.Action) {
	steer.Kind = model.Steer
	f.run.Out.Orders = slices.Insert(f.run.Out.Orders, first, steer)
}

func (f *forwarding) offer(n *Node, e *upstream.Entry, object int32) *Forwarding {
	old := &f.choice
	f.choice = Forwarding{
		Actions: f.actionsAt(n), entry: e, object: object,
		hops: old.hops[:0], hopFaces: old.hopFaces[:0], sendBy: old.sendBy[:0],
	}
	return &f.choice
}

// carryOut orders what the strategy has chosen. A drop is of the Interest from dropFrom,
// or of all if that is NoFace.
func (f *forwarding) carryOut(choice *Forwarding, dropFrom int32) {
	node, object, e := choice.node.id, choice.object, choice.entry
	if choice.drop {
		action, decision := choice.dropping()
		f.run.OrderFor(object, model.Action{Kind: action, Node: node, Back: dropFrom})
		f.run.Record.Discarded()
		f.run.Decide(node, decision, object, -1)
		return
	}
	p := f.run.Packets.At(e.Packet)
	p.Flags |= packet.Chosen
	e.Led = true
	for _, face := range choice.sendBy {
		f.run.OrderFor(object, model.Action{Kind: model.Forward, Node: node, Face: face, Back: e.Back, Tag: p.Tag(model.Plain)})
		f.run.Record.Forwarded()
		f.run.Decide(node, model.DecidedForward, object, f.run.Links.Peer(face))
	}
	if choice.hold == 0 {
		return
	}
	e.Hold = p.Tag(model.Plain)
	f.run.Record.Held()
	f.run.Decide(node, model.DecidedHold, object, -1)
	f.run.OrderFor(object, model.Action{Kind: model.Recall, Node: node, Tag: e.Hold, At: f.run.Now + choice.hold})
}

// takeUp shows a pending Interest again. It returns nil if that is too old to be known.
func (f *forwarding) takeUp(e *upstream.Entry, object int32) *Interest {
	if !f.run.Packets.Has(e.Packet) {
		return nil
	}
	p := f.run.Derive(e.Packet)
	p.Set(packet.Chosen, false)
	e.Packet = p.ID
	i := f.viewInterest(e.Back, object, p, model.Miss)
	i.Pending = e.Awaits()
	return i
}

// Recalled reports that a hold has ended, and the object is still pending.
func (f *forwarding) Recalled(now time.Duration, node, object int32, tag model.Tag) {
	f.run.Enter(now, node, state.Recall, model.AppFace)
	defer f.leave()
	n, e := f.node(node), f.upstream.Find(node, object)
	// In the instant of its expiry, only some engines still have the entry.
	if e == nil || e.Hold == 0 || e.Hold != tag || now >= e.Until {
		return
	}
	e.Hold = 0
	i := f.takeUp(e, object)
	if i == nil {
		return
	}
	choice := f.offer(n, e, object)
	f.hooks.forwarder.Forward(n, i, choice)
	switch {
	case choice.chosen():
		f.carryOut(choice, model.NoFace)
	case !e.Awaits():
		f.run.OrderFor(object, model.Action{Kind: model.Forward, Node: node, Face: model.UsualFace, Back: e.Back, Tag: model.NewTag(e.Packet, model.Plain)})
	}
}

// Nacked reports a Nack for the Interest that was last sent by the face.
func (f *forwarding) Nacked(now time.Duration, node, face, object int32, reason model.NackReason) {
	f.run.Enter(now, node, state.Nack, face)
	defer f.leave()
	n, e := f.node(node), f.upstream.Find(node, object)
	if e == nil {
		return
	}
	_, awaited := f.upstream.Forget(e, face)
	if !awaited || f.hooks.nack == nil {
		return
	}
	i := f.takeUp(e, object)
	if i == nil {
		return
	}
	first, choice := len(f.run.Out.Orders), f.offer(n, e, object)
	f.hooks.nack.OnNack(n, i, Nack{f.peer(face), NackReason(reason)}, choice)
	if choice.chosen() {
		f.intercept(first, n)
		f.carryOut(choice, model.NoFace)
	}
}

func (f *forwarding) leave() {
	f.hops = f.hops[:0]
	f.run.Leave()
}

func (f *forwarding) timedOut(node, face, object int32) {
	n := f.node(node)
	f.run.Doing.Node, f.run.Doing.Event = node, state.Timeout
	f.hooks.timeout.OnTimeout(n, f.peer(face), Object(object), f.actionsAt(n))
}
