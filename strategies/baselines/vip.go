package baselines

import (
	"cmp"
	"slices"
	"time"

	"decider/decisions"
	"decider/strategies/internal/tally"
	"decider/strategies/replacement"
)

func init() {
	decisions.RegisterBuiltIn(decisions.Spec{
		Name:      "vip",
		Summary:   "Forward and cache by the flows of virtual Interests under backpressure. A reconstruction.",
		Citation:  "Yeh, Ho, Cui, Burd, Liu, Leong. VIP: a framework for joint dynamic forwarding and caching in named data networks. ICN 2014",
		Knowledge: decisions.Neighbours,
		New: func() decisions.Strategy {
			return &vip{Slot: 100 * time.Millisecond, Window: 100 * time.Second, ReadRate: 25}
		},
	})
}

// vips is an amount of virtual Interest packets, in millionths, so that sums are exact.
type vips int64

const oneVIP vips = 1e6

type vip struct {
	Slot     time.Duration `param:"slot" min:"1ms" help:"the virtual plane's step"`
	Window   time.Duration `param:"window" min:"1ms" help:"time over which flows are summed"`
	ReadRate float64       `param:"read_rate" min:"0" help:"virtual Interests that a full store serves a second"`

	net     *decisions.Network
	nodes   []vipNode
	counts  *decisions.Table[vipCount]
	sent    map[vipFlow]vips // in the window
	history tally.Window[vipMove]
	moves   []vipMove // of this slot
}

type vipCount struct {
	queued   vips // V
	incoming vips // in this slot
	score    vips // CS: received in the window
	listed   bool // among its node's queues
}

type vipNode struct {
	queues []vipQueue // of the objects with VIPs queued or incoming
	scores replacement.Ranking
}

type vipQueue struct {
	object decisions.Object
	length vips // V at the slot's start
}

// vipFlow has no from where a consumer has asked.
type vipFlow struct {
	from, to *decisions.Node
	object   decisions.Object
}

type vipMove struct {
	vipFlow
	amount vips
}

func (s *vip) Start(net *decisions.Network) error {
	s.net, s.nodes = net, make([]vipNode, len(net.Nodes()))
	s.counts, s.sent = decisions.NewTable[vipCount](net), map[vipFlow]vips{}
	net.Schedule(net.Nodes()[0], s.Slot, 0)
	return nil
}

// perSlot is what a rate of objects a second moves in a slot.
func (s *vip) perSlot(rate float64) vips {
	return vips(min(rate*s.Slot.Seconds(), 1e9) * float64(oneVIP))
}

// backpressure is W = V(a) - V(b).
func (s *vip) backpressure(q vipQueue, b *decisions.Node) vips {
	return q.length - s.counts.Get(b, q.object).queued
}

// nextCount is V(t+1) = (what was not sent + what came in - what the store read)⁺.
func nextCount(unsent, incoming, read vips) vips { return max(0, unsent+incoming-read) }

// distance is to the nearest producer, or -1 if none is known. VIPs move only to where
// it is less, so that no Interest loops.
func (s *vip) distance(n *decisions.Node, o decisions.Object) int {
	if producer := s.net.NearestProducer(n, o); producer != nil {
		return s.net.Distance(n, producer)
	}
	return -1
}

func (s *vip) allowed(a, b *decisions.Node, o decisions.Object) bool {
	onward := s.distance(b, o)
	return onward >= 0 && onward < s.distance(a, o)
}

func (s *vip) OnRequest(n *decisions.Node, o decisions.Object) {
	s.receive(vipMove{vipFlow{nil, n, o}, oneVIP})
}

// OnTimer ends a slot at all nodes. Each chooses by the counts of the slot's start.
func (s *vip) OnTimer(_ *decisions.Node, _ int, act *decisions.Actions) {
	s.moves = s.moves[:0]
	for _, n := range s.net.Nodes() {
		s.allocate(n)
	}
	for _, m := range s.moves {
		count := s.counts.At(m.from, m.object)
		m.amount = min(m.amount, count.queued)
		count.queued -= m.amount
		s.receive(m)
	}
	for _, n := range s.net.Nodes() {
		s.serve(n)
	}
	for past := s.net.Now() - s.Window; ; {
		m, old := s.history.Expire(past)
		if !old {
			break
		}
		s.record(m.vipFlow, -m.amount)
	}
	act.Schedule(s.Slot, 0)
}

