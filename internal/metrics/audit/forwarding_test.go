package audit

import (
	"slices"
	"time"

	"decider/decisions"
	"decider/internal/engine"
	"decider/internal/model"
)

// wayward makes every choice of forwarding at random, which no built-in strategy does.
type wayward struct{}

func init() {
	decisions.Register(decisions.Spec{Name: "wayward", New: func() decisions.Strategy { return wayward{} }})
}

func (wayward) Admit(*decisions.Node, *decisions.Data) bool         { return true }
func (wayward) Serve(n *decisions.Node, _ *decisions.Interest) bool { return n.Rand().IntN(5) > 0 }

func (wayward) Forward(n *decisions.Node, _ *decisions.Interest, f *decisions.Forwarding) {
	switch choice := n.Rand().IntN(40); {
	case choice == 0:
		f.Drop()
	case choice < 3:
		f.Nack()
	case choice < 9:
		f.Hold(time.Duration(choice) * 3 * time.Millisecond)
	case choice < 20:
		for _, hop := range f.NextHops() {
			if !f.Tried(hop.Node) && n.Rand().IntN(2) == 0 {
				f.SendTo(hop.Node)
			}
		}
	}
}

func (s wayward) OnNack(n *decisions.Node, i *decisions.Interest, _ decisions.Nack, f *decisions.Forwarding) {
	s.Forward(n, i, f)
}

// loggedForwarding writes down the events at which a pending Interest may be sent on.
type loggedForwarding struct {
	engine.Forwarding
	log *logged
}

func (l *logged) Forwarding() engine.Forwarding {
	if l.Core.Forwarding() == nil {
		return nil
	}
	return loggedForwarding{l.Core.Forwarding(), l}
}

func (l loggedForwarding) Recalled(now time.Duration, node, object int32, tag model.Tag) {
	l.log.note(entry{kind: "resumed", now: now, node: node, object: object}, func(*entry) { l.Forwarding.Recalled(now, node, object, tag) })
}

func (l loggedForwarding) Nacked(now time.Duration, node, face, object int32, reason model.NackReason) {
	l.log.note(entry{kind: "resumed", now: now, node: node, object: object}, func(*entry) { l.Forwarding.Nacked(now, node, face, object, reason) })
}

// await notes the Interest that a node would send on: the last that has missed, and was not dropped.
func (f *followed) await(e *entry, p packet) {
	ends := func(d model.Decision) bool {
		return d.Kind == model.DecidedHit || d.Kind == model.DecidedDiscard || d.Kind == model.DecidedNack
	}
	if !slices.ContainsFunc(e.decisions, ends) {
		f.waiting[model.Copy{Node: e.node, Object: e.object}] = p
	}
}