// allocate gives each link's whole capacity to the object of the greatest backpressure.
// Where two links take one object, that of the greater backpressure is served first.
func (s *vip) allocate(a *decisions.Node) {
	queues, first := s.nodes[a.ID()].queues, len(s.moves)
	if len(queues) == 0 {
		return
	}
	slices.SortFunc(queues, func(x, y vipQueue) int {
		return cmp.Or(cmp.Compare(y.length, x.length), cmp.Compare(x.object, y.object))
	})
	for _, b := range a.Neighbours() {
		if !a.LinkUp(b) {
			continue
		}
		s.net.Signal(controlBytes * len(queues))
		var best vipQueue
		var most vips
		for i := 0; i < len(queues) && queues[i].length > most; i++ {
			if w := s.backpressure(queues[i], b); w > most && s.allowed(a, b, queues[i].object) {
				best, most = queues[i], w
			}
		}
		if most > 0 {
			s.moves = append(s.moves, vipMove{vipFlow{a, b, best.object}, s.perSlot(a.LinkCapacity(b))})
		}
	}
	slices.SortStableFunc(s.moves[first:], func(x, y vipMove) int {
		return cmp.Compare(s.counts.Get(x.to, x.object).queued, s.counts.Get(y.to, y.object).queued)
	})
}

// serve has the virtual store hold the longest queues, and moves every count on.
func (s *vip) serve(n *decisions.Node) {
	node, room := &s.nodes[n.ID()], n.Capacity()
	kept := node.queues[:0]
	for _, q := range node.queues {
		var read vips
		if size := max(s.net.Size(q.object), 1); q.length > 0 && size <= room {
			room -= size
			read = s.perSlot(s.ReadRate * float64(size) / float64(n.Capacity()))
		}
		count := s.counts.At(n, q.object)
		count.queued, count.incoming = nextCount(count.queued, count.incoming, read), 0
		if n.IsProducer() && s.net.NearestProducer(n, q.object) == n {
			count.queued = 0
		}
		count.listed = count.queued > 0
		if count.listed {
			kept = append(kept, vipQueue{q.object, count.queued})
		}
	}
	node.queues = kept
}

func (s *vip) receive(m vipMove) {
	if m.amount == 0 {
		return
	}
	count, node := s.counts.At(m.to, m.object), &s.nodes[m.to.ID()]
	count.incoming += m.amount
	if !count.listed {
		count.listed, node.queues = true, append(node.queues, vipQueue{object: m.object})
	}
	s.history.Add(s.net.Now(), m)
	s.record(m.vipFlow, m.amount)
}

// record adds to the window's sums, or takes from them.
func (s *vip) record(f vipFlow, amount vips) {
	count := s.counts.At(f.to, f.object)
	count.score += amount
	if e, stored := f.to.Entry(f.object); stored {
		s.nodes[f.to.ID()].scores.Set(e.Slot, float64(count.score))
	}
	if f.from == nil {
		return
	}
	s.sent[f] += amount
	if s.sent[f] == 0 {
		delete(s.sent, f)
	}
}

// Forward takes the link that most of the object's VIPs have taken. With none, the route stands.
func (s *vip) Forward(n *decisions.Node, i *decisions.Interest, f *decisions.Forwarding) {
	var best *decisions.Node
	var most vips
	for _, hop := range f.NextHops() {
		if sent := s.sent[vipFlow{n, hop.Node, i.Object}]; sent > most && n.LinkUp(hop.Node) && s.allowed(n, hop.Node, i.Object) {
			best, most = hop.Node, sent
		}
	}
	if best != nil {
		f.SendTo(best)
	}
}

// Admit takes free room, or that of entries with lower scores.
func (s *vip) Admit(n *decisions.Node, d *decisions.Data) bool {
	lacking, score := n.Used()+d.Room-n.Capacity(), float64(s.counts.Get(n, d.Object).score)
	for e, lower := range s.nodes[n.ID()].scores.Ascending() {
		if lacking <= 0 || lower >= score {
			break
		}
		lacking -= e.Size
	}
	return lacking <= 0
}

func (s *vip) Replacement(n *decisions.Node) decisions.Policy {
	return lowestScore{n, s.counts, &s.nodes[n.ID()].scores}
}

type lowestScore struct {
	node   *decisions.Node
	counts *decisions.Table[vipCount]
	scores *replacement.Ranking
}

func (p lowestScore) Insert(e decisions.Entry) {
	p.scores.Touch(e, float64(p.counts.Get(p.node, e.Object).score))
}
func (p lowestScore) Use(e decisions.Entry)    { p.Insert(e) }
func (p lowestScore) Remove(e decisions.Entry) { p.scores.Remove(e.Slot) }

func (p lowestScore) Victim() int {
	e, _ := p.scores.Lowest()
	return e.Slot
}
